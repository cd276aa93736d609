-- A sine wave that steepens into a shock; t_end = 0.05 stops before it does.
return case {
  domain = { { 0, 1 } },
  cells = { 256 },
  boundary = { x = "periodic" },
  initial = function(x) return { rho = 1, u = 1.5 * math.sin(2 * math.pi * x), p = 1.6 } end,
  t_end = 0.25,
  reference = { scheme = "weno5_char_roe", cells = 16384 },
}
