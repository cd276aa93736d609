-- Noh's implosion in space, along the radius (dimension = 1) or around an axis (2): the density is 64 inside r = t / 3.
local dimension = param("dimension", 1)
assert(dimension == 1 or dimension == 2, "dimension must be 1 or 2")

local function exact(x, y, _, t)
  local r = math.sqrt(x ^ 2 + y ^ 2)
  local rho = (1 + t / r) ^ 2
  local falling = { rho = rho, u = -x / r, v = dimension == 2 and -y / r or 0, p = 1e-6 * rho ^ (5 / 3) }
  return where(less(r, t / 3), { rho = 64, u = 0, v = 0, p = 64 / 3 }, falling)
end

return case {
  domain = { { 0, 0.4 }, dimension == 2 and { 0, 0.4 } or nil },
  cells = ({ { 400 }, { 120, 120 } })[dimension],
  geometry = dimension == 1 and "spherical" or "axisymmetric",
  gas = { gamma = 5 / 3 },
  scheme = "igr_fast",
  boundary = dimension == 1 and { x = { "axis", exact } } or { x = { "wall", exact }, y = { "axis", exact } },
  initial = function(x, y) return exact(x, y, 0, 0) end,
  smoothing = 0,
  exact = exact,
  t_end = 0.6,
  history_every = 100,
}
