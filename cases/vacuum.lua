-- A gas that expands into a near vacuum, towards +x or (side = -1) -x. At thin = 1e-8 its `front` reaches 0.376.
local thin, side = param("thin", 1e-8), param("side", 1)
local gas, void = { rho = 1, p = 1 }, { rho = thin, p = thin / 100 }

return case {
  domain = { { -0.8, 0.8 } },
  cells = { 1280 },
  scheme = "igr_fast",
  boundary = "outflow",
  initial = function(x) return jump(side * x, gas, void) end,
  maxima = { front = function(flow) return where(less(0.5, flow.speed), side * flow.x, 0) end },
  t_end = 0.06,
}
