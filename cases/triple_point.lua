-- A shock along the interface of two gases, which rolls up where three states meet.
local driver = { rho = 1, p = 1, fraction = 1 }
local lower, upper = { rho = 1, p = 0.1, fraction = 0 }, { rho = 0.125, p = 0.1, fraction = 1 }

return case {
  domain = { { 0, 7 }, { 0, 3 } },
  cells = { 560, 240 },
  equations = two_fluid { { gamma = 1.5 }, { gamma = 1.4 } },
  boundary = { x = "wall", y = "wall" },
  initial = function(x, y) return jump(x - 1, driver, jump(y - 1.5, lower, upper)) end,
  t_end = 5,
}
