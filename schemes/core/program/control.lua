-- Step control, all of it: how long a step is, and what happens when one comes out unphysical.
local compiler = require "compiler"
local safeguard = require "core.space.safeguard"
local signals = require "core.language.signals"
local errors = compiler.errors
local program = compiler.program

-- A step may stretch by this share to land on a time, rather than leave a sliver.
local SLIVER = 1e-9

local MOST_RETRIES = 16

-- From this count of halvings on, a step is first order everywhere.
local LAST_RESORT = 3

-- A level of caution is kept for twice as many steps each time that dropping it fails, within these counts.
local SHORTEST_STAY = 4
local LONGEST_STAY = 32

-- The share of its length that the first step from rough data has, and what each further one adds.
local FIRST_SHARE = 0.25
local SHARE_ADDED = 0.05

-- Jumps have no Σ yet to show that they are shocks, and what a long first step does to them stays.
local function eased_rate(rate, stepping, method)
  if not method.cfl_shock then return rate end
  local steps = program.scalar("stages_taken") / stepping.stages
  return rate / where(less(0, program.scalar("data_are_rough")), math.min(FIRST_SHARE + SHARE_ADDED * steps, 1), 1)
end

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

-- Adds statements that remember the scalars which a try may change. Returns what adds those that bring them back.
local function remember(try)
  local changed = {}
  local kept = {}
  for name in pairs(try.assigns) do changed[name] = name ~= "unphysical" or nil end
  for n, name in ipairs(errors.names(changed)) do
    kept[n] = { program.with_copy(name) }
    program.assign(kept[n][2], kept[n][1])
  end
  return function()
    for _, pair in ipairs(kept) do program.assign(pair[1], pair[2]) end
  end
end

-- A step that needed caution says that the next will too. Now and then, one tries with less.
local function plan_next(level, first_level)
  local stay = program.scalar("guard_stay")
  local wait = program.scalar("guard_wait")
  local rose = less(first_level, level)
  program.assign(stay, where(rose, math.min(math.max(2 * stay, SHORTEST_STAY), LONGEST_STAY), where(less(wait, 1), math.max(stay - 1, 0), stay)))
  program.assign(wait, where(rose, stay, wait - 1))
  local kept = math.min(level, safeguard.EVERYWHERE)
  program.assign(level, where(less(wait, 1), math.max(kept - 1, safeguard.PLAIN), kept))
end

-- After an unphysical try comes the next level of caution, and from the limiter everywhere on, half the length.
local function take_more_care(level, dt, halvings)
  program.assign(halvings, halvings + where(less(level, safeguard.EVERYWHERE), 0, 1))
  program.assign(dt, where(less(level, safeguard.EVERYWHERE), dt, dt / 2))
  program.assign(level, where(less(halvings, LAST_RESORT), math.min(level + 1, safeguard.EVERYWHERE), safeguard.FIRST_ORDER))
end

local function take_step(time, limits, stepping, method)
  local dt = program.scalar("dt")
  local cfl = program.constant("cfl")
  local level = safeguard.level()
  local first_level = program.scalar("guard_first_level")
  local first_dt = program.scalar("first_dt")
  local tries = program.scalar("tries")
  local halvings = program.scalar("halvings")
  local first = program.block(stepping.attempt_at_level)
  local forget_try = remember(first)
  program.assign(tries, 1)
  program.assign(halvings, 0)
  program.assign(first_level, level)
  program.assign(first_dt, dt)
  program.insert(first)
  local outran = method.cfl_growth and ~limits.unphysical & less(0, cfl) & less(method.cfl_growth * cfl, dt * limits.rate)
  local failed = method.safeguard and limits.unphysical
  if failed or outran then
    program.loop((failed and outran and failed | outran or failed or outran) & less_equal(tries, MOST_RETRIES), function()
      program.when(limits.unphysical, function() take_more_care(level, dt, halvings) end, function() program.assign(dt, cfl / limits.rate) end)
      forget_try()
      program.assign(tries, tries + 1)
      if outran then stepping.attempt_at_level() else stepping.attempt(true) end
    end)
  end
  program.when(limits.unphysical, forget_try, function()
    for name, holds in pairs { safeguarded_steps = less(safeguard.PLAIN, level), redone_steps = less(1, tries), shortened_steps = less(0, halvings) } do
      local count = signals.result(name)
      program.assign(count, count + where(holds, 1, 0))
    end
    program.assign(time, where(program.flag("lands") & less_equal(first_dt, dt), program.scalar("landing"), time))
    if method.safeguard then plan_next(level, first_level) end
  end)
end

---Adds the procedures `choose_step`, `take_step` and `undo_step`.
---@param time number the scalar
---@param stepping Stepping
---@param limits Limits
---@param shorten? fun() adds statements that may shorten `dt`
---@param method Method
---@param averages? Averages
return function(time, stepping, limits, shorten, method, averages)
  local previous = {}
  for n, pair in ipairs(stepping.outcomes) do previous[n] = program.field_like(pair[1], "previous_" .. pair[1].name) end
  program.procedure("choose_step", function() return choose_step(time, eased_rate(limits.rate, stepping, method), shorten) end, "repeated")
  program.procedure("take_step", function()
    take_step(time, limits, stepping, method)
    if averages then program.when(~limits.unphysical, averages.add_step) end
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
