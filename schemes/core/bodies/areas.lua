-- The area vector of a face's open part, in the cell's own widths. It is normal to the face, unless one of the face's
-- edges bends into a thin wall.
local shift = require("compiler").symbols.shift
local vectors = require "core.language.vectors"

-- Keeps 0 / 0 away.
local TINY = 1e-30

-- The open part of an edge, as where it starts and the way from there to its end.
local function segment_of(dimension, edges, d)
  local sign = edges.fluid - shift(edges.fluid, d, 1)
  local way = vector(dimension, function(e) return e == d and edges.lengths[d] or sign * edges.bends[d][e] end)
  local start = vector(dimension, function(e) return (1 - edges.fluid) * ((e == d and 1 or 0) - way[e]) end)
  return { start = start, way = way, meets_wall = math.abs(sign), at_wall = start + edges.fluid * way }
end

local function moved(segment, d)
  local there = shift(segment, d, 1)
  there.start[d] = there.start[d] + 1
  there.at_wall[d] = there.at_wall[d] + 1
  return there
end

-- A fan of triangles from the middle of the face's wall.
local function polygon_area(edges, d)
  local a = d % 3 + 1
  local b = a % 3 + 1
  local along_a = segment_of(3, edges, a)
  local along_b = segment_of(3, edges, b)
  local around = { along_a, moved(along_b, a), moved(along_a, b), along_b }
  local count = TINY
  local apex = vector { 0, 0, 0 }
  for _, segment in ipairs(around) do
    count = count + segment.meets_wall
    apex = apex + segment.meets_wall * segment.at_wall
  end
  local area = vector { 0, 0, 0 }
  for n, segment in ipairs(around) do
    area = area + (n <= 2 and 0.5 or -0.5) * vectors.cross(segment.start - apex / count, segment.way)
  end
  return area
end

---@param dimension integer
---@param edges Edges
---@param d integer
---@return Vector area of the low face across `d`
return function(dimension, edges, d)
  if dimension == 1 then return vector { edges.fluid } end
  if dimension == 3 then return polygon_area(edges, d) end
  local way = segment_of(2, edges, 3 - d).way
  return vector(2, function(e) return e == d and way[3 - d] or -way[d] end)
end
