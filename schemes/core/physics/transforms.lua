-- Moves, scales and turns any shape.
local compiler = require "compiler"
local schema = require "core.language.schema"
local vectors = require "core.language.vectors"

local errors = compiler.errors
local transforms = {}

local NUMBER = schema.or_formula(schema.number)
local POINT = schema.list(NUMBER, "a list of one to three numbers", 1, 3)

local function read(name, kind, given, place)
  local accepted = given ~= nil and kind.accept(given)
  if accepted then return accepted end
  errors.fail(errors.locate(errors.here(), name), "%s takes %s %s, not %s", name, kind.about, place, schema.show(given))
end

local SHAPE = { about = "a shape, or a function of x, y and z,", accept = schema.callback.accept }

-- A union stays one, since thin walls are looked for in each of its members; so a factor moves into those.
local function times(factor, distance)
  if type(distance) ~= "userdata" then return factor * distance end
  local name, operands = compiler.inspect.node(distance)
  if name == "neg" then return -times(factor, operands[1]) end
  if name ~= "min" and name ~= "max" then return factor * distance end
  return math[name](times(factor, operands[1]), times(factor, operands[2]))
end

---@param shape Distance
---@param offset number[]
---@return Distance
function transforms.translate(shape, offset)
  read("translate", SHAPE, shape, "first")
  offset = vectors.in_3d(read("translate", POINT, offset, "second"))
  return function(...) return shape(table.unpack(vectors.in_3d { ... } - offset)) end
end

---About the origin.
---@param shape Distance
---@param factor number
---@return Distance
function transforms.scale(shape, factor)
  read("scale", SHAPE, shape, "first")
  factor = read("scale", schema.smooth(schema.positive), factor, "second")
  return function(...) return times(factor, shape(table.unpack(vectors.in_3d { ... } / factor))) end
end

local function unit_axis(axis, origin)
  local length = math.sqrt(axis[1] ^ 2 + axis[2] ^ 2 + axis[3] ^ 2)
  if compiler.params.known(length) == 0 then errors.fail(origin, "the 'axis' of a rotation cannot be 0") end
  return axis / length
end

---Counterclockwise, as seen from where the axis points. That is z unless it is given.
---@param shape Distance
---@param settings { degrees: number, about?: number[], axis?: number[] }
---@return Distance
function transforms.rotate(shape, settings)
  read("rotate", SHAPE, shape, "first")
  local origin = errors.locate(errors.here(), "rotate")
  local keys = {
    degrees = { NUMBER, schema.REQUIRED },
    about = { POINT, { 0 } },
    axis = { schema.list(NUMBER, "three numbers", 3, 3), { 0, 0, 1 } },
  }
  local given = schema.check(settings, keys, "rotate", origin, true)
  local about = vectors.in_3d(given.about)
  local axis = unit_axis(vectors.in_3d(given.axis), origin)
  local angle = math.rad(given.degrees)
  -- Rodrigues's formula, which turns the point back.
  return function(...)
    local offset = vectors.in_3d { ... } - about
    local along = axis * (axis[1] * offset[1] + axis[2] * offset[2] + axis[3] * offset[3])
    local across = vector(3, function(d)
      local e, f = d % 3 + 1, (d + 1) % 3 + 1
      return axis[e] * offset[f] - axis[f] * offset[e]
    end)
    return shape(table.unpack(about + along + math.cos(angle) * (offset - along) - math.sin(angle) * across))
  end
end

return transforms
