-- The rate of change of a cell: what crosses its faces, and what sources add.
local compiler = require "compiler"
local faces = require "core.space.faces"
local keep_bounds = require "core.space.bounds"
local safeguard = require "core.space.safeguard"
local schema = require "core.language.schema"
local states = require "core.physics.states"
local viscous = require "core.space.viscous"
local errors = compiler.errors
local symbols = compiler.symbols
local balance = {}

---@param problem Problem
---@param state table
---@return Vector
function balance.sources(problem, state)
  local names = problem.equations.names
  local keys = {}
  for _, name in ipairs(names) do keys[name] = { schema.or_formula(schema.number), 0 } end
  local x, y, z = table.unpack(problem.grid.position)
  errors.strict(state, "a state")
  return symbols.trace(function()
    local rates = schema.check(problem.source(x, y, z, problem.grid.time, state), keys, "the result of 'source'", errors.here(), true)
    return vector(#names, function(c) return rates[names[c]] end)
  end, errors.origin_of(problem.source))
end

---@param problem Problem
---@param method Method
---@param q Vector
---@param sigma number
---@param update Update
---@return Vector
function balance.rate(problem, method, q, sigma, update)
  local rate = problem.grid.sum(function(d)
    local flux = faces.flux(problem, method, q, sigma, d, update.predicts)
    if viscous.is_used(problem, method) then viscous.subtract(problem, method, q, d, flux) end
    if update.tally then flux = safeguard.limit(problem, method, q, d, flux, update) end
    if next(problem.case.bounds) then keep_bounds(problem, update.base, d, flux, update.dt) end
    local net = symbols.shift(flux, d, -1) - flux
    for _, c in ipairs(problem.equations.advected or {}) do net[c] = net[c] - q[c] * net[#net] end
    return vector(#q, function(c) return net[c] / problem.grid.spacing[d] end)
  end)
  return problem.source and rate + balance.sources(problem, states.of(q)) or rate
end

return balance
