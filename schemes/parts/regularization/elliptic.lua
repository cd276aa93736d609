-- Your own equation for Σ: mass Σ - div(conductance grad Σ) = source. It takes igr's options for the solver.
local parts, schema = require "core.language.parts", require "core.language.schema"
local solving = require "core.sigma.solving"

return parts.define {
  options = solving.options { equation = { schema.callback, schema.REQUIRED, lua = "fun(flow: Flow): table" } },
  build = function(options, setup, origins)
    local equation = options.equation
    return solving.regularization(equation, options, setup, origins)
  end,
}
