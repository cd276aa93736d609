-- Solid bodies. The solid cells near the fluid are ghost cells, which hold the flow's mirror image in the wall.
--
-- Along each axis a ghost cell looks for the fluid that is as far from the wall as it is itself. Weighted by the squares
-- of the normal's components, those places average to the true mirror point; and a wall along the grid is met exactly.
local compiler = require "compiler"
local boundaries = require "core.space.boundaries"
local schema = require "core.language.schema"
local states = require "core.physics.states"

local errors = compiler.errors
local program = compiler.program
local shift = compiler.symbols.shift
local solid = {}

local Body = {}
-- How many cells away a ghost cell looks.
local REACH = 5
-- The kinds of cells. The outermost ghost cells border on deep ones, which hold a gas at rest.
local FLUID = 0
local GHOST = 1
local OUTERMOST = 2
local DEEP = 3
-- Distances are stored in mean spacings, up to a count that half precision holds.
local FARTHEST = 1e4
-- The weight of a fluid cell that is no mirror point; it counts only where there is none.
local TRACE = 1e-20

---@param settings { distance: Distance, boundary?: string|table|function }
function solid.body(settings)
  local keys = {
    distance = { schema.callback, schema.REQUIRED },
    boundary = { schema.of("a wall, or a function that returns one", "string", "table", "function"), "wall" },
  }
  local origin = errors.locate(errors.here(), "body")
  local body, origins = schema.check(settings, keys, "body", origin, true)
  body.origin = origins.boundary or origin
  return setmetatable(body, Body)
end

local function each_line(grid, action)
  for d = 1, grid.dimension do
    for side = -1, 1, 2 do action(d, side) end
  end
end

-- The conserved state at the mirror point, and that point's distance from the wall.
local function mirror_image(grid, distance, q)
  local sum = 0 * q
  local total = 0
  local away = 0
  each_line(grid, function(d, side)
    local rise = math.max(shift(distance, d, side) - distance, 1e-9)
    local share = (rise * (grid.usual_delta / shift(grid.along[d].gap, d, math.min(side, 0)))) ^ 2
    local wanted = math.max(-distance, rise / 2)
    for k = 1, REACH do
      local there = shift(distance, d, side * k)
      local weight = where(less(0, there), share * math.max(1 - math.abs(there - wanted) / rise, 0) + TRACE / k ^ 8, 0)
      sum = sum + weight * where(less(0, there), shift(q, d, side * k), 0 * q)
      away = away + weight * there
      total = total + weight
    end
  end)
  return sum / total, away / total
end

-- Beyond a boundary the distance is mirrored, which a body need not be.
local function normal_of(grid, distance)
  local normal = vector(grid.dimension, function(d)
    local sides = where(grid.at_edge(d, -1), 2, where(grid.at_edge(d, 1), 2, 1))
    return sides * grid.derivative(distance, d) * grid.usual_delta
  end)
  return normal / math.sqrt(math.max(grid.sum(function(d) return normal[d] ^ 2 end), 1e-12))
end

-- Velocity, and perhaps temperature, run in a straight line through their values at the wall.
local function ghost_state(problem, wall, distance)
  local grid = problem.grid
  local image, away = mirror_image(grid, distance, problem.state.values)
  local state = problem.equations.primitive(image)
  local ratio = math.max(distance / away, -1)
  local normal = normal_of(grid, distance)
  local relative = vector(grid.dimension, function(d) return state[states.VELOCITIES[d]] - wall.velocity[d] end)
  local wall_across = grid.sum(function(d) return wall.velocity[d] * normal[d] end)
  local across = grid.sum(function(d) return relative[d] * normal[d] end) + wall_across
  if wall.isothermal ~= 0 then
    local T = states.complete(state).T
    local mirrored = math.max(wall.temperature + ratio * (T - wall.temperature), wall.temperature / 2)
    state.rho = problem.equations.from_temperature { p = state.p, T = where(less(0, wall.isothermal), mirrored, T) }
  end
  for d = 1, grid.dimension do
    local name = states.VELOCITIES[d]
    state[name] = state[name] + (ratio - 1) * where(less(0, wall.sticks), relative[d] + wall_across * normal[d], across * normal[d])
  end
  return problem.equations.conserved(state)
