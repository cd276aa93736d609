-- Lax's shock tube.
local left, right = { rho = 0.445, u = 0.698, p = 3.528 }, { rho = 0.5, u = 0, p = 0.571 }

return case {
  domain = { { 0, 1 } },
  cells = { 200 },
  boundary = { x = "outflow" },
  initial = function(x) return jump(x - 0.5, left, right) end,
  exact = riemann(left, right, 0.5),
  t_end = 0.13,
  zoom = { { 0.65, 0.87 } },
}
