-- The wall's own scheme: second-order fluxes through the open faces near it, and what the wall itself takes.
local compiler = require "compiler"
local faces = require "core.faces.faces"
local friction = require "core.walls.friction"
local safeguard = require "core.rates.safeguard"
local slopes = require "core.walls.slopes"
local states = require "core.physics.states"
local vectors = require "core.language.vectors"
local viscous = require "core.rates.viscous"

local shift = compiler.symbols.shift
local fluxes = {}

-- HLLC gives way to HLL, which has no carbuncle, as the pressure's step to a neighbour grows between these shares of
-- ρc².
local MILD = 0.2
local STRONG = 0.7

local function caution() return where(less(safeguard.level(), safeguard.EVERYWHERE), 0, 1) end

-- The wall's area, in those of the cell's faces.
local function coverage(grid, normal, area)
  return area * grid.sum(function(d) return math.abs(normal[d]) * grid.spacing[d] end)
end

---@param solution Solution
---@return Reconstruction
function fluxes.reconstruction(solution)
  local problem = solution.problem
  local state = states.of(solution.q)
  local corrections
  if problem.solid.wall.sticks ~= 0 and viscous.is_used(problem, solution.method) then
    local normal, area = fluxes.wall_area(problem)
    corrections = friction.slope_corrections(problem, state, normal, math.min(coverage(problem.grid, normal, area), 1))
  end
  return slopes.reconstruct(problem, state, caution(), corrections)
end

local function shock_share(problem, state)
  local stiffness = state.rho * state.c ^ 2
  local steepest = 0
  for _, neighbor in ipairs(problem.solid.neighbors) do
    local step = math.abs(neighbor.of(state.p) - state.p) / math.min(stiffness, neighbor.of(stiffness))
    steepest = math.max(steepest, math.min(4 * neighbor.open, 1) * step)
  end
  return problem.solid.if_near(math.max(math.min((steepest - MILD) / (STRONG - MILD), 1), caution()))
end

local function riemann_flux(face, left, right)
  local solvers = face.method.wall_fluxes
  local sturdy = solvers.sturdy(left, right)
  if not solvers.sharp then return sturdy end
  local own = shock_share(face.problem, states.of(face.q))
  local share = math.max(own, shift(own, face.direction, 1))
  local sharp = solvers.sharp(left, right)
  return sharp + share * (sturdy - sharp)
end

-- What a tilted face passes along the other directions, between the states that `sides_along` gives for each.
local function tilted_flux(face, sides_along, zero)
  local flux = zero
  local size = 0
  for other, tilt in ipairs(face.problem.solid.cells.tilts[face.direction]) do
    if other ~= face.direction then
      flux = flux + tilt * face.method.wall_fluxes.sturdy(sides_along(other, less(0, tilt)))
      size = size + math.abs(tilt)
    end
  end
  return rarely(less(0, size), flux, zero)
end

---All that crosses the high face, a unit of its open area.
---@param face Face
---@return Vector
function fluxes.at_face(face)
  local problem = face.problem
  local d = face.direction
  local reconstruction = fluxes.reconstruction(face)
  local high_face = problem.solid.cells.face_centroids[d]
  local low_face = shift(high_face, d, -1)
  low_face[d] = -0.5
  local own = { sigma = face.sigma, state = reconstruction.at(high_face) }
  local other = shift({ sigma = face.sigma, state = reconstruction.at(low_face) }, d, 1)
  local function sides_along(direction, is_own_first)
    local function side(given) return faces.side(problem.equations, direction, given.sigma, nil, given.state) end
    return side(where(is_own_first, own, other)), side(where(is_own_first, other, own))
  end
  local flux = riemann_flux(face, sides_along(d, true))
  if viscous.is_used(problem, face.method) then friction.at_face(face, flux) end
  return flux + tilted_flux(face, sides_along, 0 * flux)
end

---With a radius, by how much a cell's outer face exceeds its inner one, as far as the fluid fills it.
---@param problem Problem
---@return number
function fluxes.leaning_area(problem)
  local axis = problem.grid.along[problem.grid.radial]
  return (axis.area - shift(axis.area, problem.grid.radial, -1)) * problem.solid.cells.leaning
end

---The wall's area vector, out of the fluid, over the whole cell's volume. It closes the cell's open faces exactly, so a
---uniform pressure moves nothing.
---@param problem Problem
---@return Vector normal
---@return number area
function fluxes.wall_area(problem)
  local grid = problem.grid
  local cells = problem.solid.cells
  local areas = grid.sum(function(d)
    local axis = grid.along[d]
    local facing = vector(cells.tilts[d])
    facing[d] = 1
    local open = axis.area * cells.open[d] * facing
    local closing = shift(open, d, -1) - open
    if d == grid.radial then closing[d] = closing[d] + fluxes.leaning_area(problem) end
    return closing * (grid.usual_delta / axis.measure)
  end)
  local size = math.sqrt(vectors.dot(areas, areas) + 1e-30)
  return areas / size, size / grid.usual_delta
end

-- A wall that is far smaller than the cell's faces, as at a sharp tip, stops only a share of the cell's gas.
local function felt_share(problem, normal, area)
  local widest = 1e-30
  for _, neighbor in ipairs(problem.solid.neighbors) do
    widest = math.max(widest, neighbor.open)
  end
  return math.min(coverage(problem.grid, normal, area) / widest, 1)
end

-- That of the Riemann problem between the gas and its mirror image, for weak waves and for strong shocks.
local function wall_pressure(solution, normal, area)
  local problem = solution.problem
  local equations = problem.equations
  local primitives = fluxes.reconstruction(solution).at(problem.solid.cells.wall_point)
  local side = faces.side(equations, 1, 0, nil, primitives)
  local inward = vectors.dot(side.velocity, normal) * felt_share(problem, normal, area)
  local pressed = { p = side.push[equations.momentum + 1] + side.rho * inward * (side.c + math.max(inward, 0)) }
  setmetatable(pressed, { __index = side })
  equations.floor(pressed)
  return pressed.p + solution.sigma
end

---What leaves the fluid through a unit of the wall's area.
---@param solution Solution
---@return Vector flux
---@return number pressure
function fluxes.on_wall(solution)
  local problem = solution.problem
  local normal, area = fluxes.wall_area(problem)
  local pressure = wall_pressure(solution, normal, area)
  local flux = 0 * solution.q
  for d, component in ipairs(normal) do
    flux[problem.equations.momentum + d] = pressure * component
  end
  if viscous.is_used(problem, solution.method) then friction.at_wall(solution, normal, flux) end
  return flux, pressure
end

---The same, over the whole cell's volume.
---@param solution Solution
---@return Vector
function fluxes.at_wall(solution)
  local _, area = fluxes.wall_area(solution.problem)
  return area * fluxes.on_wall(solution)
end

return fluxes
