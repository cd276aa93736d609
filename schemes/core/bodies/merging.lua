-- The weights of state redistribution, after Berger and Giuliani. A cell that is too small for its faces takes shares
-- of its neighbours, until together they are large enough for the step of the whole cells. The shares grow from 0, so
-- nothing jumps as a wall moves.
local compiler = require "compiler"
local boundaries = require "core.boundaries.boundaries"

local program = compiler.program
local merging = {}

---A cell needs this fraction of itself, times the open share of its widest face.
merging.NEEDED = 0.7
-- In a gap with no larger cell beside it, a cell is given the volume that it lacks of this share of its need.
local LEAST_MET = 0.7
-- Keeps 0 / 0 away.
local TINY = 1e-30

local function sum(neighbors, term)
  local total = 0
  for _, neighbor in ipairs(neighbors) do
    total = total + term(neighbor)
  end
  return total
end

local function needed_volume(grid, neighbors)
  local widest = 0
  for _, neighbor in ipairs(neighbors) do
    widest = math.max(widest, neighbor.open * (1 + neighbor.tilt))
  end
  return merging.NEEDED * widest * grid.size
end

-- Large neighbours behind wide faces give most, and those lie along the wall's normal.
local function shares_of(grid, cells, neighbors)
  local volume = cells.fraction * grid.size
  local lacking = math.max(needed_volume(grid, neighbors) - volume, 0)
  local preferences = vector(#neighbors, function(n)
    local neighbor = neighbors[n]
    return where(grid.at_edge(neighbor.direction, neighbor.side), 0, neighbor.open * neighbor.of(cells.fraction))
  end)
  local offered = sum(neighbors, function(neighbor) return preferences[neighbor.number] * neighbor.of(volume) end)
  local wanted = vector(#neighbors, function(n) return math.min(lacking * preferences[n] / (offered + TINY), 1) end)
  -- No cell gives away more than itself.
  local asked = sum(
    neighbors,
    function(neighbor)
      return where(grid.at_edge(neighbor.direction, neighbor.side), 0, neighbor.of(wanted[neighbor.opposite]))
    end
  )
  return vector(#neighbors, function(n) return wanted[n] / math.max(neighbors[n].of(asked), 1) end)
end

---@param problem Problem
---@param cells CutCells
---@param neighbors Neighbor[]
---@return number[] shares that the cell takes of each neighbour
---@return fun() adds the statements that find them
function merging.weights(problem, cells, neighbors)
  local grid = problem.grid
  local field = program.derived_field("merging", #neighbors)
  boundaries.attach_zeros(problem, field)
  local volume = cells.fraction * grid.size
  local taken = sum(neighbors, function(neighbor) return field.values[neighbor.number] * neighbor.of(volume) end)
  local shortfall = math.max(LEAST_MET * needed_volume(grid, neighbors) - volume - taken, 0)
  local kernels = {
    program.kernel("merging", { { store = field, shares_of(grid, cells, neighbors) } }),
    program.kernel("narrow_gaps", { { store = cells.volumes, { cells.fraction + shortfall / grid.size } } }),
  }
  return field.values, function()
    for _, kernel in ipairs(kernels) do
      program.launch(kernel)
    end
  end
end

return merging
