-- Your own: pressure(rho, e), energy(rho, p) and sound_speed(rho, p), with e per mass.
local errors, states = require("compiler").errors, require "core.states"
local parts, schema = require "core.parts", require "core.schema"

return parts.define {
  options = {
    pressure = { schema.callback, schema.REQUIRED },
    energy = { schema.callback, schema.REQUIRED },
    sound_speed = { schema.callback, schema.REQUIRED },
    temperature = { schema.callback },
    heat_capacity = { schema.positive },
    min_pressure = { schema.number, 0 },
  },
  build = function(options, setup, origins)
    local function call(key, ...) return states.number_from(("'%s'"):format(key), options[key], ...) end
    for _, key in ipairs { "gamma", "R" } do
      if setup.gas_origins[key] then errors.fail(setup.gas_origins[key], "'%s' has no effect on your own equation of state", key) end
    end
    if options.heat_capacity and not options.temperature then
      errors.fail(origins.heat_capacity, "'heat_capacity' needs 'temperature'")
    end
    return {
      heat_capacity = options.heat_capacity,
      pressure = function(s, internal) return call("pressure", s.rho, internal / s.rho) end,
      internal = function(s) return s.rho * call("energy", s.rho, s.p) end,
      stiffness = function() return -options.min_pressure end,
      extend = function(s)
        s.c, s.T = call("sound_speed", s.rho, s.p), options.temperature and call("temperature", s.rho, s.p)
      end,
    }
  end,
}
