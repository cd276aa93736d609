-- Resolves a scheme into its parts for one problem, refusing what cannot work together.
local errors = require("compiler").errors
local faces = require "core.faces.faces"
local forms = require "core.language.forms"
local parts = require "core.language.parts"
local regularization = require "core.sigma.regularization"
local schema = require "core.language.schema"
local setup_of = require "core.language.setup"
local signals = require "core.language.signals"
local states = require "core.physics.states"

---How long a scheme's steps are. A part need only give `rate`; the default part stands in for the rest.
---@class StepControl
---@field rate fun(state: table, widths: number[]): number the reciprocal of the step that a cell allows at a `cfl` of 1
---@field shortening? fun(state: table, sigma: number): number multiplies that, once a step has found Σ
---@field measure_start? fun(q: Vector) adds statements that look at the initial state
---@field ramp? fun(steps: number): number the share of its length that a step has, after so many steps
---@field growth? number a step whose Courant number has grown past this times `cfl` is taken again
---@field share_of_direction number of `cfl`, that a wave along one direction may use
---@field describe_stage fun(stage?: Stage): table what a stencil flux is told of its stage

---It is read-only.
---@class Method
---@field origins table<string, Origin> of the scheme's keys
---@field reconstruction? function
---@field tails? number[] if it is compact, the ratios of the two geometric tails of its solve
---@field part fun(kind: string, given: any): function|table builds a part that a stencil flux uses, once
---@field diffusion? fun(q: Vector): Diffusion what the regularization adds to the gas's
---@field is_linear boolean no reconstruction limits the faces: there is none, or it is a sum of weighted cells
---@field has_linear_faces boolean the second of those
---@field variables "conserved"|"primitive"|"characteristic"
---@field flux? function of two sides
---@field stencil? function the flux, if it is one of the cells
---@field takes_sides? boolean and of the reconstruction's two sides as well
---@field robust_flux function what the safeguard falls back on
---@field wall_fluxes { sturdy: function, sharp?: function } those near a body
---@field integrator { a: number[][], b: number[][] }
---@field subgrid? function
---@field regularization? table
---@field symmetric boolean a flow and its mirror image get the same bits
---@field safeguard boolean
---@field cfl number
---@field step_control StepControl
---@field jump_width number in cells
---@field pass_width number the width, in cells, that automatic smoothing gives a jump
---@field along_gradient boolean a cell's size, for a jump, is that along its gradient
---@field smooth boolean it is given data that are smooth on the grid

local function resolve_compact(method, scheme, problem)
  local origin = method.origins.reconstruction
  method.tails = method.reconstruction.tails
  method.reconstruction = method.reconstruction.explicit
  if (scheme.variables or "conserved") ~= "conserved" then
    errors.fail(method.origins.variables, "a compact reconstruction acts on conserved variables")
  end
  if method.stencil then errors.fail(origin, "a compact reconstruction cannot be used with a stencil flux") end
  local barrier = problem.solid and "a body" or problem.equations.differ and "a material interface"
  if barrier then
    errors.fail(
      origin,
      "a compact reconstruction reaches along the whole line, and so through %s; use linear5",
      barrier
    )
  end
  if problem.imbalance then
    errors.fail(origin, "a compact reconstruction cannot hold an 'equilibrium'; use linear5")
  end
end

local function part_builder(setup)
  local built = { flux = {}, reconstruction = {} }
  return function(kind, given)
    if given == nil then errors.fail(nil, "expected a %s: a name, a configured part or a function", kind) end
    local key = parts.identify(given)
    built[kind][key] = built[kind][key] or parts.build(kind, given, setup, errors.here(), true)
    return built[kind][key]
  end
end

local function resolve_faces(method, scheme, origin)
  if type(method.flux) == "table" then
    method.stencil = method.flux.stencil
    method.takes_sides = method.flux.takes_sides
    method.flux = nil
  end
  local needs_sides = method.takes_sides or not method.stencil
  if needs_sides and not method.reconstruction then
    errors.fail(
      method.origins.flux or origin,
      "scheme needs 'reconstruction' with a flux between two sides: %s",
      schema.part.about
    )
  end
  for _, key in ipairs(needs_sides and {} or { "reconstruction", "variables" }) do
    if scheme[key] and scheme[key] ~= "none" then
      errors.fail(method.origins[key], "'%s' has no effect with a stencil flux, which reads the cells themselves", key)
    end
  end
end

