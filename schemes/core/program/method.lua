-- Resolves a scheme into its parts for one problem, refusing what cannot work together.
local errors = require("compiler").errors
local faces = require "core.space.faces"
local forms = require "core.language.forms"
local parts = require "core.language.parts"
local setup_of = require "core.language.setup"
local signals = require "core.language.signals"

---It is read-only.
---@class Method
---@field origins table<string, Origin> of the scheme's keys
---@field reconstruction function
---@field is_linear boolean the reconstruction is a sum of weighted cells
---@field variables "conserved"|"primitive"|"characteristic"
---@field flux function
---@field robust_flux function what the safeguard falls back on
---@field integrator { a: number[][], b: number[][] }
---@field subgrid? function
---@field regularization? table
---@field safeguard boolean
---@field smooth boolean it is given data that are smooth on the grid

---@param form table a scheme
---@param problem Problem
---@return Method
return function(form, problem)
  local scheme, origins = forms.check(form)
  local equations = problem.equations
  local setup = setup_of(problem)
  if scheme.dimension and scheme.dimension ~= problem.grid.dimension then
    errors.fail(origins.dimension, "the scheme is for %dD, but the case is %dD", scheme.dimension, problem.grid.dimension)
  end
  local method = { origins = origins, safeguard = scheme.safeguard, robust_flux = parts.plain("flux", "rusanov") }
  for _, kind in ipairs { "reconstruction", "flux", "integrator" } do
    method[kind] = parts.build(kind, scheme[kind], setup, origins[kind] or form.origin)
  end
  for _, kind in ipairs { "subgrid", "regularization" } do
    method[kind] = parts.optional(kind, scheme[kind], setup, origins[kind] or form.origin)
  end
  if type(method.regularization) == "function" then method.regularization = { formula = method.regularization } end
  if method.regularization and equations.sigma_guess then signals.warn(equations.sigma_guess.origin, "%s", equations.sigma_guess.text) end
  method.smooth = problem.case.smooth_data
  if method.smooth == nil then method.smooth = method.regularization ~= nil end
  method.is_linear = faces.is_linear(method.reconstruction)
  method.variables = scheme.variables or equations.prefers_primitive and not method.is_linear and "primitive" or "conserved"
  if method.variables == "characteristic" and not equations.waves then
    errors.fail(origins.variables, "characteristic variables need eigenvectors, which these equations do not have")
  end
  if problem.gas.prandtl and problem.gas.mu == 0 and not method.subgrid then
    errors.fail(problem.gas_origins.prandtl, "'prandtl' has no effect without 'mu'")
  end
  return errors.frozen(method, "the method")
end
