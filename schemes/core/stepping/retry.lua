-- Takes a step again until it is accepted: with more caution if it was unphysical, and shorter if it was too long.
local compiler = require "compiler"
local safeguard = require "core.rates.safeguard"
local signals = require "core.language.signals"
local errors = compiler.errors
local program = compiler.program
local retry = {}

local MOST_RETRIES = 16

-- From this count of halvings on, a step is first order everywhere.
local LAST_RESORT = 3

-- A level of caution is kept for twice as many steps each time that dropping it fails, within these counts.
local SHORTEST_STAY = 4
local LONGEST_STAY = 32

-- Adds statements that remember the scalars which a try may change. Returns what adds those that bring them back.
local function remember(try)
  local changed = {}
  local kept = {}
  for name in pairs(try.assigns) do
    changed[name] = name ~= "unphysical" or nil
  end
  for n, name in ipairs(errors.names(changed)) do
    kept[n] = { program.with_copy(name) }
    program.assign(kept[n][2], kept[n][1])
  end
  return function()
    for _, pair in ipairs(kept) do
      program.assign(pair[1], pair[2])
    end
  end
end

-- A step that needed caution says that the next will too. Now and then, one tries with less.
local function plan_next(level, first_level)
  local stay = program.scalar("guard_stay")
  local wait = program.scalar("guard_wait")
  local has_risen = less(first_level, level)
  local is_due = less(wait, 1)
  local longer = math.min(math.max(2 * stay, SHORTEST_STAY), LONGEST_STAY)
  local shorter = math.max(stay - 1, 0)
  program.assign(stay, where(has_risen, longer, where(is_due, shorter, stay)))
  program.assign(wait, where(has_risen, stay, wait - 1))
  local kept = math.min(level, safeguard.EVERYWHERE)
  program.assign(level, where(is_due, math.max(kept - 1, safeguard.PLAIN), kept))
end

-- After an unphysical try comes the next level of caution, and from the limiter everywhere on, half the length.
local function take_more_care(level, dt, halvings)
  local can_rise = less(level, safeguard.EVERYWHERE)
  program.assign(halvings, halvings + where(can_rise, 0, 1))
  program.assign(dt, where(can_rise, dt, dt / 2))
  local higher = math.min(level + 1, safeguard.EVERYWHERE)
  program.assign(level, where(less(halvings, LAST_RESORT), higher, safeguard.FIRST_ORDER))
end

-- The condition on which a try is refused, or nil if none ever is.
local function refusal(limits, method)
  local cfl = program.constant("cfl")
  local growth = method.step_control.growth
  local reached = program.scalar("dt") * limits.rate
  local is_too_long = growth and ~limits.unphysical & less(0, cfl) & less(growth * cfl, reached)
  if not method.safeguard then return is_too_long end
  return is_too_long and limits.unphysical | is_too_long or limits.unphysical
end

local function count(name, holds)
  local total = signals.result(name)
  program.assign(total, total + where(holds, 1, 0))
end

---Adds the statements of all tries at one step.
---@param time number the scalar
---@param limits Limits
---@param stepping Stepping
---@param method Method
function retry.until_accepted(time, limits, stepping, method)
  local dt = program.scalar("dt")
  local full_dt = program.scalar("full_dt")
  local level = safeguard.level()
  local first_level = program.scalar("guard_first_level")
  local first_dt = program.scalar("first_dt")
  local tries = program.scalar("tries")
  local halvings = program.scalar("halvings")
  local first = program.block(stepping.attempt_at_level)
  local forget_try = remember(first)

  local function be_more_careful() take_more_care(level, dt, halvings) end
  local function shorten() program.assign(dt, program.constant("cfl") / limits.rate) end
  local function try_again()
    program.when(limits.unphysical, be_more_careful, shorten)
    program.assign(full_dt, where(less(dt, first_dt), dt, full_dt))
    forget_try()
    program.assign(tries, tries + 1)
    if method.step_control.growth then return stepping.attempt_at_level() end
    stepping.attempt(true)
  end

  local function accept()
    count("redone_steps", less(1, tries))
    count("safeguarded_steps", less(safeguard.PLAIN, level))
    count("shortened_steps", less(0, halvings))
    local has_landed = program.flag("lands") & less_equal(first_dt, dt)
    program.assign(time, where(has_landed, program.scalar("landing"), time))
    if method.safeguard then plan_next(level, first_level) end
  end

  program.assign(tries, 1)
  program.assign(halvings, 0)
  program.assign(first_level, level)
  program.assign(first_dt, dt)
  program.insert(first)
  local is_refused = refusal(limits, method)
  if is_refused then program.loop(is_refused & less_equal(tries, MOST_RETRIES), try_again) end
  program.when(limits.unphysical, forget_try, accept)
end

return retry
