-- A weak pulse of sound that spreads from the centre of a sphere, against d'Alembert's solution.
local size, width = 1e-6, 0.08
local function bump(s) return size * math.exp(-(s / width) ^ 2) end

local function exact(r, _, _, t)
  local excess = ((r - t) * bump(r - t) + (r + t) * bump(r + t)) / (2 * r)
  local far_field = ((r - t) * bump(r - t) - (r + t) * bump(r + t)) / (2 * r)
  local u = far_field + width ^ 2 * (bump(r - t) - bump(r + t)) / (4 * r ^ 2)
  return { rho = 1 + excess, u = u, p = 1 / 1.4 + excess }
end

return case {
  domain = { { 0, 1 } },
  cells = { 200 },
  geometry = "spherical",
  boundary = { x = { "axis", farfield { rho = 1, p = 1 / 1.4 } } },
  initial = function(r) return exact(r, 0, 0, 0) end,
  exact = exact,
  t_end = 0.6,
}