end

local function kind_of(grid, distance)
  local nearest = -FARTHEST
  each_line(grid, function(d, side)
    for k = 1, REACH do nearest = math.max(nearest, shift(distance, d, side * k)) end
  end)
  return where(less(0, distance), FLUID, where(less(0, nearest), GHOST, DEEP))
end

local function with_outermost(grid, kind)
  local deepest = kind
  each_line(grid, function(d, side) deepest = math.max(deepest, shift(kind, d, side)) end)
  return where(less(GHOST, deepest) & less(FLUID, kind), math.max(kind, OUTERMOST), kind)
end

-- Maxima are the same on any split, as sums would not be.
local function resting_gas(problem, is_fluid)
  local state = problem.equations.primitive(problem.state.values)
  local resting = {}
  local results = {}
  for n, name in ipairs(problem.equations.primitives) do
    local is_velocity = n > 1 and name == states.VELOCITIES[n - 1] and n <= 1 + problem.grid.dimension
    resting[name] = is_velocity and 0 or program.scalar("solid_holds_" .. name)
    if not is_velocity then table.insert(results, { max = resting[name], where(is_fluid, state[name], -math.huge) }) end
  end
  return problem.equations.conserved(resting), results
end

local function mirrored_field(problem, name)
  local field = program.field(name, 1, true)
  boundaries.attach(problem, field, function(_, _, mirror) return mirror end)
  return field
end

---@class Solid
---@field origin Origin
---@field shape Distance
---@field wall table as a boundary is described
---@field formulas table all that defines it
---@field distance number as stored, in mean spacings
---@field is_fluid Condition
---@field is_sound Condition the cell and its neighbours hold the flow or its image
---@field locate fun() adds the statements that find the body, once there is a state
---@field extend fun(field: Field) adds those that fill a state's solid cells

---@param problem Problem as far as its state
---@return Solid?
function solid.make(problem)
  local given = problem.case.solid
  if not given then return nil end
  local origin = problem.origins.solid
  local body = type(given) == "function" and { distance = given, boundary = "wall", origin = origin } or given
  if body == given and getmetatable(given) ~= Body then errors.fail(origin, "'solid' must be a function of x, y and z, a shape, or body { ... }") end
  local grid = problem.grid
  local exact = states.number_from("a solid's distance", body.distance, table.unpack(grid.position))
  local wall = boundaries.of_body(problem, body.boundary, body.origin)
  local distances = mirrored_field(problem, "solid_distance")
  local kinds = mirrored_field(problem, "solid_kind")
  local distance = distances.values[1]
  local kind = kinds.values[1]
  local is_fluid = less(kind, GHOST)
  local resting, measurements = resting_gas(problem, is_fluid)
  local kept = where(is_fluid, problem.state.values, resting)
  local extension = program.kernel("solid_cells", {
    { store = problem.state, rarely(~is_fluid & less(kind, DEEP), ghost_state(problem, wall, distance), kept) },
  })
  local result = { origin = origin, shape = body.distance, wall = wall, formulas = { exact, wall }, distance = distance }
  result.is_fluid = is_fluid
  result.is_sound = less(kind, OUTERMOST)
  function result.locate()
    local bounded = math.max(math.min(exact / grid.usual_delta, FARTHEST), -FARTHEST)
    program.launch(program.kernel("solid_distance", { { store = distances, { where(less_equal(exact, math.huge), bounded, exact) } } }))
    program.launch(program.kernel("solid_kind", { { store = kinds, { kind_of(grid, distance) } } }))
    program.launch(program.kernel("solid_outermost", { { store = kinds, { with_outermost(grid, kind) } } }))
    program.launch(program.kernel("solid_gas", measurements))
  end
  function result.extend(field) program.launch(extension, { { problem.state, field } }) end
  return result
end

return solid
