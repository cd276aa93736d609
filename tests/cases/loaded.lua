-- Every addition to one fluid at once: a gas of one's own, a scalar, a source, Sutherland's law and special walls.
local swell, gust = param("swell", 0), param("gust", 0)
local function flow(x, y)
  return {
    rho = 1 + 0.2 * math.sin(5 * x + 3 * y),
    u = 0.3 * y,
    v = 0.2 * math.sin(4 * x),
    p = 1 + 0.1 * x,
    dye = x * y,
  }
end

return case {
  domain = { { 0, 1 }, { 0, 0.8 } },
  cells = { 37, 23 },
  gas = {
    eos = equation_of_state {
      pressure = function(rho, e) return 0.4 * rho * e / (1 - 0.1 * rho) end,
      energy = function(rho, p) return p * (1 - 0.1 * rho) / (0.4 * rho) end,
      sound_speed = function(rho, p) return math.sqrt(1.4 * p / (rho * (1 - 0.1 * rho))) end,
      temperature = function(rho, p) return p * (1 - 0.1 * rho) / rho end,
      heat_capacity = 3.5,
    },
    mu = sutherland { mu_ref = 0.01 + swell, T_ref = 1, S = 0.4 },
    prandtl = 0.7,
  },
  scalars = { "dye" },
  source = function(x, _, _, t, state)
    return { momentum_y = -(1 + swell) * state.rho, energy = x * t, dye = -state.dye }
  end,
  boundary = { x = { flow, "outflow" }, y = { wall { temperature = 0.8 }, wall { u = 0.3 + gust } } },
  initial = flow,
  probes = { here = { 0.7, 0.3 } },
  smoothing = 0,
  steps = 3,
}
