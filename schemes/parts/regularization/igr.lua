-- Information geometric regularization: Σ/ρ - α div(∇Σ/ρ) = α (tr(J)² + tr(J²)), with α = alpha Δ².
local errors, strength = require("compiler").errors, require "core.space.strength"
local parts, schema = require "core.language.parts", require "core.language.schema"

return parts.define {
  options = {
    alpha = { schema.nonnegative, 2 },
    fixed_alpha = { schema.nonnegative },
    solver = { schema.of("a name or a configured solver", "string", "table"), "jacobi" },
    sweeps = { schema.whole(1, 1000000), 5 },
    first_sweeps = { schema.whole(1, 1000000), 100 },
    tolerance = { schema.positive },
    max_sweeps = { schema.whole(1), 100000 },
    faces = { schema.choice("reconstructed", "constant"), "reconstructed" },
  },
  build = function(options, setup, origins)
    if origins.max_sweeps and not options.tolerance then errors.fail(origins.max_sweeps, "'max_sweeps' needs a 'tolerance'") end
    if options.tolerance and origins.first_sweeps and not errors.texts[origins.first_sweeps.file] then
      errors.fail(origins.first_sweeps, "'first_sweeps' has no effect with 'tolerance'")
    end
    local alpha = strength(options, setup, origins)
    options.solver = parts.build("solver", options.solver, setup, origins.solver or errors.here())
    local function equation(flow)
      local J = flow.gradient
      local trace_of_square = flow.sum(function(i) return flow.sum(function(j) return J[i][j] * J[j][i] end) end)
      return {
        source = alpha * (flow.div ^ 2 + trace_of_square),
        mass = 1 / flow.rho,
        conductance = function(d) return 2 * alpha / (flow.rho + flow.shift(flow.rho, d, 1)) end,
        negligible = 1e-9 * flow.c ^ 2,
      }
    end
    return { equation = equation, method = options, faces = options.faces }
  end,
}
