-- What a stencil flux is given: the cells along a face's normal, and the means to use other parts on them.
local compiler = require "compiler"
local schema = require "core.language.schema"
local sides = require "core.space.sides"
local states = require "core.physics.states"

local errors = compiler.errors
local shift = compiler.symbols.shift

local VARIABLES = schema.choice("conserved", "primitive", "characteristic")

local function variables_of(equations, given)
  local variables = VARIABLES.accept(given or "conserved") or errors.fail(nil, "the variables must be %s, not %s", VARIABLES.about, schema.show(given))
  if variables == "characteristic" and not equations.waves then errors.fail(nil, "these equations have no eigenvectors") end
  return variables
end

local function part_of(method, kind, given, wanted)
  local part = method.part(kind, given)
  if (type(part) == "function") ~= (wanted == "function") then
    errors.fail(nil, kind == "reconstruction" and "a compact reconstruction cannot be used within a stencil flux"
      or wanted == "function" and "c.between takes a flux of two sides; for a stencil flux, use c.across"
      or "c.across takes a stencil flux; for one of two sides, use c.between")
  end
  return part
end

---@param problem Problem
---@param method Method
---@param q Vector
---@param sigma number
---@param d integer
---@param predicts? boolean the flux serves only to find the next stage's input
---@return table
return function(problem, method, q, sigma, d, predicts)
  local equations = problem.equations
  local c = sides.memoized(function(k) return sides.of(equations, d, shift(sigma, d, k), shift(q, d, k)) end, nil, "a stencil flux reads c")
  c.direction = d
  c.predicts = predicts or false
  c.change = compiler.inspect.change

  function c.side(values, pressure) return sides.of(equations, d, pressure or 0, vector(#q, function(n) return values[n] end)) end

  function c.flow(k)
    local flow = states.flow(q)
    flow.sigma = sigma
    return errors.strict(shift(flow, d, k or 0), "the flow")
  end

  function c.waves(a, b)
    variables_of(equations, "characteristic")
    return equations.waves(a or c[0], b or c[1], d)
  end

  function c.reconstruct(reconstruction, values_at, variables)
    local size = problem.units[variables_of(equations, variables)]
    local function size_of(n) return n <= #q and size(n, d) or 1 end
    return sides.reconstruct(part_of(method, "reconstruction", reconstruction, "function"), sides.memoized(values_at), size_of)
  end

  function c.sides(reconstruction, variables)
    return sides.reconstructed(problem, method, q, sigma, d, variables_of(equations, variables), part_of(method, "reconstruction", reconstruction, "function"))
  end

  function c.between(flux, left, right) return sides.traced_flux(part_of(method, "flux", flux, "function"), #left.q, left, right) end

  function c.across(flux)
    local part = part_of(method, "flux", flux, "table")
    if part.takes_sides then errors.fail(nil, "a flux that takes the scheme's sides cannot be used within another") end
    return sides.traced_flux(part.stencil, #c[0].q, c)
  end

  return c
end
