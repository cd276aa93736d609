-- Suresh and Huynh's fifth-order monotonicity-preserving faces.
-- `steepness` is their α, which wants a cfl below 1 / (1 + α).
local parts, schema = require "core.language.parts", require "core.language.schema"
local limiters = require "core.faces.limiters"

return parts.define {
  options = { steepness = { schema.positive, 4 } },
  build = function(options)
    return function(v)
      local function step(k) return v[k + 1] - v[k] end
      return v[0] + limiters.monotonicity_preserving(step, options.steepness, 4 / 3)
    end
  end,
}
