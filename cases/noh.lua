-- Noh's problem: cold gas runs into a wall.
local inflow = { rho = 1, u = -1, p = 1e-6 }

return case {
  domain = { { 0, 1 } },
  cells = { 400 },
  gas = { gamma = 5 / 3 },
  boundary = { x = { "wall", inflow } },
  initial = inflow,
  exact = riemann({ rho = 1, u = 1, p = 1e-6 }, inflow, 0),
  t_end = 0.6,
}
