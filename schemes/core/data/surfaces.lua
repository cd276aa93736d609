-- `shape`: the signed distance from an outline or a mesh in a file. A search finds the nearest segment or triangle, and
-- the distance from that is an ordinary formula, so it has derivatives.
local compiler = require "compiler"
local gridded = require "core.data.gridded"
local outlines = require "core.data.outlines"
local schema = require "core.language.schema"
local vectors = require "core.language.vectors"

local errors = compiler.errors
local files = compiler.data
local surfaces = {}

---What each file holds, as texts for messages.
---@type string[]
surfaces.described = {}

---Of the case, once that is known.
---@type integer?
surfaces.dimension = nil

---Takes out of a coordinate what only a float holds, since the search needs a double.
---@type fun(coordinate: number): number
surfaces.in_double = function(coordinate) return coordinate end

-- Each returns the distance from the element whose corners are given from the point.
local function to_segment(a, b)
  local edge = b - a
  local nearest = a + edge * math.min(math.max(-vectors.dot(a, edge) / vectors.dot(edge, edge), 0), 1)
  return math.sqrt(vectors.dot(nearest, nearest))
end

local function to_triangle(a, b, c)
  local normal = vectors.cross(b - a, c - a)
  local function is_left(from, to) return less(0, vectors.dot(vectors.cross(from, to), normal)) end
  local to_plane = math.abs(vectors.dot(a, normal)) / math.sqrt(math.max(vectors.dot(normal, normal), 1e-300))
  local to_edges = math.min(to_segment(a, b), to_segment(b, c), to_segment(c, a))
  return where(is_left(a, b) & is_left(b, c) & is_left(c, a), to_plane, to_edges)
end

local function distance_from(surface, ...)
  local position = { ... }
  local dimension = #surface.middle
  local point = vector(dimension, function(d) return 2 + ((position[d] or 0) - surface.middle[d]) / surface.unit end)
  local found = files.nearest(surface, vector(dimension, function(d) return surfaces.in_double(point[d]) end))
  local first = surface.corners + (math.abs(found) - 1) * dimension ^ 2
  local corners = vector(dimension, function(n)
    return vector(dimension, function(d) return files.lookup(first + (n - 1) * dimension + d - 1) end) - point
  end)
  local size = (dimension == 2 and to_segment or to_triangle)(table.unpack(corners))
  local distance = where(less(found, 0), -surface.unit, surface.unit) * size
  return compiler.inspect.is_open(distance) and distance or compiler.params.known(distance)
end

local function describe(surface, path)
  local spans = vector(#surface.low, function(d)
    return ("%s from %g to %g"):format(("xyz"):sub(d, d), surface.low[d], surface.high[d])
  end)
  return ("%s spans %s"):format(path, table.concat(spans, ", "))
end

local function read(path)
  local ending = path:lower():match("%.(%w+)$")
  if ending ~= "stl" and ending ~= "obj" then return files.keep_outline(outlines.from_file(path)) end
  local surface, complaint = files.keep_mesh(path)
  return surface or errors.fail(nil, "%s", complaint)
end

local POINTS = schema.list(schema.list(schema.number, "", 2, 2), "", 3, 1 << 20)

-- Returns the surface, and what messages call it.
local function surface_of(given, origin)
  if type(given) == "string" then
    local path = given:find("^/") and given or (origin.file:match("^(.*/)") or "") .. given
    return read(path), path
  end
  local points = type(given) == "table" and POINTS.accept(given)
  if not points then errors.fail(nil, "shape takes the path of a mesh or an outline, or a list of points { x, y }") end
  return files.keep_outline(outlines.from_points(points)), "outline " .. #surfaces.described + 1
end

---An outline is a prism along z in 3D, and a body of revolution around an axis.
---@param given string|number[][] a path from the file that names it, to a mesh in .stl or .obj or else to an outline;
---or an outline's points
---@return Distance
function surfaces.shape(given)
  local origin = errors.here()
  local surface, path = surface_of(given, origin)
  gridded.hashes["the shape in " .. path:match("[^/]*$")] = surface.hash
  table.insert(surfaces.described, describe(surface, path))
  return function(...)
    if #surface.middle > (surfaces.dimension or 3) then
      errors.fail(origin, "%s is %dD, but the case is %dD", path, #surface.middle, surfaces.dimension)
    end
    return distance_from(surface, ...)
  end
end

return surfaces
