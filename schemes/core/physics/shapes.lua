-- Signed distances of simple bodies, negative inside, and the ways to combine them.
local errors = require("compiler").errors
local schema = require "core.language.schema"
local vectors = require "core.language.vectors"

local dot = vectors.dot
local shapes = {}

---@alias Distance fun(x: number, y: number, z: number): number

local NUMBER = schema.or_formula(schema.number)
local POINT = schema.list(NUMBER, "a point, one number a dimension", 1, 3)
local PAIR = schema.list(NUMBER, "", 2, 2)

local function read(name, given, keys)
  for key, kind in pairs(keys) do
    keys[key] = { kind, schema.REQUIRED }
  end
  return (schema.check(given, keys, name, errors.locate(errors.here(), name), true))
end

local function read_list(name, given, kind)
  return kind.accept(given) or errors.fail(errors.locate(errors.here(), name), "%s takes %s", name, kind.about)
end

local function from(point, ...)
  local position = { ... }
  return vector(#point, function(d) return (position[d] or 0) - point[d] end)
end

---With a centre of two numbers it is a circle, and in 3D a cylinder along z.
---@param settings { center: number[], radius: number }
---@return Distance
function shapes.sphere(settings)
  local sphere = read("sphere", settings, { center = POINT, radius = schema.or_formula(schema.positive) })
  return function(...)
    local offset = from(sphere.center, ...)
    return math.sqrt(dot(offset, offset)) - sphere.radius
  end
end

---@param spans number[][] one { low, high } a dimension
---@return Distance
function shapes.box(spans)
  spans = read_list("box", spans, schema.list(PAIR, "one pair { low, high } a dimension", 1, 3))
  return function(...)
    local beyond = {}
    local nearest = -math.huge
    for d, span in ipairs(spans) do
      local coordinate = select(d, ...) or 0
      local distance = math.max(span[1] - coordinate, coordinate - span[2])
      beyond[d] = math.max(distance, 0)
      nearest = math.max(nearest, distance)
    end
    return math.sqrt(dot(beyond, beyond)) + math.min(nearest, 0)
  end
end

---All that lies behind a plane, whose normal points out of the body.
---@param settings { point: number[], normal: number[] }
---@return Distance
function shapes.half_space(settings)
  local plane = read("half_space", settings, { point = POINT, normal = POINT })
  if #plane.point ~= #plane.normal then
    errors.fail(nil, "'point' has %d numbers, but 'normal' has %d", #plane.point, #plane.normal)
  end
  return function(...) return dot(plane.normal, from(plane.point, ...)) / math.sqrt(dot(plane.normal, plane.normal)) end
end

---@param corners number[][] { x, y } in their order around it
---@return Distance
function shapes.polygon(corners)
  corners = read_list("polygon", corners, schema.list(PAIR, "from 3 to 500 corners { x, y }", 3, 500))
  return function(x, y)
    local square = math.huge
    local sign = 1
    for n, corner in ipairs(corners) do
      local edge = from(corner, table.unpack(corners[n % #corners + 1]))
      local offset = from(corner, x, y)
      local away = offset - edge * math.min(math.max(dot(offset, edge) / math.max(dot(edge, edge), 1e-300), 0), 1)
      square = math.min(square, dot(away, away))
      -- A ray along x crosses the edges an odd number of times from inside.
      local leftward = edge[1] * offset[2] - edge[2] * offset[1]
      local above = less_equal(corner[2], y)
      local next_above = less_equal(corners[n % #corners + 1][2], y)
      sign = where(above & ~next_above & less(0, leftward) | ~above & next_above & less(leftward, 0), -sign, sign)
    end
    return sign * math.sqrt(square)
  end
end

local function combination(name, combine)
  return function(first, ...)
    local given = type(first) == "table" and first or { first, ... }
    local members = read_list(name, given, schema.list(schema.callback, "shapes, or functions of x, y and z", 1))
    return function(...)
      local distance = members[1](...)
      for n = 2, #members do
        distance = combine(distance, members[n](...))
      end
      return distance
    end
  end
end

---@type fun(...: Distance): Distance
shapes.union = combination("union", math.min)
---@type fun(...: Distance): Distance
shapes.intersection = combination("intersection", math.max)

---All but the shape.
---@param shape Distance
---@return Distance
function shapes.complement(shape)
  read_list("complement", shape, schema.callback)
  return function(...) return -shape(...) end
end

return shapes
