-- Four quadrants that meet in shocks, with fine ripples in the density.
local lower_left, lower_right = { rho = 0.138, u = 1.206, v = 1.206, p = 0.029 }, { rho = 0.532, v = 1.206, p = 0.3 }
local upper_left, upper_right = { rho = 0.532, u = 1.206, p = 0.3 }, { rho = 1.5, p = 1.5 }
local width, ripple = param("epsilon", 0.0025), param("ripple", 0.025)

return case {
  domain = { { 0, 1 }, { 0, 1 } },
  cells = { 500, 500 },
  boundary = { x = "outflow", y = "outflow" },
  initial = function(x, y)
    local lower, upper = jump(x - 0.75, lower_left, lower_right, width), jump(x - 0.75, upper_left, upper_right, width)
    local state = jump(y - 0.75, lower, upper, width)
    state.rho = state.rho + ripple * (1 + math.sin(50 * math.pi * x) * math.sin(50 * math.pi * y))
    return state
  end,
  t_end = 0.8,
}
