-- Refuses a case whose functions use a data file beyond its ends. Each is traced once more, with NaN for such a value,
-- so that a value which is looked up but not chosen does no harm.
local compiler = require "compiler"
local gridded = require "core.language.gridded"
local states = require "core.physics.states"

local errors = compiler.errors
local program = compiler.program

local function count_of_nans(value)
  if compiler.symbols.is_number(value) then return where(less_equal(value, math.huge), 0, 1) end
  local count = 0
  for _, item in pairs(type(value) == "table" and value or {}) do count = count + count_of_nans(item) end
  return count
end

-- Each use is { formula, position }, of the functions of x, y, z and t. A boundary's position is on the boundary itself.
local function uses_of(problem)
  local case = problem.case
  local grid = problem.grid
  local uses = {}
  local function add(formula, position) uses[#uses + 1] = type(formula) == "function" and { formula, position or grid.position } or nil end
  for _, key in ipairs { "initial", "equilibrium", "exact" } do add(case[key]) end
  add(problem.source)
  add(problem.solid and problem.solid.shape)
  for _, formula in pairs(case.sponge or {}) do add(formula) end
  for d, sides in ipairs(problem.sides) do
    for side = 1, 2 do
      local position = vector(grid.position)
      position[d] = grid.along[d].face((side - 1) * grid.cells[d])
      add(sides[side], position)
    end
  end
  return uses
end

local function watch(problem, use, name, raise, results)
  local x, y, z = table.unpack(use[2])
  gridded.strays = {}
  local nans = compiler.symbols.trace(function() return count_of_nans(use[1](x, y, z, problem.grid.time, states.of(problem.state.values))) end,
    errors.origin_of(use[1]))
  local strays = gridded.strays
  gridded.strays = nil
  for n, stray in ipairs(strays) do
    local key = ("%s_%d"):format(name, n)
    local matters = less(0, nans) & stray.is_outside
    local places = {}
    for axis, coordinate in pairs(stray.point) do
      table.insert(results, { { max = program.scalar(key .. axis), where(matters, coordinate, -math.huge) } })
      table.insert(places, ("%s = {%s%s}"):format(axis, key, axis))
    end
    local message = ("%s: points up to %s are outside %s"):format(errors.describe(errors.origin_of(use[1])), table.concat(places, ", "), stray.text)
    table.insert(results[#results], { max = raise(key, message), where(matters, 1, 0) })
  end
end

---Adds the statements that check the time that it is.
---@param problem Problem
---@param name string of the occasion
---@param raise Raising
return function(problem, name, raise)
  local kernels = {}
  for n, use in ipairs(next(gridded.hashes) and uses_of(problem) or {}) do watch(problem, use, ("%s_%d"):format(name, n), raise, kernels) end
  for _, results in ipairs(kernels) do program.launch(program.kernel("data_range", results)) end
end