-- The scheme's stand where the case gives none, or where the command line names them.
local function resolve_settings(method, scheme, problem)
  for _, key in ipairs { "cfl", "jump_width" } do
    local is_typed = method.origins[key] and not errors.texts[method.origins[key].file]
    method[key] = not is_typed and problem.case[key] or scheme[key]
  end
  method.along_gradient = scheme.widths == "gradient"
  method.pass_width = scheme.jump_width
end

local function with_scheme_keys(scheme, origins)
  local chosen = scheme.step_control
  for key in pairs(forms.step_options()) do
    if scheme[key] then
      chosen = parts.configure("step_control", chosen, { [key] = scheme[key] }, origins[key])
      if not chosen then errors.fail(origins[key], "'%s' has no effect with this 'step_control'", key) end
    end
  end
  return chosen
end

local function resolve_step_control(method, scheme, problem, origin)
  local setup = setup_of(problem, { has_sigma = method.regularization ~= nil })
  local chosen = with_scheme_keys(scheme, method.origins)
  local own = parts.build("step_control", chosen, setup, method.origins.step_control or origin)
  if type(own) == "function" then own = { rate = own } end
  local control = parts.plain("step_control", forms.keys.scheme.step_control[2], {}, setup)
  for key, rule in pairs(own) do
    control[key] = rule
  end
  function control.rate(state, widths) return states.number_from("a step control", own.rate, state, widths) end
  method.step_control = control
end

---@param form table a scheme
---@param problem Problem
---@return Method
return function(form, problem)
  local scheme, origins = forms.check(form)
  local equations = problem.equations
  local setup = setup_of(problem)
  if scheme.dimension and scheme.dimension ~= problem.grid.dimension then
    errors.fail(
      origins.dimension,
      "the scheme is for %dD, but the case is %dD",
      scheme.dimension,
      problem.grid.dimension
    )
  end
  local method = { origins = origins, safeguard = scheme.safeguard, robust_flux = parts.plain("flux", "rusanov") }
  for _, kind in ipairs { "reconstruction", "flux", "integrator", "subgrid", "regularization" } do
    local build = (kind == "flux" or kind == "integrator") and parts.build or parts.optional
    method[kind] = build(kind, scheme[kind], setup, origins[kind] or form.origin)
  end
  method.part = part_builder(setup)
  method.wall_fluxes = { sturdy = parts.plain("flux", "hll") }
  method.wall_fluxes.sharp = not equations.own_flux and parts.plain("flux", "hllc", {}, setup) or nil
  resolve_faces(method, scheme, form.origin)
  if type(method.reconstruction) == "table" then resolve_compact(method, scheme, problem) end
  resolve_settings(method, scheme, problem)
  resolve_step_control(method, scheme, problem, form.origin)
  if type(method.regularization) == "function" then method.regularization = { formula = method.regularization } end
  if method.regularization and equations.is_bare and not equations.takes_sigma then
    errors.fail(
      origins.regularization,
      "Σ is a pressure, and this system has no momentum for it to act on; give it a 'sigma_flux', "
        .. "or choose a scheme such as weno5_rusanov"
    )
  end
  method.diffusion = method.regularization and regularization.diffusion(problem, method.regularization)
  if equations.is_bare and (method.subgrid or method.diffusion) then
    errors.fail(
      origins.subgrid or origins.regularization,
      "a viscosity needs a momentum, which this system does not have"
    )
  end
  local guess = method.regularization and equations.sigma_guess
  if guess then signals.warn(guess.origin, "%s", guess.text) end
  method.smooth = problem.case.smooth_data
  if method.smooth == nil then method.smooth = method.regularization ~= nil end
  method.is_linear = not method.reconstruction or faces.is_linear(method.reconstruction)
  method.has_linear_faces = method.reconstruction ~= nil and method.is_linear
  -- Linear faces do not amplify round-off, as limiters and switches do.
  method.symmetric = scheme.symmetric
  if method.symmetric == nil then method.symmetric = not method.has_linear_faces end
  local needs_primitives = equations.prefers_primitive and not method.is_linear
  method.variables = scheme.variables or needs_primitives and "primitive" or "conserved"
  if method.variables == "characteristic" and not equations.waves then
    errors.fail(origins.variables, "characteristic variables need eigenvectors, which these equations do not have")
  end
  if problem.gas.prandtl and problem.gas.mu == 0 and not method.subgrid then
    errors.fail(problem.gas_origins.prandtl, "'prandtl' has no effect without 'mu'")
  end
  return errors.frozen(method, "the method")
end
