-- Your own: pressure(rho, e), energy(rho, p) and sound_speed(rho, p), with e per mass.
local errors, states = require("compiler").errors, require "core.physics.states"
local parts, schema = require "core.language.parts", require "core.language.schema"

-- The positive x at which the monotone `temperature(x)` is T, by bisection of its logarithm.
local function invert(temperature, T)
  local function below(exponent) return temperature(2 ^ exponent) < T end
  local function physical(exponent) return temperature(2 ^ exponent) > 0 end
  for start = -400, 400, 0.25 do
    local low, high = start, start + 0.25
    if physical(low) and below(low) ~= below(high) then
      for _ = 1, 60 do
        local middle = (low + high) / 2
        if below(middle) == below(low) then
          low = middle
        else
          high = middle
        end
      end
      if math.abs(temperature(2 ^ high) / T - 1) < 1e-9 then return 2 ^ high end
    end
  end
  errors.fail(nil, "no state of this gas has the temperature %g", T)
end

local function from_temperature(temperature, least)
  return function(s)
    if type(s.T) ~= "number" or type(s.rho or s.p) ~= "number" then
      errors.fail(
        nil,
        "with your own equation of state, a state that varies needs 'rho' and 'p'; 'T' serves only in a constant one"
      )
    end
    if s.p then
      return invert(function(rho) return temperature(rho, s.p) end, s.T), s.p
    end
    return s.rho, least + invert(function(excess) return temperature(s.rho, least + excess) end, s.T)
  end
end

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
      if setup.gas_origins[key] then
        errors.fail(setup.gas_origins[key], "'%s' has no effect on your own equation of state", key)
      end
    end
    if options.heat_capacity and not options.temperature then
      errors.fail(origins.heat_capacity, "'heat_capacity' needs 'temperature'")
    end
    return {
      heat_capacity = options.heat_capacity,
      pressure = function(s, internal) return call("pressure", s.rho, internal / s.rho) end,
      internal = function(s) return s.rho * call("energy", s.rho, s.p) end,
      stiffness = function() return -options.min_pressure end,
      from_temperature = options.temperature and from_temperature(options.temperature, options.min_pressure),
      extend = function(s)
        s.c, s.T = call("sound_speed", s.rho, s.p), options.temperature and call("temperature", s.rho, s.p)
      end,
    }
  end,
}
