-- A stiffened gas, for liquids: p = (gamma - 1) rho e - gamma p_inf.
local parts, schema = require "core.language.parts", require "core.language.schema"

return parts.define {
  options = { p_inf = { schema.smooth(schema.nonnegative), schema.REQUIRED } },
  build = function(options, setup)
    local gamma, R, p_inf = setup.gas.gamma, setup.gas.R, options.p_inf
    return {
      gamma = gamma,
      name = p_inf == 0 and "ideal" or "stiffened",
      heat_capacity = gamma * R / (gamma - 1),
      pressure = function(_, internal) return (gamma - 1) * internal - gamma * p_inf end,
      internal = function(s) return (s.p + gamma * p_inf) / (gamma - 1) end,
      stiffness = function() return p_inf end,
      from_temperature = function(s) return s.rho or (s.p + p_inf) / (R * s.T), s.p or s.rho * R * s.T - p_inf end,
      extend = function(s)
        s.c2 = gamma * ((s.p + p_inf) / s.rho)
        s.c, s.T = math.sqrt(s.c2), (s.p + p_inf) / s.rho / R
      end,
    }
  end,
}
