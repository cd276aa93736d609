-- Step control, all of it: how long a step is, and what happens when one comes out unphysical.
local compiler = require "compiler"
local signals = require "core.language.signals"
local errors = compiler.errors
local program = compiler.program

-- A step may stretch by this share to land on a time, rather than leave a sliver.
local SLIVER = 1e-9

local MOST_RETRIES = 15

local function choose_step(time, rate, shorten)
  local dt = program.scalar("dt")
  local fixed = program.constant("fixed_dt")
  local lands = program.flag("lands")
  local reporting = program.flag("reporting")
  local left = program.scalar("landing") - time
  program.assign(dt, where(less(0, fixed), fixed, math.min(program.constant("cfl") / rate, program.constant("max_dt"))))
  program.assign(dt, where(less_equal(left, dt * (1 + SLIVER)), left, dt))
  if shorten then shorten() end
  program.assign(lands, less_equal(left, dt))
  program.assign(reporting, reporting | lands)
  return less(time, time + dt) & less(dt, math.huge)
end

-- Adds statements that remember the scalars which tries may change. Returns what adds those that bring them back.
local function remember(tries)
  local changed = {}
  local kept = {}
  for _, try in ipairs(tries) do
    for name in pairs(try.assigns) do changed[name] = name ~= "unphysical" or nil end
  end
  for n, name in ipairs(errors.names(changed)) do
    kept[n] = { program.with_copy(name) }
    program.assign(kept[n][2], kept[n][1])
  end
  return function()
    for _, pair in ipairs(kept) do program.assign(pair[1], pair[2]) end
  end
end

-- The step is tried as it is, then guarded, and then guarded and ever shorter.
local function take_step(time, unphysical, stepping, may_retry)
  local dt = program.scalar("dt")
  local attempt = program.scalar("attempt")
  local redone = signals.result("safeguarded_steps")
  local shortened = signals.result("shortened_steps")
  local plain = program.block(function() stepping.attempt(false) end)
  local guarded = may_retry and program.block(function() stepping.attempt(true) end) or nil
  local forget_try = remember { plain, guarded }
  program.assign(attempt, 0)
  program.insert(plain)
  if guarded then
    program.loop(unphysical & less(attempt, MOST_RETRIES), function()
      forget_try()
      program.assign(attempt, attempt + 1)
      program.assign(dt, where(less(1, attempt), dt / 2, dt))
      program.insert(guarded)
    end)
  end
  program.when(unphysical, forget_try, function()
    program.assign(redone, redone + where(less(0, attempt), 1, 0))
    program.assign(shortened, shortened + where(less(1, attempt), 1, 0))
    program.assign(time, where(program.flag("lands") & less(attempt, 2), program.scalar("landing"), time))
  end)
end

---Adds the procedures `choose_step`, `take_step` and `undo_step`.
---@param time number the scalar
---@param stepping Stepping
---@param limits Limits
---@param shorten? fun() adds statements that may shorten `dt`
---@param may_retry boolean
return function(time, stepping, limits, shorten, may_retry)
  local previous = {}
  for n, pair in ipairs(stepping.outcomes) do previous[n] = program.field_like(pair[1], "previous_" .. pair[1].name) end
  program.procedure("choose_step", function() return choose_step(time, limits.rate, shorten) end, "repeated")
  program.procedure("take_step", function()
    take_step(time, limits.unphysical, stepping, may_retry)
    for n, pair in ipairs(stepping.outcomes) do
      program.swap(previous[n], pair[1])
      program.swap(pair[1], pair[2])
    end
    return ~limits.unphysical
  end, "repeated")
  program.procedure("undo_step", function()
    for n, pair in ipairs(stepping.outcomes) do program.swap(pair[1], previous[n]) end
  end)
end
