-- The rate of change of a cell: what crosses its faces, and what sources add.
local compiler = require "compiler"
local faces = require "core.space.faces"
local keep_bounds = require "core.space.bounds"
local safeguard = require "core.space.safeguard"
local schema = require "core.language.schema"
local states = require "core.physics.states"
local viscous = require "core.space.viscous"
local errors = compiler.errors
local symbols = compiler.symbols
local balance = {}

---@param problem Problem
---@param state table
---@return Vector
function balance.sources(problem, state)
  local names = problem.equations.names
  local keys = {}
  for _, name in ipairs(names) do keys[name] = { schema.or_formula(schema.number), 0 } end
  local x, y, z = table.unpack(problem.grid.position)
  errors.strict(state, "a state")
  return symbols.trace(function()
    local rates = schema.check(problem.source(x, y, z, problem.grid.time, state), keys, "the result of 'source'", errors.here(), true)
    return vector(#names, function(c) return rates[names[c]] end)
  end, errors.origin_of(problem.source))
end

---All that crosses the high face, a unit of its area.
---@param problem Problem
---@param method Method
---@param q Vector
---@param sigma number
---@param d integer
---@param update? Update
---@return Vector
function balance.flux(problem, method, q, sigma, d, update)
  local flux = faces.flux(problem, method, q, sigma, d, update or {})
  if viscous.is_used(problem, method) then viscous.subtract(problem, method, q, d, flux) end
  return flux
end

-- A radial cell's other faces lean outward, and what presses on them makes up for the growth of its area.
local function hoop_pressure(problem, method, q, sigma)
  local d = problem.grid.radial
  local pressure = faces.side(problem.equations, d, sigma, q).push[problem.equations.momentum + d]
  return viscous.is_used(problem, method) and pressure - viscous.hoop_stress(problem, method, q) or pressure
end

-- The mass that the scheme lets seep through a face of the equilibrium is sent back, with the velocity and the scalars that
-- it has in this flow. Were it put back at rest, a wind would be braked.
local function seepage(problem, q, d, count)
  local equations = problem.equations
  local velocity = states.of(q).velocity
  local carried = vector(count, function(c) return c == 1 and 1 or 0 end)
  for i, u in ipairs(velocity) do carried[equations.momentum + i] = u end
  for _, name in ipairs(equations.carried) do carried[equations.carried[name]] = q[equations.carried[name]] / q[1] end
  if equations.energy then carried[equations.energy] = problem.grid.sum(function(i) return velocity[i] ^ 2 end) / 2 end
  return problem.seepage.values[d] * (carried + symbols.shift(carried, d, 1)) / 2
end

---@param problem Problem
---@param method Method
---@param q Vector
---@param sigma number
---@param update Update or an empty table, for a rate that no stage uses
---@return Vector
function balance.rate(problem, method, q, sigma, update)
  local rate = problem.grid.sum(function(d)
    local axis = problem.grid.along[d]
    local flux = balance.flux(problem, method, q, sigma, d, update)
    if problem.seepage then flux = flux - seepage(problem, q, d, #flux) end
    if update.tally then flux = safeguard.limit(problem, method, q, d, flux, update) end
    if update.base and next(problem.case.bounds) then keep_bounds(problem, update.base, d, flux, update.dt) end
    local low_area = symbols.shift(axis.area, d, -1)
    local net = d == problem.grid.radial and low_area * symbols.shift(flux, d, -1) - axis.area * flux or symbols.shift(flux, d, -1) - flux
    if d == problem.grid.radial and not problem.equations.is_bare then
      local normal = problem.equations.momentum + d
      net[normal] = net[normal] + (axis.area - low_area) * hoop_pressure(problem, method, q, sigma)
    end
    for _, c in ipairs(problem.equations.advected or {}) do net[c] = net[c] - q[c] * net[#net] end
    return vector(#q, function(c) return net[c] / axis.measure end)
  end)
  return problem.source and rate + balance.sources(problem, states.of(q)) or rate
end

---That rate, less the equilibrium's and with the sponge's.
---@param problem Problem
---@param q Vector
---@param rate Vector
---@return Vector
function balance.corrected(problem, q, rate)
  if problem.imbalance then rate = rate - problem.imbalance.values end
  return problem.sponge and rate + problem.sponge.rate * (problem.sponge.state - q) or rate
end

-- About the share of a cell that is fluid. It changes smoothly as the wall moves, and is 0 or 1 beside a wall that lies on a face.
local function fluid_share(problem)
  local grid = problem.grid
  local distance = problem.solid.distance
  local extent = grid.sum(function(d)
    return math.max(math.abs(grid.neighbor(distance, d, 1) - distance), math.abs(grid.neighbor(distance, d, -1) - distance))
  end)
  return math.min(math.max(0.5 + distance / math.max(extent, 1e-6), 0), 1)
end

---The force on the body along each direction, through the cell's high faces: the stress there, times the wall's share of them.
---The momentum that mass carries through a face is no stress.
---@param problem Problem
---@param method Method
---@param q Vector
---@param sigma number
---@return Vector
function balance.force(problem, method, q, sigma)
  local grid = problem.grid
  local fluid = fluid_share(problem)
  local velocity = states.of(q).velocity
  return grid.sum(function(d)
    local flux = balance.flux(problem, method, q, sigma, d)
    local entering = fluid - grid.neighbor(fluid, d, 1)
    local area = grid.along[d].area * grid.volume / grid.along[d].measure
    local force = vector(grid.dimension, function(i)
      -- Around an axis, the radial forces cancel.
      if i == grid.radial and i > 1 then return 0 end
      return entering * area * (flux[problem.equations.momentum + i] - flux[1] * (velocity[i] + symbols.shift(velocity[i], d, 1)) / 2)
    end)
    return rarely(less(0, math.abs(entering)), force, 0 * force)
  end)
end

return balance
