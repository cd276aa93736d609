-- Sod's problem with a weighted mass behind its shock. Exactly, J = 0.021111 and dJ/dp_left = 0.019693.
local left, right = { rho = 1, p = param("p_left", 1) }, { rho = 0.125, p = 0.1 }

return case {
  domain = { { 0, 1 } },
  cells = { 800 },
  boundary = "outflow",
  initial = function(x) return jump(x - 0.5, left, right) end,
  exact = riemann(left, right, 0.5),
  integrals = { J = function(flow) return flow.rho * math.exp(-((flow.x - 0.82) / 0.05) ^ 2) end },
  t_end = 0.2,
}
