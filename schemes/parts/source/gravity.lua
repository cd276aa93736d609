-- A constant acceleration, one component a dimension.
local errors = require("compiler").errors
local parts, schema = require "core.language.parts", require "core.language.schema"

return parts.define {
  items = "acceleration",
  options = {
    acceleration = { schema.list(schema.smooth(schema.number), "one number a dimension", 1, 3), schema.REQUIRED },
  },
  build = function(options, setup)
    local g, equations = options.acceleration, setup.equations
    if equations.is_bare then errors.fail(nil, "gravity needs a momentum, which this system does not have") end
    if #g ~= setup.grid.dimension then errors.fail(nil, "gravity needs %d components", setup.grid.dimension) end
    return function(_, _, _, _, state)
      local rates = {}
      for d = 1, #g do
        rates[equations.names[equations.momentum + d]] = state.rho * g[d]
      end
      if equations.energy then
        local work = setup.grid.sum(function(d) return state.rho * g[d] * state.velocity[d] end)
        rates[equations.names[equations.energy]] = work
      end
      return rates
    end
  end,
}
