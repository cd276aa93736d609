-- Toro's round explosion, in a quadrant (dimension = 2) or an octant (3); radial = true solves it along the radius.
local dimension, radial = param("dimension", 2), param("radial", false)
assert(dimension == 2 or dimension == 3, "dimension must be 2 or 3")
local inside, outside = { rho = 1, p = 1 }, { rho = 0.125, p = 0.1 }
local side, sides = { 0, 1 }, { "wall", "outflow" }

local flow = {
  domain = { side, side, dimension == 3 and side or nil },
  cells = dimension == 2 and { 191, 191 } or { 71, 71, 71 },
  boundary = { x = sides, y = sides, z = dimension == 3 and sides or nil },
  initial = function(x, y, z) return jump(math.sqrt(x ^ 2 + y ^ 2 + z ^ 2) - 0.4, inside, outside) end,
  t_end = 0.25,
  reference = { scheme = "weno5_char_roe", cells = 17500, params = { radial = true } },
}

-- The radius reaches the far corner of the cube.
if radial then
  flow.geometry = dimension == 2 and "cylindrical" or "spherical"
  flow.domain, flow.cells, flow.boundary = { { 0, 1.75 } }, { 400 }, { x = { "axis", "outflow" } }
end

return case(flow)
