-- The procedures of a step: choosing its length, taking it, and undoing it.
local compiler = require "compiler"
local retry = require "core.stepping.retry"
local program = compiler.program

-- A step may stretch by this share to land on a time, rather than leave a sliver.
local SLIVER = 1e-9

-- Returns whether there is a step to take.
local function choose_step(time, rate, follow_forcing)
  local dt = program.scalar("dt")
  local fixed = program.constant("fixed_dt")
  local lands = program.flag("lands")
  local reporting = program.flag("reporting")
  local left = program.scalar("landing") - time
  local full_dt = program.scalar("full_dt")

  -- A full step is the fixed one, or else the longest that is stable.
  program.assign(full_dt, where(less(0, fixed), fixed, program.constant("cfl") / rate))
  -- The case may ask for less.
  program.assign(dt, where(less(0, fixed), fixed, math.min(full_dt, program.constant("max_dt"))))
  -- It ends at the next time of output.
  program.assign(dt, where(less_equal(left, dt * (1 + SLIVER)), left, dt))
  -- It is short enough to follow the boundaries and the sources.
  if follow_forcing then follow_forcing() end

  program.assign(lands, less_equal(left, dt))
  program.assign(reporting, reporting | lands)
  return less(time, time + dt) & less(dt, math.huge)
end

local function ramped_rate(limits, stepping, control)
  if not control.ramp then return limits.rate end
  return limits.rate / control.ramp(program.scalar("stages_taken") / stepping.stages)
end

---Adds the procedures `choose_step`, `take_step` and `undo_step`.
---@param time number the scalar
---@param stepping Stepping
---@param limits Limits
---@param follow_forcing? fun() adds statements that may shorten `dt`
---@param method Method
---@param after_step? fun(result: Field) adds statements for an accepted step, before the state changes
return function(time, stepping, limits, follow_forcing, method, after_step)
  local previous = {}
  for n, pair in ipairs(stepping.outcomes) do
    previous[n] = program.field_like(pair[1], "previous_" .. pair[1].name)
  end

  program.procedure("choose_step", function()
    local rate = ramped_rate(limits, stepping, method.step_control)
    return choose_step(time, rate, follow_forcing)
  end, "repeated")

  program.procedure("take_step", function()
    retry.until_accepted(time, limits, stepping, method)
    if after_step then program.when(~limits.unphysical, function() after_step(stepping.outcomes[1][2]) end) end
    for n, pair in ipairs(stepping.outcomes) do
      program.swap(previous[n], pair[1])
      program.swap(pair[1], pair[2])
    end
    return ~limits.unphysical
  end, "repeated")

  program.procedure("undo_step", function()
    for n, pair in ipairs(stepping.outcomes) do
      program.swap(pair[1], previous[n])
    end
  end)
end
