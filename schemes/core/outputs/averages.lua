-- Means over time, by the trapezoidal rule. The last state's half step waits until the next step, or until output.
local compiler = require "compiler"
local schema = require "core.language.schema"
local signals = require "core.language.signals"
local states = require "core.physics.states"

local errors = compiler.errors
local program = compiler.program

-- Two sums of the same steps differ by less than this share of the time.
local SAME_TIME = 1e-8

local function read(problem)
  local keys = { from = { schema.nonnegative, 0 } }
  for name in pairs(problem.case.averages) do
    if not schema.name.accept(name) then
      errors.fail(problem.origins.averages, "'averages' takes 'from', and named functions of the flow")
    end
    keys[name] = keys[name] or { schema.callback }
  end
  local settings, origins = schema.check(problem.case.averages, keys, "averages", problem.origins.averages, true)
  local from = schema.override("from", schema.nonnegative, "averages") or settings.from
  settings.from = nil
  if not next(settings) then errors.fail(problem.origins.averages, "'averages' names nothing to average") end
  if problem.precision.name == "half" then
    errors.fail(problem.origins.averages, "half precision would lose what a step adds to a mean; use single")
  end
  return settings, from, origins
end

-- A mean moves by ever less. In single precision a second field holds what the first has rounded away.
local function updated(fields, weights, values)
  local means = fields[1].values
  if not fields[2] then
    local moved = means + weights * (values - means)
    return moved, { { store = fields[1], moved } }
  end
  local rests = fields[2].values
  local changes = rests + weights * ((values - means) - rests)
  local moved = means + changes
  return moved, { { store = fields[1], moved }, { store = fields[2], changes - (moved - means) } }
end

-- The time that the means have counted, with the half step that waits.
local function covered() return program.scalar("averaged_time") + program.scalar("averaged_waiting") end

-- What a mean has missed of that, because a restart started it again.
local function missed(name) return program.scalar("missed_by_mean_" .. name) end

local function weight_of(name)
  local own = covered() - missed(name)
  return where(less(0, own), math.min(program.scalar("averaged_waiting"), own) / own, 1)
end

-- The runtime says which means the checkpoint did not hold. Whether `from` has changed shows in the time covered.
local function resume(names, from, time)
  local skipped = program.scalar("averaged_skipped")
  local due = math.max(time - from, 0) - covered()
  local has_moved = less(SAME_TIME * time, math.abs(due - skipped))
  for _, name in ipairs(names) do
    local is_new = less(0, program.scalar("new_mean_" .. name)) & less(from, time)
    local message = "the restart at t = {} changed what the mean '%s' covers, so it has started again"
    local warning = signals.warning("restarted_mean_" .. name, message:format(name))
    program.when(is_new | has_moved, function()
      program.assign(missed(name), covered())
      program.assign(warning, time)
    end)
  end
  program.assign(skipped, where(has_moved, due, skipped))
end

---@class Averages
---@field storage Field[]
---@field fields { name: string, value: number, origin: Origin }[]
---@field formulas table all that defines them
---@field list { name: string, fingerprint: string }[] in the order of the components
---@field start fun() adds the statements that start them
---@field resume fun() adds those for a restart
---@field add_step fun() adds those that count a step, while the state is still that of its start

---@param problem Problem
---@param flow table
---@return Averages?
return function(problem, flow)
  if not problem.case.averages then return nil end
  local formulas, from, origins = read(problem)
  local time = problem.grid.time
  local names = errors.names(formulas)
  local storage = { program.field("averages", #names, true) }
  if problem.precision.name == "single" then storage[2] = program.field("averages_rest", #names, true) end
  local values = vector(#names, function(n)
    local label = ("'%s'"):format(names[n])
    return states.number_from(label, formulas[names[n]], flow)
  end)
  local means, stores = updated(storage, vector(#names, function(n) return weight_of(names[n]) end), values)
  local averages = { storage = storage, fields = {}, list = {}, formulas = { names, values, from } }
  for n, name in ipairs(names) do
    averages.fields[n] = { name = name, value = means[n], origin = origins[name] }
    averages.list[n] = { name = name, fingerprint = compiler.inspect.fingerprint(values[n]) }
  end

  function averages.start()
    local zeros = {}
    for n, field in ipairs(storage) do
      zeros[n] = { store = field, 0 * field.values }
    end
    program.launch(program.kernel("no_averages", zeros))
  end

  function averages.resume() resume(names, from, time) end

  function averages.add_step()
    local counted = program.scalar("averaged_time")
    local waiting = program.scalar("averaged_waiting")
    local finish = program.scalar("averaged_until")
    local length = finish - math.max(program.scalar("step_start"), from)
    -- Of a step that began before `from`, the end counts for more.
    local of_start = length ^ 2 / (2 * (finish - program.scalar("step_start")))
    program.assign(finish, time)
    program.when(less(0, length), function()
      program.assign(waiting, waiting + of_start)
      program.assign(time, program.scalar("step_start"))
      program.launch(program.kernel("averages", stores))
      program.assign(time, finish)
      program.assign(counted, counted + waiting)
      program.assign(waiting, length - of_start)
    end)
  end
  return averages
end
