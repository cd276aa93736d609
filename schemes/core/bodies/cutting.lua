-- The fluid part of a cell and of its faces, from the open parts of the edges. Positions are measured from the middle
-- of the cell, in its own widths.
--
-- A face is a fan of triangles from a point on its wall to its open edges, and a cell likewise a fan of pyramids. The
-- wall's own triangle has no area, so it need not be found. All of this is exact for a plane wall.
local shift = require("compiler").symbols.shift

-- Keeps 0 / 0 away.
local TINY = 1e-30

---The fluid part of an edge, a face or a cell.
---@class Piece
---@field size number as a share of the whole
---@field centre table<integer, number> along each of its directions
---@field wall_size number the weight of its wall among those of its fellows
---@field wall table<integer, number> the middle of that wall

local function edge_piece(edges, d)
  local length = edges.lengths[d]
  local sign = edges.fluid - shift(edges.fluid, d, 1)
  local wall = sign * (length - 0.5)
  local centre = sign * (length - 1) / 2
  return { size = length, centre = { [d] = centre }, wall_size = math.abs(sign), wall = { [d] = wall } }
end

local function without(directions, skipped)
  local rest = {}
  for _, d in ipairs(directions) do
    rest[#rest + 1] = d ~= skipped and d or nil
  end
  return rest
end

-- The pieces around one that spans these directions, each with its place along the direction that it lacks.
local function sides_of(piece_of, directions)
  local sides = {}
  for _, d in ipairs(directions) do
    local low = piece_of(without(directions, d))
    for side = -1, 1, 2 do
      local piece = shift(low, d, side > 0 and 1 or 0)
      piece.centre[d] = side / 2
      piece.wall[d] = side / 2
      table.insert(sides, { piece = piece, direction = d, sign = side })
    end
  end
  return sides
end

local function wall_point(sides, directions)
  local total = TINY
  local point = {}
  for _, side in ipairs(sides) do
    total = total + side.piece.wall_size
  end
  for _, d in ipairs(directions) do
    local sum = 0
    for _, side in ipairs(sides) do
      sum = sum + side.piece.wall_size * side.piece.wall[d]
    end
    point[d] = sum / total
  end
  return point
end

local function fan(piece_of, directions)
  local count = #directions
  local sides = sides_of(piece_of, directions)
  local apex = wall_point(sides, directions)
  local piece = { size = 0, centre = {}, wall = apex }
  local moments = {}
  local squares = 0
  for n, side in ipairs(sides) do
    local size = side.piece.size * (0.5 - side.sign * apex[side.direction])
    piece.size = piece.size + size
    for _, d in ipairs(directions) do
      moments[d] = (moments[d] or 0) + size * (side.piece.centre[d] - apex[d])
    end
    if side.sign > 0 then squares = squares + (side.piece.size - sides[n - 1].piece.size) ^ 2 end
  end
  for _, d in ipairs(directions) do
    piece.centre[d] = apex[d] + count / (count + 1) * moments[d] / math.max(piece.size, TINY)
  end
  piece.size = math.max(piece.size, 0) / count
  piece.wall_size = math.sqrt(squares)
  return piece
end

---@param dimension integer
---@param edges Edges
---@return Piece cell
---@return Piece[] faces the low one across each direction
return function(dimension, edges)
  local function piece_of(directions)
    if #directions == 0 then return { size = edges.fluid, centre = {} } end
    return #directions == 1 and edge_piece(edges, directions[1]) or fan(piece_of, directions)
  end
  local all = vector(dimension, function(d) return d end)
  return piece_of(all), vector(dimension, function(d) return piece_of(without(all, d)) end)
end
