-- Smagorinsky's eddy viscosity ρ (constant Δ)² sqrt(2 S:S), Δ being the geometric mean spacing.
local parts, schema = require "core.language.parts", require "core.language.schema"

return parts.define {
  options = { constant = { schema.smooth(schema.nonnegative), 0.17 } },
  build = function(options)
    return function(flow)
      local J = flow.gradient
      local strain = flow.sum(function(i)
        return flow.sum(function(j) return (J[i][j] + J[j][i]) ^ 2 end)
      end) / 2
      strain = strain + 2 * flow.hoops * flow.hoop ^ 2
      return (options.constant * flow.width) ^ 2 * flow.rho * math.sqrt(strain)
    end
  end,
}
