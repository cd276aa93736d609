-- Sod's shock tube.
local left, right = { rho = 1, u = 0, p = 1 }, { rho = 0.125, u = 0, p = 0.1 }

return case {
  domain = { { 0, 1 } },
  cells = { 200 },
  gas = { gamma = 1.4 },
  boundary = { x = "outflow" },
  initial = function(x) return jump(x - 0.5, left, right) end,
  exact = riemann(left, right, 0.5),
  t_end = 0.2,
  zoom = { { 0.65, 0.73 } },
}
