-- Woodward and Colella's Mach 3 wind tunnel with a step. At t = 4 the Mach stem stands above the step's edge.
local stream = { rho = 1.4, u = 3, p = 1 }

return case {
  domain = { { 0, 3 }, { 0, 1 } },
  cells = { 480, 160 },
  scheme = "igr_fast",
  solid = box { { 0.6, 4 }, { -1, 0.2 } },
  boundary = { x = { stream, "outflow" }, y = "wall" },
  initial = stream,
  t_end = 4,
}
