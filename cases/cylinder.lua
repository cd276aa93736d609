-- The steady flow past a cylinder at Re = 40, of which this is the upper half.
-- The drag coefficient, 4 force_x, is near 1.5.
local mach = param("mach", 0.2)
local stream = { rho = 1, u = 1, p = 1 / (1.4 * mach ^ 2) }

return case {
  domain = { { -20, 30 }, { 0, 20 } },
  cells = { 200, 96 },
  stretch = { x = cluster { at = 0, ratio = 40 }, y = cluster { at = 0, ratio = 28 } },
  gas = { mu = 1 / 40, prandtl = 0.72 },
  scheme = "igr_fast",
  solid = body { distance = sphere { center = { 0, 0 }, radius = 0.5 }, boundary = "no_slip" },
  boundary = { x = farfield(stream), y = { "wall", farfield(stream) } },
  initial = stream,
  t_end = 40,
  history_every = 100,
}
