-- Your own conservation laws: a density, its momenta and any further components; or ones with no momentum.
local compiler, states = require "compiler", require "core.physics.states"
local waves_of = require "core.physics.eigenvectors"
local parts, schema = require "core.language.parts", require "core.language.schema"
local errors, inspect, program, trace = compiler.errors, compiler.inspect, compiler.program, compiler.symbols.trace

local TAKEN = { c = true, speed = true, speeds = true, velocity = true }
local names = schema.list(schema.name, "a list of names", 1, 32)
local formula = schema.or_formula(schema.number)

-- Traces one of the user's functions, which has to return `count` numbers.
local function numbers_from(what, action, count, ...)
  local arguments = { ... }
  return trace(
    function()
      return vector(
        schema.list(formula, "", count, count).accept(action(table.unpack(arguments)))
          or errors.fail(nil, "'%s' must return a list of %d numbers", what, count)
      )
    end,
    errors.origin_of(action)
  )
end

local function copy(state)
  local result = {}
  for key, value in pairs(state) do
    result[key] = value
  end
  return errors.strict(result, "a state")
end

-- A system has a momentum if its second primitive is u, unless it says otherwise.
local function is_bare(options, dimension, origins)
  if #options.primitives ~= #options.components then
    errors.fail(origins.primitives, "a system needs as many primitives as components")
  end
  if
    options.momentum == false or options.momentum == nil and (options.primitives[2] ~= "u" or not options.primitive)
  then
    for _, name in ipairs(options.primitives) do
      if TAKEN[name] then
        errors.fail(
          origins.primitives or origins.components,
          "a state has a '%s' of its own; choose another name",
          name
        )
      end
    end
    return true
  end
  for d = 1, dimension do
    if options.primitives[1 + d] ~= states.VELOCITIES[d] then
      errors.fail(
        origins.primitives,
        "in %dD, the primitives must be a density, then %s; or else give momentum = false",
        dimension,
        table.concat(states.VELOCITIES, ", ", 1, dimension)
      )
    end
  end
  return false
end

-- Where the components are the primitives, no conversions are needed.
local function complete(options, origins)
  if not options.primitives and not options.conserved and not options.primitive then
    options.primitives = options.components
    return
  end
  for _, key in ipairs { "primitives", "conserved", "primitive" } do
    if not options[key] then
      errors.fail(
        origins.components,
        "system needs '%s' too, or none of 'primitives', 'conserved' and 'primitive'",
        key
      )
    end
  end
end

-- With no momentum nothing is carried, and a wave's speed may differ from one direction to another.
local function extend_bare(s, options, setup)
  local given = copy(s)
  s.speeds = vector(setup.grid.dimension, function(d)
    local speed = states.number_from("'wave_speed'", options.wave_speed, given, d)
    return math.max(math.abs(speed), math.sqrt(setup.precision.tiny))
  end)
  s.rho = s.rho or 1
  s.c = math.max(table.unpack(s.speeds))
end

-- The component that holds the kinetic energy: it grows by ρ|u|²/2 when a gas at rest is set moving.
local function find_energy(equations, dimension)
  local state = {}
  for n, name in ipairs(equations.primitives) do
    state[name] = program.probe().values[n]
  end
  local conserved, density, velocity = equations.conserved(state), 0.7, 0.3
  local function at(speed)
    local function primitive(_, _, n) return n == 1 and density or n <= 1 + dimension and speed or 0.9 end
    return (inspect.evaluate(conserved, primitive))
  end
  local resting, moving = at(0), at(velocity)
  for c = 2 + dimension, #conserved do
    if math.abs((moving[c] - resting[c]) / (moving[1] * dimension * velocity ^ 2 / 2) - 1) < 1e-6 then return c end
  end
end

local function named_energy(options, dimension, origin)
  for c = 2 + dimension, #options.components do
    if options.components[c] == options.energy then return c end
  end
  errors.fail(
    origin,
    "'energy' must name a component after the momenta, not '%s'%s",
    options.energy,
    errors.suggest(options.energy, options.components)
  )
