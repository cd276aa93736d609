-- What the runtime writes of a body's wall: a row for each cut cell.
local compiler = require "compiler"
local fluxes = require "core.walls.fluxes"
local vectors = require "core.language.vectors"
local viscous = require "core.rates.viscous"

local program = compiler.program
local dot = vectors.dot

-- A wall with less than this share of a face's area is round-off.
local LEAST_AREA = { double = 1e-10, single = 1e-5, half = 1e-2 }

-- The pressure, and with viscosity the shear and the heat that enters the wall. Shear against the stream is negative.
local function loads_on(solution, coefficients)
  local problem = solution.problem
  local equations = problem.equations
  local normal = fluxes.wall_area(problem)
  local flux, pressure = fluxes.on_wall(solution)
  if not viscous.is_used(problem, solution.method) then return vector { pressure } end
  local stress = vector(#normal, function(d) return flux[equations.momentum + d] end)
  local tangential = stress - dot(stress, normal) * normal
  local shear = math.sqrt(dot(tangential, tangential))
  local along = coefficients and dot(tangential, coefficients.along) or tangential[1]
  local work = dot(tangential, problem.solid.wall.velocity)
  local heat = equations.energy and flux[equations.energy] - work or 0
  return vector { pressure, where(less(along, 0), -shear, shear), heat }
end

---Adds the procedure `measure_surface`, and a sample for each column.
---@param solution Solution
---@param coefficients? Stream
---@return string[] columns
return function(solution, coefficients)
  local problem = solution.problem
  local grid = problem.grid
  local solid = problem.solid
  local loads = loads_on(solution, coefficients)
  local field = program.derived_field("wall_loads", #loads)
  local kernel = program.kernel("wall_loads", { { store = field, solid.if_near(loads) } }, { within = solid.kinds })
  program.procedure("measure_surface", function() program.launch(kernel) end)

  local columns = {}
  local function add(name, value)
    program.sample("surface_" .. name, value)
    table.insert(columns, name)
  end
  local normal, area = fluxes.wall_area(problem)
  local pressure, shear, heat = field.values[1], field.values[2] or 0, field.values[3] or 0
  for d = 1, grid.dimension do
    add(grid.axes[d], solid.wall_point[d])
  end
  for d = 1, grid.dimension do
    add("n" .. grid.axes[d], -normal[d])
  end
  local is_wall = solid.is_near & less(LEAST_AREA[problem.precision.name], area * grid.finest)
  add("area", where(is_wall, area * grid.volume, 0))
  add("p", pressure)
  if coefficients then
    add("Cp", (pressure - coefficients.pressure) / coefficients.dynamic_pressure)
    add("Cf", shear / coefficients.dynamic_pressure)
  end
  add("shear", shear)
  add("heat_flux", heat)
  return columns
end
