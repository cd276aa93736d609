-- What a regularization's function returns: Σ or its equation, and perhaps a viscosity and a conductivity.
local compiler = require "compiler"
local schema = require "core.language.schema"
local states = require "core.physics.states"

local errors = compiler.errors
local symbols = compiler.symbols
local regularization = {}

local FORMULA = schema.or_formula(schema.number)

---@alias Diffusion { viscosity: number, bulk: number, conductivity: number }

---@param own table keys for `schema.check`
---@return table those, and the ones of a `Diffusion`
function regularization.terms(own)
  for _, key in ipairs { "viscosity", "bulk", "conductivity" } do
    own[key] = { FORMULA, 0 }
  end
  return own
end

local TERMS = regularization.terms { sigma = { FORMULA, 0 }, diffusivity = { FORMULA, 0 } }

---@param formula fun(flow: table): number|table, number?
---@param flow table
---@return { sigma: number, diffusivity: number }|Diffusion
function regularization.traced(formula, flow)
  return symbols.trace(function()
    local given, diffusivity = formula(flow)
    if type(given) ~= "table" then
      if not symbols.is_number(given) or not symbols.is_number(diffusivity or 0) then
        errors.fail(nil, "a regularization must return Σ, and may return a diffusivity; not %s", schema.show(given))
      end
      given = { sigma = given, diffusivity = diffusivity }
    end
    return (schema.check(given, TERMS, "the result of a regularization", errors.here(), true))
  end, errors.origin_of(formula))
end

---@param problem Problem
---@param given { formula?: function, equation?: function }
---@return (fun(q: Vector): Diffusion)? nil if it adds none
function regularization.diffusion(problem, given)
  local function at(q)
    local flow = errors.strict(states.flow(q), "the flow")
    local terms = given.formula and regularization.traced(given.formula, flow) or given.equation(flow)
    return { viscosity = terms.viscosity or 0, bulk = terms.bulk or 0, conductivity = terms.conductivity or 0 }
  end
  local found = at(problem.state.values)
  if found.conductivity ~= 0 and not problem.equations.heat_capacity then
    errors.fail(
      errors.origin_of(given.formula) or given.origin,
      "a conductivity needs a temperature, which these equations do not define"
    )
  end
  return (found.viscosity ~= 0 or found.bulk ~= 0 or found.conductivity ~= 0) and at or nil
end

return regularization
