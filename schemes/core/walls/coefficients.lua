-- Lift, drag and pitching moment, over the dynamic pressure of a stream.
local compiler = require "compiler"
local forms = require "core.language.forms"
local schema = require "core.language.schema"
local states = require "core.physics.states"
local vectors = require "core.language.vectors"

local errors = compiler.errors
local known = compiler.params.known
local cross = vectors.cross
local in_3d = vectors.in_3d
local dot = vectors.dot

-- Across the stream, and as near to `up` as can be. For a stream along y, that is to its left.
local function lift_direction(along, given, origin)
  local up = in_3d(given or { 0, 1 })
  local is_parallel = known(dot(cross(along, up), cross(along, up))) < 1e-12 * known(dot(up, up)) + 1e-300
  if is_parallel and given then errors.fail(origin, "'up' must not lie along the stream") end
  if is_parallel then up = cross({ 0, 0, 1 }, along) end
  local across = up - dot(up, along) * along
  return across / math.sqrt(dot(across, across))
end

---@class Stream
---@field pressure number of the stream
---@field dynamic_pressure number
---@field along Vector the stream's direction
---@field of fun(force: Vector, point: number[]): { name: string, value: number }[] those of a force at a point

---@param problem Problem
---@return Stream?
return function(problem)
  if not problem.case.coefficients then return nil end
  local grid = problem.grid
  local origin = problem.origins.coefficients
  if not problem.solid then errors.fail(origin, "'coefficients' are those of a body, and the case has no 'solid'") end
  local given, origins = schema.check(problem.case.coefficients, forms.keys.coefficients, "coefficients", origin, true)
  local stream = errors.within(origins.stream, function() return states.complete(states.read(given.stream)) end)
  if (known(stream.speed) or 0) == 0 then
    errors.fail(origins.stream, "the 'stream' must be one state, and must move")
  end
  local along = in_3d(stream.velocity) / stream.speed
  local lift = lift_direction(along, given.up, origins.up)
  local is_planar = grid.dimension == 2 and not grid.radial
  local length = given.length or is_planar and given.area or math.sqrt(given.area)
  local coefficients = { along = along, dynamic_pressure = stream.rho * stream.speed ^ 2 / 2 }
  local momentum = problem.equations.momentum + 1
  coefficients.pressure = problem.equations.push(stream, problem.equations.conserved(stream), 1, 0)[momentum]

  function coefficients.of(force, point)
    local scaled = in_3d(force) / (coefficients.dynamic_pressure * given.area)
    local moment = grid.radial and 0 or dot(cross(in_3d(point) - in_3d(given.about), scaled), cross(lift, along))
    return {
      { name = "CL", value = dot(scaled, lift) },
      { name = "CD", value = dot(scaled, along) },
      { name = "CM", value = moment / length },
    }
  end
  return coefficients
end
