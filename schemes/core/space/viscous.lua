-- Shear and bulk viscosity, heat conduction and subgrid stresses, to second order.
local compiler = require "compiler"
local boundaries, states = require "core.space.boundaries", require "core.physics.states"
local errors, shift = compiler.errors, compiler.symbols.shift
local viscous = {}

---@param setup Setup
---@param key "mu"|"bulk"
---@param state table
---@return number
function viscous.coefficient(setup, key, state)
  local value = setup.gas[key]
  if type(value) ~= "function" then return value end
  return states.number_from(("'%s'"):format(key), value, errors.strict(state, "a state"))
end

local function eddy_viscosity(setup, rho, gradient)
  if not setup.subgrid then return 0 end
  local grid = setup.grid
  local volume = 1
  for d = 1, grid.dimension do volume = volume * grid.spacing[d] ^ grid.resolved[d] end
  local flow = { rho = rho, gradient = gradient, sum = grid.sum, width = volume ^ (1 / grid.sum(function(d) return grid.resolved[d] end)) }
  return states.number_from("a subgrid model", setup.subgrid, errors.strict(flow, "a subgrid model's flow"))
end

---@param setup Setup
---@return boolean
function viscous.is_used(setup) return setup.gas.mu ~= 0 or setup.gas.bulk ~= 0 or setup.subgrid ~= nil end

local function at_face(value, d) return type(value) == "number" and value or (value + shift(value, d, 1)) / 2 end

local function face_gradient(grid, velocity, d)
  local gradient = {}
  for i, u in ipairs(velocity) do
    gradient[i] = vector(grid.dimension, function(j)
      if j == d then return (shift(u, d, 1) - u) / grid.spacing[d] end
      local difference = shift(u, j, 1) - shift(u, j, -1)
      return (difference + shift(difference, d, 1)) * (0.25 / grid.spacing[j])
    end)
  end
  return gradient
end

-- Ghosts mirror the temperature so that no mass crosses a wall; the wall's own temperature enters only here.
local function temperature_step(setup, q, state, d)
  local low, high = state.T, shift(state.T, d, 1)
  local step = high - low
  for side = 1, setup.grid.periodic[d] and 0 or 2 do
    local wall = shift(boundaries.side(setup, d, side, q, q), d, side - 1)
    if wall.isothermal ~= 0 then
      local here = shift(setup.grid.at_edge(d, 2 * side - 3), d, 2 - side) & less(0, wall.isothermal)
      step = where(here, 2 * (side == 1 and high - wall.temperature or wall.temperature - low), step)
    end
  end
  return step
end

---Takes the viscous flux through the high face from `flux`.
---@param setup Setup
---@param q Vector
---@param d integer
---@param flux Vector changed in place
function viscous.subtract(setup, q, d, flux)
  local grid, equations, state = setup.grid, setup.equations, states.of(q)
  local gradient = face_gradient(grid, state.velocity, d)
  local mu = at_face(viscous.coefficient(setup, "mu", state), d) + eddy_viscosity(setup, at_face(state.rho, d), gradient)
  local bulk = at_face(viscous.coefficient(setup, "bulk", state), d)
  local work = 0
  for i = 1, grid.dimension do
    local stress = mu * (gradient[i][d] + gradient[d][i])
    if i == d then
      stress = 2 * mu * gradient[d][d] + (bulk - 2 / 3 * mu) * grid.sum(function(j) return gradient[j][j] end)
    end
    flux[equations.momentum + i] = flux[equations.momentum + i] - stress
    work = work + stress * (state.velocity[i] + shift(state.velocity[i], d, 1))
  end
  if not equations.energy then return end
  flux[equations.energy] = flux[equations.energy] - work / 2
  if setup.gas.prandtl then
    local conductivity = mu * (equations.heat_capacity / setup.gas.prandtl)
    flux[equations.energy] = flux[equations.energy] - conductivity / grid.spacing[d] * temperature_step(setup, q, state, d)
  end
end

local function largest_diffusivity(setup, mu, bulk, rho)
  local momentum = 4 / 3 * mu + bulk
  return (setup.gas.prandtl and math.max(momentum, setup.gas.gamma / setup.gas.prandtl * mu) or momentum) / rho
end

---The fastest molecular diffusion at a cell, for the step limit.
---@param setup Setup
---@param state table
---@return number
function viscous.diffusivity(setup, state)
  return largest_diffusivity(setup, viscous.coefficient(setup, "mu", state), viscous.coefficient(setup, "bulk", state), state.rho)
end

---The same for the subgrid model, which needs the neighbouring cells.
---@param setup Setup
---@param q Vector
---@return number
function viscous.eddy_diffusivity(setup, q)
  local flow = states.flow(q)
  return largest_diffusivity(setup, eddy_viscosity(setup, flow.rho, flow.gradient), 0, flow.rho)
end

return viscous
