-- Shu and Osher's Mach 3 shock, running into an entropy wave.
local shocked = { rho = 27 / 7, u = 4 * math.sqrt(35) / 9, p = 31 / 3 }

return case {
  domain = { { 0, 1 } },
  cells = { 200 },
  boundary = { x = "outflow" },
  initial = function(x) return jump(x - 0.1, shocked, { rho = 1 + 0.2 * math.sin(16 * math.pi * x), p = 1 }) end,
  t_end = 0.18,
  reference = { scheme = "weno5_char_roe", cells = 5000 },
  zoom = { { 0.55, 0.76 } },
}
