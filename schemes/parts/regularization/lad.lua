-- Localized artificial diffusivity: a bulk viscosity 2 alpha Δ² G[ρ max(0, -div u)], G being a (1, 2, 1)/4 filter.
local errors = require("compiler").errors
local parts, schema = require "core.language.parts", require "core.language.schema"
local strength = require "core.sigma.strength"

-- After Cook, what a shear viscosity and a conductivity follow: fourth differences, times the spacing.
local function ripples(flow, values)
  return flow.filter(flow.sum(function(d)
    local function bend(value) return flow.shift(value, d, 1) + flow.shift(value, d, -1) - 2 * value end
    local sum = 0
    for _, value in ipairs(values) do
      sum = sum + math.abs(bend(bend(value)))
    end
    return flow.spacing[d] * sum
  end))
end

return parts.define {
  options = {
    alpha = { schema.smooth(schema.nonnegative), 2 },
    fixed_alpha = { schema.smooth(schema.nonnegative) },
    shear = { schema.nonnegative, 0 },
    conduction = { schema.nonnegative, 0 },
    filter = { schema.boolean, true },
    faces = { schema.choice("reconstructed", "constant"), "reconstructed" },
  },
  build = function(options, setup, origins)
    local alpha = strength(options, setup, origins)
    if setup.equations.is_bare then
      errors.fail(nil, "lad needs a velocity, which this system does not have; choose a scheme such as weno5_rusanov")
    end
    local function formula(flow)
      local compression = flow.rho * math.max(0, -flow.div)
      local bulk = 2 * alpha * (options.filter and flow.filter(compression) or compression)
      local terms = { sigma = -bulk * flow.div, diffusivity = bulk / flow.rho }
      if options.shear > 0 then terms.viscosity = options.shear * flow.rho * ripples(flow, flow.velocity) end
      if options.conduction > 0 then
        terms.conductivity = options.conduction * flow.rho * flow.c / flow.T * ripples(flow, { flow.e })
      end
      return terms
    end
    return { formula = formula, faces = options.faces }
  end,
}
