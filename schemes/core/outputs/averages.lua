-- Means over time, by the trapezoidal rule. The last state's half step waits until the next step, or until output.
local compiler = require "compiler"
local schema = require "core.language.schema"
local states = require "core.physics.states"

local errors = compiler.errors
local program = compiler.program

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

---@class Averages
---@field field Field
---@field fields { name: string, value: number, origin: Origin }[]
---@field formulas table all that defines them
---@field start fun() adds the statements that start them
---@field add_step fun() adds those that count a step, while the state is still that of its start

---@param problem Problem
---@param flow table
---@return Averages?
return function(problem, flow)
  if not problem.case.averages then return nil end
  local formulas, from, origins = read(problem)
  local names = errors.names(formulas)
  local field = program.field("averages", #names, true)
  local values = vector(#names, function(n)
    local label = ("'%s'"):format(names[n])
    return states.number_from(label, formulas[names[n]], flow)
  end)
  local counted = program.scalar("averaged_time")
  local waiting = program.scalar("averaged_waiting")
  local weight = where(less(0, counted + waiting), waiting / (counted + waiting), 1)
  local means = field.values + weight * (values - field.values)
  local averages = { field = field, fields = {}, formulas = { names, values, from } }
  for n, name in ipairs(names) do
    averages.fields[n] = { name = name, value = means[n], origin = origins[name] }
  end

  function averages.start() program.launch(program.kernel("no_averages", { { store = field, 0 * field.values } })) end

  function averages.add_step()
    local time = problem.grid.time
    local finish = program.scalar("averaged_until")
    local length = finish - math.max(program.scalar("step_start"), from)
    -- Of a step that began before `from`, the end counts for more.
    local of_start = length ^ 2 / (2 * (finish - program.scalar("step_start")))
    program.assign(finish, time)
    program.when(less(0, length), function()
      program.assign(waiting, waiting + of_start)
      program.assign(time, program.scalar("step_start"))
      program.launch(program.kernel("averages", { { store = field, means } }))
      program.assign(time, finish)
      program.assign(counted, counted + waiting)
      program.assign(waiting, length - of_start)
    end)
  end
  return averages
end
