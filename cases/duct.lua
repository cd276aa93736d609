-- A duct between a reservoir and a lower pressure. It settles at the isentropic Mach number, 0.5171.
return case {
  domain = { { 0, 1 } },
  cells = { 100 },
  boundary = { x = { inlet { total_pressure = 1.2, total_temperature = 1 }, outlet { p = 1 } } },
  initial = { T = 1, p = 1 },
  t_end = 40,
  fields = { mach = function(flow) return flow.u / flow.c end },
  history_every = 50,
}
