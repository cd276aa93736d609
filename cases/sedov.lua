-- Sedov's point blast, in one corner of a line, a square or a cube; the shock reaches r = 1 at t = 1.
-- The charge is `width` cells wide. At about 3, IGR sends a solitary wave ahead of the shock.
local dimension, width = param("dimension", 2), param("width", 8)
local energy = assert(({ 1.077486, 0.984074, 0.851072 })[dimension], "dimension must be 1, 2 or 3")

local side, sides = { 0, 1.2 }, { "wall", "outflow" }
return case {
  domain = { side, dimension > 1 and side or nil, dimension > 2 and side or nil },
  cells = ({ { 480 }, { 240, 240 }, { 96, 96, 96 } })[dimension],
  boundary = { x = sides, y = dimension > 1 and sides or nil, z = dimension > 2 and sides or nil },
  initial = function(x, y, z)
    local radius = width * spacing()
    local peak = energy / (math.sqrt(math.pi) * radius) ^ dimension
    return { rho = 1, p = 1e-6 + 0.4 * peak * math.exp(-(x ^ 2 + y ^ 2 + z ^ 2) / radius ^ 2) }
  end,
  smoothing = 0,
  t_end = 1,
}
