-- Refuses a case whose functions use a data file beyond its ends. Each is traced once more, with NaN for such a value,
-- so that a value which is looked up but not chosen does no harm.
local compiler = require "compiler"
local gridded = require "core.data.gridded"
local states = require "core.physics.states"

local errors = compiler.errors
local program = compiler.program

local function count_of_nans(value)
  if compiler.symbols.is_number(value) then return where(less_equal(value, math.huge), 0, 1) end
  local count = 0
  for _, item in pairs(type(value) == "table" and value or {}) do
    count = count + count_of_nans(item)
  end
  return count
end

-- Each use is a `formula` of x, y, z and t, its `origin` and its `position`. A boundary's is on the boundary itself.
local function uses_of(problem)
  local case = problem.case
  local grid = problem.grid
  local uses = {}
  local function add(formula, origin, position)
    if type(formula) ~= "function" then return end
    origin = errors.origin_of(formula) or origin
    table.insert(uses, { formula = formula, origin = origin, position = position or grid.position })
  end
  for _, key in ipairs { "initial", "equilibrium", "exact" } do
    add(case[key], problem.origins[key])
  end
  add(problem.source, problem.origins.source)
  add(problem.solid and problem.solid.shape, problem.origins.solid)
  for _, formula in pairs(case.sponge or {}) do
    add(formula, problem.origins.sponge)
  end
  for d, sides in ipairs(problem.sides) do
    for side = 1, 2 do
      local position = vector(grid.position)
      position[d] = grid.along[d].face((side - 1) * grid.cells[d])
      add(sides[side], sides.origin, position)
    end
  end
  return uses
end

local function watch(problem, use, name, raise, results)
  local x, y, z = table.unpack(use.position)
  gridded.lookups = {}
  local state = states.of(problem.state.values)
  local function evaluate() return count_of_nans(use.formula(x, y, z, problem.grid.time, state)) end
  local nans = compiler.symbols.trace(evaluate, use.origin)
  local lookups = gridded.lookups
  gridded.lookups = nil
  for n, lookup in ipairs(lookups) do
    local key = ("%s_%d"):format(name, n)
    local matters = less(0, nans) & lookup.is_outside
    local places = {}
    for axis, coordinate in pairs(lookup.point) do
      table.insert(results, { { max = program.scalar(key .. axis), where(matters, coordinate, -math.huge) } })
      table.insert(places, ("%s = {%s%s}"):format(axis, key, axis))
    end
    local origin = errors.describe(use.origin)
    local message = ("%s: points up to %s are outside %s"):format(origin, table.concat(places, ", "), lookup.text)
    table.insert(results[#results], { max = raise(key, message), where(matters, 1, 0) })
  end
end

---Adds the statements that check the time that it is.
---@param problem Problem
---@param name string of the occasion
---@param raise Raising
return function(problem, name, raise)
  local kernels = {}
  local uses = next(gridded.hashes) and uses_of(problem) or {}
  for n, use in ipairs(uses) do
    watch(problem, use, ("%s_%d"):format(name, n), raise, kernels)
  end
  for _, results in ipairs(kernels) do
    program.launch(program.kernel("data_range", results))
  end
end
