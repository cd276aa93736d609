-- A planar Mach 100 jet into gas at rest; the axis is a wall.
local mach = param("mach", 100)
local ambient, jet = { rho = 0.5, p = 1 }, { rho = 5, u = mach * math.sqrt(5 / 3 / 5), p = 1 }

return case {
  domain = { { 0, 2 }, { 0, 0.5 } },
  cells = { 448, 112 },
  gas = { gamma = 5 / 3 },
  boundary = { x = { function(_, y) return jump(y - 0.05, jet, ambient) end, "outflow" }, y = { "wall", "outflow" } },
  initial = function(x, y) return jump(math.max(x - 0.02, y - 0.05), jet, ambient) end,
  t_end = 3.5 / mach,
}
