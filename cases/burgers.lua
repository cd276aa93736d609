-- Burgers' equation: a step up spreads into a fan, and a step down runs as a shock.
local function exact(x, _, _, t)
  local fan = math.min(math.max((x - 0.3) / t, -0.5), 1)
  return { u = where(less(x, 0.7 + t / 4), fan, -0.5) }
end

return case {
  domain = { { 0, 1 } },
  cells = { 200 },
  equations = system {
    components = { "u" },
    flux = function(s) return { s.u ^ 2 / 2 } end,
    wave_speed = function(s) return math.abs(s.u) end,
    eigenvectors = function(a, b) return { speeds = { (a.u + b.u) / 2 }, right = { { 1 } } } end,
  },
  scheme = "weno5_rusanov",
  boundary = "outflow",
  initial = function(x) return { u = jump(math.abs(x - 0.5) - 0.2, 1, -0.5) } end,
  exact = exact,
  t_end = 0.3,
}
