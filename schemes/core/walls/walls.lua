-- The part of a cell's rate that the wall's own scheme gives, and the force on the body. That scheme is a kernel of its
-- own, which runs only near the walls.
local compiler = require "compiler"
local add_surface = require "core.walls.surface"
local balance = require "core.rates.balance"
local boundaries = require "core.boundaries.boundaries"
local faces = require "core.faces.faces"
local fluxes = require "core.walls.fluxes"
local make_coefficients = require "core.walls.coefficients"
local redistribute = require "core.walls.redistribution"
local signals = require "core.language.signals"
local vectors = require "core.language.vectors"

local errors = compiler.errors
local program = compiler.program
local shift = compiler.symbols.shift

-- A wall's velocity may have this share along the normal, as the cells' own normals are not exact.
local MOST_BLOWING = 0.15

local function gain_along(face, equilibrium_flux)
  local problem = face.problem
  local solid = problem.solid
  local d = face.direction
  local axis = problem.grid.along[d]
  local flux = fluxes.at_face(face)
  if equilibrium_flux then flux = balance.less_equilibrium(face, flux, equilibrium_flux) end
  local weight = solid.cells.open[d] * solid.wall_share[d]
  local through = rarely(less(0, weight), axis.area * weight * flux, 0 * flux)
  local net = shift(through, d, -1) - through
  if d == problem.grid.radial then
    local normal = problem.equations.momentum + d
    net[normal] = net[normal] + fluxes.leaning_area(problem) * balance.hoop_pressure(face, face.sigma)
  end
  return balance.per_volume(face, net)
end

local function gain_of(solution, equilibrium_flux)
  local grid = solution.problem.grid
  local through_faces = grid.sum(function(d) return gain_along(faces.at(solution, d), equilibrium_flux) end)
  return solution.problem.solid.if_near(through_faces - fluxes.at_wall(solution))
end

-- As a share of the step: the longest Euler step that the integrator is made of, which keeps its stages positive.
local function euler_share(integrator)
  local longest = 0
  for i, row in ipairs(integrator.a) do
    for j, a in ipairs(row) do
      local b = integrator.b[i][j]
      if a < 0 or b < 0 or a == 0 and b > 0 then return 1 / 2 end
      if b > 0 then longest = math.max(longest, b / a) end
    end
  end
  return longest
end

local function reach_of(problem, method)
  local solution = { problem = problem, method = method, q = problem.state.values, sigma = 0 }
  local reach = { along = 1, across = 0 }
  compiler.inspect.evaluate(balance.flux(faces.at(solution, 1)), function(kind, field, _, i, j, k)
    if kind == "load" and field == problem.state.name then
      reach.along = math.max(reach.along, i - 1, -i)
      reach.across = math.max(reach.across, math.abs(j), math.abs(k))
    end
    return 1
  end)
  return reach
end

