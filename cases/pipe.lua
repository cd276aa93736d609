-- Poiseuille's flow in a round pipe, driven from rest by a uniform force.
local mu, peak = 0.05, 0.05

return case {
  domain = { { 0, 0.25 }, { 0, 1 } },
  cells = { 4, 24 },
  geometry = "axisymmetric",
  gas = { mu = mu, prandtl = 0.72 },
  scheme = "igr_fast",
  source = gravity { 4 * mu * peak, 0 },
  boundary = { x = "periodic", y = { "axis", wall { temperature = 1 } } },
  initial = { rho = 1, p = 1 },
  exact = function(_, r) return { rho = 1, u = peak * (1 - r ^ 2), p = 1 } end,
  t_end = 40,
  history_every = 500,
}