end

local function guess_of(equations, origin)
  local guess = "is left out of them, which is wrong for an energy equation"
  if equations.energy then
    guess = ("does work in '%s', which holds the kinetic energy"):format(equations.names[equations.energy])
  end
  local text = "the system does not say how Σ enters the fluxes beyond its momenta, so Σ %s; say so with "
    .. "energy = \"NAME\", energy = false or 'sigma_flux'"
  return { origin = origin, text = text:format(guess) }
end

return parts.define {
  options = {
    components = { names, schema.REQUIRED },
    primitives = { names },
    positive = { names },
    conserved = { schema.callback },
    primitive = { schema.callback },
    flux = { schema.callback, schema.REQUIRED },
    wave_speed = { schema.callback, schema.REQUIRED },
    energy = { schema.either(schema.name, schema.never) },
    sigma_flux = { schema.callback },
    eigenvectors = { schema.callback },
    momentum = { schema.boolean },
  },
  build = function(options, setup, origins)
    for _, key in ipairs { "gamma", "R", "eos" } do
      if setup.gas_origins[key] then
        errors.fail(setup.gas_origins[key], "'%s' has no effect on a system of your own", key)
      end
    end
    complete(options, origins)
    local bare = is_bare(options, setup.grid.dimension, origins)
    local count, keys = #options.components, options.primitives
    local equations = { names = options.components, primitives = keys, outputs = {}, carried = {}, ranges = {} }
    equations.own_flux = true
    equations.defaults = bare and {} or { u = 0, v = 0, w = 0 }
    equations.momentum = bare and count or 1
    equations.waves = options.eigenvectors and waves_of(options.eigenvectors, count)
    equations.waves_origin = errors.origin_of(options.eigenvectors)
    equations.is_bare = bare or nil
    equations.takes_sigma = options.sigma_flux ~= nil
    function equations.conserved(s)
      if not options.conserved then
        return vector(count, function(n) return s[keys[n]] end)
      end
      return numbers_from("conserved", options.conserved, count, copy(s))
    end
    function equations.primitive(q)
      local values, s = options.primitive and numbers_from("primitive", options.primitive, count, q) or q, {}
      for n = 1, count do
        s[keys[n]] = values[n]
      end
      return s
    end
    function equations.extend(s)
      if bare then return extend_bare(s, options, setup) end
      s.rho = s[keys[1]]
      s.c = states.number_from("'wave_speed'", options.wave_speed, copy(s))
    end
    function equations.positive(s)
      local bounds = {}
      for n, name in ipairs(options.positive or { not bare and keys[1] or nil }) do
        bounds[n] = {
          name = name,
          about = "variable",
          value = rawget(s, name)
            or errors.fail(origins.positive, "'%s' is not a primitive%s", name, errors.suggest(name, keys)),
        }
      end
      return bounds
    end
    function equations.floor() end
    function equations.push(s, q, d, sigma)
      local flux = numbers_from("flux", options.flux, count, copy(s), d)
      local push = vector(#q, function(c) return c <= count and flux[c] - s.velocity[d] * q[c] or 0 end)
      if options.sigma_flux then
        local shares = numbers_from("sigma_flux", options.sigma_flux, count, copy(s), d)
        for c, share in ipairs(shares) do
          push[c] = push[c] + sigma * share
        end
        return push
      end
      if bare then return push end
      push[1 + d] = push[1 + d] + sigma
      if equations.energy then push[equations.energy] = push[equations.energy] + sigma * s.velocity[d] end
      return push
    end
    local dimension = setup.grid.dimension
    if bare and options.energy then
      errors.fail(origins.energy, "'energy' has no effect on a system with no momentum")
    end
    if bare then return equations end
    if options.energy then equations.energy = named_energy(options, dimension, origins.energy) end
    if options.energy == nil and count > 1 + dimension then
      equations.energy = find_energy(equations, dimension)
      if not options.sigma_flux then equations.sigma_guess = guess_of(equations, errors.here()) end
    end
    return equations
  end,
}
