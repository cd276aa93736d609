-- A drop of a stiff, heavy liquid that drifts with the gas around it.
return case {
  domain = { { 0, 1 }, { 0, 1 } },
  cells = { 41, 39 },
  equations = two_fluid { { gamma = 4.4, p_inf = 20 }, { gamma = 1.4 } },
  boundary = "periodic",
  initial = function(x, y)
    local liquid, gas =
      { rho = 10, u = 1, v = -0.5, p = 1, fraction = 1 }, { rho = 1, u = 1, v = -0.5, p = 1, fraction = 0 }
    return jump(math.sqrt((x - 0.5) ^ 2 + (y - 0.5) ^ 2) - 0.25, liquid, gas, 0.05)
  end,
  smoothing = 0,
  steps = 60,
}
