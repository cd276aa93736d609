-- Leblanc's shock tube, with a pressure ratio of 1e8; epsilon is the width of the jump.
local left, right = { rho = 1, p = 1 / 15 }, { rho = 1e-3, p = 2e-9 / 3 }
local epsilon = param("epsilon", 0.025)

return case {
  domain = { { 0, 9 } },
  cells = { 900 },
  gas = { gamma = 5 / 3 },
  boundary = { x = "outflow" },
  initial = function(x) return jump(x - 3, left, right, epsilon) end,
  smoothing = 0,
  exact = riemann(left, right, 3),
  t_end = 6,
  zoom = { { 6, 8.6 } },
}
