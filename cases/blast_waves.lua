-- Woodward and Colella's two blast waves, between walls.
local left, middle, right = { rho = 1, p = 1000 }, { rho = 1, p = 0.01 }, { rho = 1, p = 100 }

return case {
  domain = { { 0, 1 } },
  cells = { 400 },
  boundary = { x = "wall" },
  initial = function(x) return jump(x - 0.1, left, jump(x - 0.9, middle, right)) end,
  t_end = 0.038,
  reference = { scheme = "weno5_char_roe", cells = 6400 },
  zoom = { { 0.55, 0.9 } },
}