local function blowing_check(problem)
  local normal, area = fluxes.wall_area(problem)
  local velocity = vector(#normal, function(d) return problem.solid.wall.velocity[d] end)
  if vectors.dot(velocity, velocity) == 0 then return nil end
  local across = program.scalar("wall_speed_across")
  local speed = program.scalar("wall_speed")
  local kernel = program.kernel("wall_speed", {
    { sum = across, problem.in_fluid(area * math.abs(vectors.dot(velocity, normal)), 0) },
    { sum = speed, problem.in_fluid(area * math.sqrt(vectors.dot(velocity, velocity)), 0) },
  })
  local message = "%s: {} %% of the wall's velocity is along its normal, but a body stands still and lets no gas "
    .. "through; give a velocity along the surface"
  return function(name, raise)
    local raised = raise(name, message:format(errors.describe(problem.solid.wall_origin)))
    program.launch(kernel)
    program.assign(raised, where(less(MOST_BLOWING * speed, across), 100 * across / speed, 0))
  end
end

---@class Load
---@field name string
---@field value number a cell's part of it
---@field scale? number what its changes are measured against, if it is smaller

-- A cell's part of the force on the body, less that of a uniform pressure.
local function force_on(solution, ambient)
  local problem = solution.problem
  local flux = fluxes.at_wall(solution)
  local normal, area = fluxes.wall_area(problem)
  return vector(problem.grid.dimension, function(d)
    -- Around an axis, the radial forces cancel.
    if d == problem.grid.radial and d > 1 then return 0 end
    return (flux[problem.equations.momentum + d] - ambient * area * normal[d]) * problem.grid.volume
  end)
end

local function loads_of(solution, coefficients)
  local solid = solution.problem.solid
  local forces = {}
  for d, value in ipairs(solid.if_near(force_on(solution, 0))) do
    forces[d] = { name = "force_" .. solution.problem.grid.axes[d], value = value }
  end
  local scaled = coefficients and coefficients.of(force_on(solution, coefficients.pressure), solid.wall_point) or {}
  for _, load in ipairs(scaled) do
    load.value = solid.if_near(load.value)
    load.scale = 1
  end
  return forces, scaled
end

---@class Walls
---@field rate Vector what they add to a cell near them
---@field find fun(bindings: Field[][]) adds the statements that find that, for a stage's state and Σ
---@field locate fun() adds those that find the body
---@field balance fun(held: Field) adds those that find the rate of an equilibrium
---@field loads fun(solution: Solution): Load[], Load[] the force on the body, and any coefficients
---@field add_surface fun(solution: Solution): string[] adds the samples of surface.csv, and returns their names
---@field assess fun() adds the checks of a run's end

---@param problem Problem
---@param method Method
---@param sigma? Sigma
---@param local_step? number each cell's own, on the way to a steady flow
---@return Walls?
return function(problem, method, sigma, local_step)
  local solid = problem.solid
  local coefficients = make_coefficients(problem)
  if not solid then return nil end
  local q = problem.state.values
  local solution = { problem = problem, method = method, q = q, sigma = sigma and sigma.next.values[1] or 0 }
  local rates = program.field("wall_rate", #q)
  local walls = { rate = rates.values }
  local equilibrium_flux = problem.held and program.derived_field("wall_equilibrium_flux", problem.grid.dimension)
  if equilibrium_flux then
    boundaries.attach_zeros(problem, equilibrium_flux)
  end

  local function kernel_of(name, flow, period)
    local gain = gain_of(flow, equilibrium_flux)
    local shared = redistribute(flow, gain, period)
    local own = gain * (1 / math.max(solid.cells.fraction, 1e-30))
    return program.kernel(name, { { store = rates, rarely(solid.is_merged, shared, own) } }, { within = solid.kinds })
  end

  local kernel
  function walls.find(bindings)
    -- A step that is cut short to land on a time redistributes less, or it would disturb a steady flow.
    local period = euler_share(method.integrator) * (local_step or program.scalar("full_dt"))
    kernel = kernel or kernel_of("wall_rate", solution, period)
    program.launch(kernel, bindings)
  end

  local at_rest
  function walls.balance(held)
    local resting = { problem = problem, method = method, q = q, sigma = 0 }
    local masses = vector(problem.grid.dimension, function(d) return fluxes.at_face(faces.at(resting, d))[1] end)
    at_rest = at_rest
      or {
        program.kernel("wall_equilibrium_flux", { { store = equilibrium_flux, masses } }),
        kernel_of("wall_imbalance", resting, 1),
      }
    for _, step in ipairs(at_rest) do
      program.launch(step, { { problem.state, held } })
    end
  end

  local reach = reach_of(problem, method)
  local check_blowing = blowing_check(problem)
  function walls.locate()
    solid.locate(reach)
    if check_blowing then check_blowing("wall_blows", signals.refusal) end
  end

  function walls.assess()
    if check_blowing then check_blowing("wall_blew", signals.warning) end
  end

  function walls.loads(flow) return loads_of(flow, coefficients) end
  function walls.add_surface(flow) return add_surface(flow, coefficients) end

  return walls
end
