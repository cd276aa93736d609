-- Your own conservation laws: a density, its momenta, and any further components.
local compiler, states = require "compiler", require "core.states"
local parts, schema = require "core.parts", require "core.schema"
local errors, trace = compiler.errors, compiler.symbols.trace

local names = schema.list(schema.name, "a list of names", 1, 32)
local formula = schema.either(schema.number, schema.of("a formula", "userdata"))

-- Traces one of the user's functions, which has to return `count` numbers.
local function numbers_from(what, action, count, ...)
  local arguments = { ... }
  return trace(function()
    return vector(schema.list(formula, "", count, count).accept(action(table.unpack(arguments)))
      or errors.fail(nil, "'%s' must return a list of %d numbers", what, count))
  end, errors.origin_of(action))
end

local function copy(state)
  local result = {}
  for key, value in pairs(state) do result[key] = value end
  return errors.strict(result, "a state")
end

local function check_names(options, dimension, origins)
  if #options.primitives ~= #options.components then
    errors.fail(origins.primitives, "a system needs as many primitives as components")
  end
  for d = 1, dimension do
    if options.primitives[1 + d] ~= states.VELOCITIES[d] then
      errors.fail(origins.primitives, "in %dD, the primitives must be a density, then %s", dimension,
        table.concat(states.VELOCITIES, ", ", 1, dimension))
    end
  end
end

return parts.define {
  options = {
    components = { names, schema.REQUIRED },
    primitives = { names, schema.REQUIRED },
    positive = { names },
    conserved = { schema.callback, schema.REQUIRED },
    primitive = { schema.callback, schema.REQUIRED },
    flux = { schema.callback, schema.REQUIRED },
    wave_speed = { schema.callback, schema.REQUIRED },
  },
  build = function(options, setup, origins)
    for _, key in ipairs { "gamma", "R", "eos" } do
      if setup.gas_origins[key] then errors.fail(setup.gas_origins[key], "'%s' has no effect on a system of your own", key) end
    end
    check_names(options, setup.grid.dimension, origins)
    local count, keys = #options.components, options.primitives
    local equations = { names = options.components, primitives = keys, defaults = { u = 0, v = 0, w = 0 }, outputs = {}, momentum = 1 }
    function equations.conserved(s) return numbers_from("conserved", options.conserved, count, copy(s)) end
    function equations.primitive(q)
      local values, s = numbers_from("primitive", options.primitive, count, q), {}
      for n = 1, count do s[keys[n]] = values[n] end
      return s
    end
    function equations.extend(s)
      s.rho = s[keys[1]]
      s.c = states.number_from("'wave_speed'", options.wave_speed, copy(s))
    end
    function equations.positive(s)
      local bounds = {}
      for n, name in ipairs(options.positive or { keys[1] }) do
        bounds[n] = { name = name, about = "variable", value = rawget(s, name)
          or errors.fail(origins.positive, "'%s' is not a primitive%s", name, errors.suggest(name, keys)) }
      end
      return bounds
    end
    function equations.floor() end
    function equations.push(s, q, d, sigma)
      local flux = numbers_from("flux", options.flux, count, copy(s), d)
      local push = vector(#q, function(c) return c <= count and flux[c] - s.velocity[d] * q[c] or 0 end)
      push[1 + d] = push[1 + d] + sigma
      return push
    end
    return equations
  end,
}
