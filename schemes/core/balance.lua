-- The rate of change of a cell: what crosses its faces, and what sources add.
local compiler = require "compiler"
local faces, limit, schema = require "core.faces", require "core.safeguard", require "core.schema"
local states, viscous = require "core.states", require "core.viscous"
local errors, symbols = compiler.errors, compiler.symbols

local function sources(setup, q)
  local names, keys = setup.equations.names, {}
  for _, name in ipairs(names) do keys[name] = { schema.either(schema.number, schema.of("a formula", "userdata")), 0 } end
  local state, x, y, z = errors.strict(states.of(q), "a state"), table.unpack(setup.grid.position)
  return symbols.trace(function()
    local rates = schema.check(setup.source(x, y, z, setup.grid.time, state), keys, "the result of 'source'", errors.here(), true)
    return vector(#names, function(c) return rates[names[c]] end)
  end, errors.origin_of(setup.source))
end

---@param setup Setup
---@param q Vector
---@param sigma number
---@param guarded_dt? number if given, fluxes are limited so that an Euler step this long stays physical
---@return Vector
return function(setup, q, sigma, guarded_dt)
  local rate = setup.grid.sum(function(d)
    local flux = faces.flux(setup, q, sigma, d)
    if viscous.is_used(setup) then viscous.subtract(setup, q, d, flux) end
    if guarded_dt then flux = limit(setup, q, d, flux, guarded_dt) end
    local net = symbols.shift(flux, d, -1) - flux
    for _, c in ipairs(setup.equations.advected or {}) do net[c] = net[c] - q[c] * net[#net] end
    return vector(#q, function(c) return net[c] / setup.grid.spacing[d] end)
  end)
  return setup.source and rate + sources(setup, q) or rate
end
