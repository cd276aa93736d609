-- Twenty sound waves on few cells: how much does a scheme damp them?
return case {
  domain = { { 0, 1 } },
  cells = { 150 },
  boundary = { x = "periodic" },
  initial = function(x) return { rho = 1, u = 0.01 * math.sin(40 * math.pi * x), p = 1.6 } end,
  t_end = 0.4,
  integrals = { u_squared = function(flow) return flow.u ^ 2 end },
  reference = { scheme = "weno5_char_roe", cells = 10000 },
  zoom = { { 0.4, 0.5 } },
}
