-- What all regularizations with an equation for Σ share: the options of its solver.
local compiler = require "compiler"
local parts = require "core.language.parts"
local regularization = require "core.sigma.regularization"
local schema = require "core.language.schema"
local errors = compiler.errors
local solving = {}

---@param own table a part's own options
---@return table those, and the solver's
function solving.options(own)
  own.solver = { schema.of("a name or a configured solver", "string", "table"), "jacobi" }
  own.sweeps = { schema.whole(1, 1000000), 5 }
  own.first_sweeps = { schema.whole(1, 1000000), 100 }
  own.tolerance = { schema.positive }
  own.max_sweeps = { schema.whole(1), 100000 }
  own.every = { schema.whole(1, 12), 1 }
  own.faces = { schema.choice("reconstructed", "constant"), "reconstructed" }
  return own
end

local FORMULA = schema.or_formula(schema.number)
local TERMS = regularization.terms {
  source = { FORMULA, schema.REQUIRED },
  mass = { FORMULA, schema.REQUIRED },
  conductance = { schema.either(schema.callback, FORMULA), schema.REQUIRED },
  negligible = { FORMULA, 0 },
}

-- The conductance is traced at once, so that an `if` in it works and a mistake has its line.
local function traced(formula, flow)
  local equation = compiler.symbols.trace(function()
    local terms = schema.check(formula(flow), TERMS, "the result of 'equation'", errors.here(), true)
    local given = terms.conductance
    terms.conductance = vector(flow.dimension, function(d)
      local value = given
      if type(given) == "function" then value = given(d) end
      if FORMULA.accept(value) then return FORMULA.accept(value) end
      errors.fail(errors.origin_of(given), "'conductance' must return a number, not %s", schema.show(value))
    end)
    return terms
  end, errors.origin_of(formula))
  local conductances = equation.conductance
  function equation.conductance(d) return conductances[d] end
  return equation
end

---@param formula fun(flow: table): table
---@param options table
---@param setup Setup
---@param origins table<string, Origin>
---@return table
function solving.regularization(formula, options, setup, origins)
  if origins.max_sweeps and not options.tolerance then
    errors.fail(origins.max_sweeps, "'max_sweeps' needs a 'tolerance'")
  end
  if options.tolerance and origins.first_sweeps and not errors.texts[origins.first_sweeps.file] then
    errors.fail(origins.first_sweeps, "'first_sweeps' has no effect with 'tolerance'")
  end
  options.solver = parts.build("solver", options.solver, setup, origins.solver or errors.here())
  local function equation(flow) return traced(formula, flow) end
  return { equation = equation, method = options, faces = options.faces, origin = errors.origin_of(formula) }
end

return solving
