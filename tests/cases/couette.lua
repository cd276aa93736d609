-- Steady flow between a wall at rest and a moving one, both at fixed temperatures.
local speed, cold, hot, prandtl, heat_capacity = 0.8, 1, 1.2, 0.72, 3.5

local function steady(_, y)
  local T = cold + (hot - cold) * y + prandtl * speed ^ 2 / (2 * heat_capacity) * y * (1 - y)
  return { rho = 1 / T, u = speed * y, p = 1 }
end

return case {
  domain = { { 0, 1 }, { 0, 1 } },
  cells = { 2, 16 },
  gas = { mu = 0.1, prandtl = prandtl },
  boundary = { x = "periodic", y = { wall { temperature = cold }, wall { u = speed, temperature = hot } } },
  initial = { rho = 1, p = 1 },
  fields = { temperature_error = function(flow) return flow.T - 1 / steady(flow.x, flow.y).rho end },
  exact = steady,
  t_end = 20,
}
