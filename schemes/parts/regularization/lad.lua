-- Localized artificial diffusivity: a bulk viscosity 2 alpha Δ² G[ρ max(0, -div u)], G being a (1, 2, 1)/4 filter.
local parts, schema = require "core.language.parts", require "core.language.schema"
local strength = require "core.space.strength"

return parts.define {
  options = {
    alpha = { schema.nonnegative, 2 },
    fixed_alpha = { schema.nonnegative },
    filter = { schema.boolean, true },
    faces = { schema.choice("reconstructed", "constant"), "reconstructed" },
  },
  build = function(options, setup, origins)
    local alpha = strength(options, setup, origins)
    local function formula(flow)
      local compression = flow.rho * math.max(0, -flow.div)
      local bulk = 2 * alpha * (options.filter and flow.filter(compression) or compression)
      return -bulk * flow.div, bulk / flow.rho
    end
    return { formula = formula, faces = options.faces }
  end,
}
