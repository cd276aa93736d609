-- Your own equation for Σ: mass Σ - div(conductance grad Σ) = source. It takes igr's options for the solver.
local parts, schema = require "core.language.parts", require "core.language.schema"
local solving = require "core.space.solving"

return parts.define {
  options = solving.options { equation = { schema.callback, schema.REQUIRED } },
  build = function(options, setup, origins) return solving.regularization(options.equation, options, setup, origins) end,
}
