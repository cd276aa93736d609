-- State redistribution, as a rate. Each cell and the shares that it takes of its neighbours form a neighbourhood. Each
-- neighbourhood finds its mean, and each cell then gathers its own from those that it is in. Nothing is divided by a
-- small cell's volume.
local compiler = require "compiler"
local balance = require "core.rates.balance"
local fluxes = require "core.walls.fluxes"
local vectors = require "core.language.vectors"

-- Keeps 0 / 0 away.
local TINY = 1e-30

local function if_merged(solid, value) return rarely(solid.is_merged, value, 0 * value) end

-- Of the conserved variables, by direction. What the gas carries gets none, and so stays within its bounds.
local function conserved_slopes(solution)
  local problem = solution.problem
  local q = solution.q
  local reconstruction = fluxes.reconstruction(solution)
  local equations = problem.equations
  local state = equations.primitive(q)
  local names = equations.primitives
  local primitives = vector(#names, function(n) return state[names[n]] end)
  local conserved = equations.conserved(state)
  return vector(problem.grid.dimension, function(d)
    local changes = vector(
      #names,
      function(n) return equations.carried[names[n]] and 0 or reconstruction.slopes[names[n]][d] end
    )
    local slope = vector(#q, function(c) return compiler.inspect.change(conserved[c], primitives, changes) end)
    return if_merged(problem.solid, slope)
  end)
end

-- The slope of a neighbourhood is that of the cells that give to it. The small cell's own would only repeat its state.
local function borrowed_slopes(solid, volumes, own)
  local total = TINY
  for _, volume in ipairs(volumes) do
    total = total + volume
  end
  return vector(#own, function(d)
    local sum = 0 * own[d]
    for n, neighbor in ipairs(solid.neighbors) do
      local in_own_widths = neighbor.direction == d and 1 / neighbor.widening or 1
      sum = sum + volumes[n] / total * in_own_widths * neighbor.of(own[d])
    end
    return if_merged(solid, sum)
  end)
end

-- What is evened out between a cell and a neighbour. An equilibrium's own step is not, also where it moves as a wind.
local function step_to(problem, q, neighbor)
  local step = neighbor.of(q) - q
  if not problem.held then return step end
  local held = problem.held.values
  local held_step = neighbor.of(held) - held
  local carried = balance.per_unit_mass(problem, q, #q) - balance.per_unit_mass(problem, held, #q)
  return step - held_step - held_step[1] * carried
end

---The rate at which a state would reach, in the time `period`, the redistributed result of an Euler step so long.
---@param solution Solution
---@param gain Vector what the cell gains in unit time, over the whole cell's volume
---@param period number
---@return Vector
return function(solution, gain, period)
  local problem = solution.problem
  local q = solution.q
  local solid = problem.solid
  local size = problem.grid.size
  local volume = solid.cells.fraction * size
  local volumes = vector(#solid.neighbors, function(n) return solid.merged[n] * solid.neighbors[n].of(volume) end)
  local kept = 1
  for _, neighbor in ipairs(solid.neighbors) do
    kept = kept - neighbor.of(solid.merged[neighbor.opposite])
  end

  -- Changes are counted from the cell's own state and over the period, and places from its own centroid.
  local gained = size * gain
  local total = kept * volume
  local change = kept * gained
  local moment = 0 * solid.cells.centroid
  for n, neighbor in ipairs(solid.neighbors) do
    total = total + volumes[n]
    change = change + solid.merged[n] * neighbor.of(gained) + volumes[n] / period * step_to(problem, q, neighbor)
    moment = moment + volumes[n] * neighbor.offset
  end
  -- Beyond an axis the volume is negative. Such a ghost counts for nothing, but its value must be finite.
  total = math.max(math.abs(total), TINY)
  local centre = if_merged(solid, moment / total)
  change = if_merged(solid, change / total)

  local slope = not problem.held and borrowed_slopes(solid, volumes, conserved_slopes(solution))
  local function change_at(offset)
    if not slope then return change end
    local from_centre = (offset - centre) / period
    return change
      + vector(#q, function(c)
        return vectors.dot(from_centre, vector(#slope, function(d) return slope[d][c] end))
      end)
  end

  local result = kept * change_at(0 * moment)
  for _, neighbor in ipairs(solid.neighbors) do
    local back = solid.neighbors[neighbor.opposite]
    result = result
      + neighbor.of(solid.merged[back.number] * (change_at(back.offset) - step_to(problem, q, back) / period))
  end
  return result
end
