-- A sphere at Mach 3. The pressure at its nose is 12.06 times the stream's, and the shock stands off by 0.205 radii.
local stream = { rho = 1.4, u = 3, p = 1 }

return case {
  domain = { { -1.5, 0.2 }, { 0, 2.2 } },
  cells = { 136, 176 },
  geometry = "axisymmetric",
  scheme = "igr_fast",
  solid = sphere { center = { 0, 0 }, radius = 1 },
  boundary = { x = { stream, "outflow" }, y = { "axis", "outflow" } },
  initial = stream,
  t_end = 6,
  -- The flanks of the shock flutter a little.
  averages = { from = 3, mean_p = function(flow) return flow.p end },
}
