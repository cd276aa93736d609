-- A Mach 1.22 shock in air that strikes a cylinder of helium; the axis is a wall.
local air, helium = { rho = 1, p = 1, fraction = 0 }, { rho = 0.138, p = 1, fraction = 1 }
local shocked = { rho = 1.3764, u = 0.3947, p = 1.5698, fraction = 0 }

return case {
  domain = { { -1.5, 4.5 }, { 0, 0.89 } },
  cells = { 900, 134 },
  equations = two_fluid { { gamma = 5 / 3 }, { gamma = 1.4 } },
  boundary = { x = { shocked, "outflow" }, y = "wall" },
  initial = function(x, y) return jump(x + 0.75, shocked, jump(math.sqrt(x ^ 2 + y ^ 2) - 0.5, helium, air)) end,
  t_end = 4,
}
