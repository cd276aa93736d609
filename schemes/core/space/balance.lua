-- The rate of change of a cell: what crosses its faces, and what sources add.
local compiler = require "compiler"
local faces, safeguard, schema = require "core.space.faces", require "core.space.safeguard", require "core.language.schema"
local keep_bounds, states, viscous = require "core.space.bounds", require "core.physics.states", require "core.space.viscous"
local errors, symbols = compiler.errors, compiler.symbols
local balance = {}

---@param setup Setup
---@param state table
---@return Vector
function balance.sources(setup, state)
  local names, keys = setup.equations.names, {}
  for _, name in ipairs(names) do keys[name] = { schema.either(schema.number, schema.of("a formula", "userdata")), 0 } end
  local x, y, z = table.unpack(setup.grid.position)
  errors.strict(state, "a state")
  return symbols.trace(function()
    local rates = schema.check(setup.source(x, y, z, setup.grid.time, state), keys, "the result of 'source'", errors.here(), true)
    return vector(#names, function(c) return rates[names[c]] end)
  end, errors.origin_of(setup.source))
end

---@param setup Setup
---@param q Vector
---@param sigma number
---@param dt number the length of the stage's Euler step
---@param tally? Tally if given, fluxes are limited so that such a step stays physical
---@return Vector
function balance.rate(setup, q, sigma, dt, tally)
  local rate = setup.grid.sum(function(d)
    local flux = faces.flux(setup, q, sigma, d)
    if viscous.is_used(setup) then viscous.subtract(setup, q, d, flux) end
    if tally then flux = safeguard.limit(setup, q, d, flux, dt, tally) end
    if next(setup.case.bounds) then keep_bounds(setup, q, d, flux, dt) end
    local net = symbols.shift(flux, d, -1) - flux
    for _, c in ipairs(setup.equations.advected or {}) do net[c] = net[c] - q[c] * net[#net] end
    return vector(#q, function(c) return net[c] / setup.grid.spacing[d] end)
  end)
  return setup.source and rate + balance.sources(setup, states.of(q)) or rate
end

return balance
