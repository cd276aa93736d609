-- A lopsided flow on odd sizes, between every kind of boundary.
local dimension, periodic = param("dimension", 2), param("periodic", "")
-- For derivatives.
local swell, gust = param("swell", 0), param("gust", 0)
local function first(list) return { table.unpack(list, 1, dimension) } end

local function flow(x, y, z, t)
  local function wave(a) return math.sin(2 * math.pi * a) end
  return {
    rho = 1 + (0.2 + swell) * wave(x + y / 0.8 + z / 0.7 + t),
    u = 0.5 * wave(x + 0.1) + 0.2 * wave(y / 0.8) + gust * (1 + 30 * t),
    v = dimension > 1 and 0.4 * wave(y / 0.8 + 0.3) + 0.1 * wave(x + z / 0.7) or nil,
    w = dimension > 2 and 0.3 * wave(z / 0.7 + x) or nil,
    p = 1 + 0.3 * wave(x - y / 0.8 + 0.2),
  }
end

local function partly_open(x, y, z, t)
  if x + z < 0.3 then return flow(x, y, z, t) end
  if x > 0.8 then return "outflow" end
  return "wall"
end

local boundary = { x = { flow, "wall" } }
if dimension > 1 then boundary.y = { partly_open, "no_slip" } end
if dimension > 2 then boundary.z = { "outflow", { rho = 1.1, w = -0.1, p = 0.9 + gust } } end
for axis in periodic:gmatch("[xyz]") do
  boundary[axis] = "periodic"
end

return case {
  domain = first { { 0, 1 }, { 0, 0.8 }, { 0, 0.7 } },
  cells = ({ { 53 }, { 37, 23 }, { 11, 7, 9 } })[dimension],
  boundary = boundary,
  initial = function(x, y, z) return flow(x, y, z, 0) end,
  smoothing = 0,
  steps = 3,
}
