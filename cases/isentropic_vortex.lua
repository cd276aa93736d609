-- A smooth vortex that drifts through a periodic box, unchanged.
local side, periods, gamma = param("side", 10), param("periods", 1), param("gamma", 1.4)
local strength, drift = 5, 0.1

local function vortex(x, y, _, t)
  x = (x - drift * t + side / 2) % side - side / 2
  local swirl = strength / (2 * math.pi) * math.exp((1 - x ^ 2 - y ^ 2) / 2)
  local T = 1 - (gamma - 1) / (2 * gamma) * swirl ^ 2
  local rho = T ^ (1 / (gamma - 1))
  return { rho = rho, u = drift + y * swirl, v = -x * swirl, p = rho * T }
end

return case {
  domain = { { -side / 2, side / 2 }, { -side / 2, side / 2 } },
  cells = { 100, 100 },
  gas = { gamma = gamma },
  boundary = { x = "periodic", y = "periodic" },
  initial = function(x, y) return vortex(x, y, 0, 0) end,
  exact = vortex,
  t_end = periods * side / drift,
  maxima = { pressure_error = function(flow) return math.abs(flow.p - vortex(flow.x, flow.y, 0, flow.t).p) end },
  history_every = 500,
}
