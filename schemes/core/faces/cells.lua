-- What a stencil flux is given: the cells along a face's normal, and the means to use other parts on them.
local compiler = require "compiler"
local schema = require "core.language.schema"
local sides = require "core.faces.sides"
local states = require "core.physics.states"

local errors = compiler.errors
local shift = compiler.symbols.shift

local VARIABLES = schema.choice("conserved", "primitive", "characteristic")

local function variables_of(equations, given)
  local variables = VARIABLES.accept(given or "conserved")
  if not variables then errors.fail(nil, "the variables must be %s, not %s", VARIABLES.about, schema.show(given)) end
  if variables == "characteristic" and not equations.waves then
    errors.fail(nil, "these equations have no eigenvectors")
  end
  return variables
end

local function reconstruction_of(method, given)
  local part = method.part("reconstruction", given)
  if type(part) == "function" then return part end
  errors.fail(nil, "a compact reconstruction cannot be used within a stencil flux")
end

local function flux_of_sides(method, given)
  local part = method.part("flux", given)
  if type(part) == "function" then return part end
  errors.fail(nil, "c.between takes a flux of two sides; for a stencil flux, use c.across")
end

local function flux_of_cells(method, given)
  local part = method.part("flux", given)
  if type(part) == "function" then
    errors.fail(nil, "c.across takes a stencil flux; for one of two sides, use c.between")
  end
  if part.takes_sides then errors.fail(nil, "a flux that takes the scheme's sides cannot be used within another") end
  return part.stencil
end

---@param face Face
---@param stage? Stage that the flux is for
---@return table
return function(face, stage)
  local method = face.method
  local equations = face.problem.equations
  local q = face.q
  local sigma = face.sigma
  local d = face.direction
  local function cell(k) return sides.of(equations, d, shift(sigma, d, k), shift(q, d, k)) end
  local c = sides.memoized(cell, nil, "a stencil flux reads c")
  c.direction = d
  c.change = compiler.inspect.change
  for key, value in pairs(method.step_control.describe_stage(stage)) do
    c[key] = value
  end

  function c.side(values, pressure)
    local own = vector(#q, function(n) return values[n] end)
    return sides.of(equations, d, pressure or 0, own)
  end

  function c.primitive_side(primitives, pressure)
    local state = {}
    for _, name in ipairs(equations.primitives) do
      state[name] = primitives[name] or errors.fail(nil, "a side needs the primitive '%s'", name)
    end
    return sides.of(equations, d, pressure or 0, nil, state)
  end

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
    local size = face.problem.units[variables_of(equations, variables)]
    local function size_of(n) return n <= #q and size(n, d) or 1 end
    return sides.reconstruct(reconstruction_of(method, reconstruction), sides.memoized(values_at), size_of)
  end

  function c.sides(reconstruction, variables)
    return sides.reconstructed(face, variables_of(equations, variables), reconstruction_of(method, reconstruction))
  end

  function c.between(flux, left, right) return sides.traced_flux(flux_of_sides(method, flux), #left.q, left, right) end

  function c.across(flux) return sides.traced_flux(flux_of_cells(method, flux), #c[0].q, c) end

  return c
end
