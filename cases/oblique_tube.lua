-- Sod's shock tube and its mirror image, along the diagonal of a periodic line, square or cube.
local dimension = param("dimension", 2)
assert(dimension == 1 or dimension == 2 or dimension == 3, "dimension must be 1, 2 or 3")
local dense, thin = { rho = 1, p = 1 }, { rho = 0.125, p = 0.1 }
local tube, slant = riemann(dense, thin, 0), math.sqrt(dimension)

-- From the middle of a dense slab.
local function phase(x, y, z) return (x + y + z + 0.5) % 1 - 0.5 end
local function distance(x, y, z) return (math.abs(phase(x, y, z)) - 0.2) / slant end

local function exact(x, y, z, t)
  local state = tube(distance(x, y, z), 0, 0, t)
  local u = where(less(0, phase(x, y, z)), state.u, -state.u) / slant
  return { rho = state.rho, p = state.p, u = u, v = dimension > 1 and u or 0, w = dimension > 2 and u or 0 }
end

return case {
  domain = { { 0, 1 }, dimension > 1 and { 0, 1 } or nil, dimension > 2 and { 0, 1 } or nil },
  cells = ({ { 400 }, { 200, 200 }, { 64, 64, 64 } })[dimension],
  boundary = "periodic",
  initial = function(x, y, z) return jump(distance(x, y, z), dense, thin) end,
  exact = exact,
  t_end = 0.15 / slant,
}
