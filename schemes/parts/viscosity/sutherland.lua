-- Sutherland's law: mu_ref at T_ref, with the constant S. The defaults are air's, in SI units.
local errors = require("compiler").errors
local parts, schema = require "core.language.parts", require "core.language.schema"

return parts.define {
  options = {
    mu_ref = { schema.smooth(schema.positive), 1.716e-5 },
    T_ref = { schema.smooth(schema.positive), 273.15 },
    S = { schema.smooth(schema.nonnegative), 110.4 },
  },
  build = function(law)
    local origin = errors.here()
    return function(state)
      local T = rawget(state, "T")
        or errors.fail(origin, "sutherland needs a temperature, which these equations do not define")
      return law.mu_ref * (law.T_ref + law.S) * (T / law.T_ref) ^ 1.5 / (T + law.S)
    end
  end,
}
