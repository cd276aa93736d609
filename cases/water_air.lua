-- Water at 1 GPa against air, in SI units.
local water, air = { rho = 1000, p = 1e9, fraction = 1 }, { rho = 50, p = 1e5, fraction = 0 }

return case {
  domain = { { 0, 1 } },
  cells = { 400 },
  equations = two_fluid { { gamma = 4.4, p_inf = 6e8 }, { gamma = 1.4 } },
  boundary = { x = "outflow" },
  initial = function(x) return jump(x - 0.7, water, air) end,
  exact = riemann(water, air, 0.7),
  t_end = 2.4e-4,
  zoom = { { 0.78, 0.88 } },
}
