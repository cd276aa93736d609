-- Resolves a case and a scheme into the parts that the program is built from, refusing what cannot work together.
local compiler = require "compiler"
local boundaries, forms, make_grid = require "core.space.boundaries", require "core.language.forms", require "core.space.grid"
local parts, schema, states = require "core.language.parts", require "core.language.schema", require "core.physics.states"
local add_scalar, make_precision, make_units = require "core.physics.scalars", require "core.physics.precision", require "core.physics.units"
local faces = require "core.space.faces"
local errors, program = compiler.errors, compiler.program

---@class Setup
---@field request table what the command asked for
---@field manifest table what the runtime is told
---@field case table
---@field gas table
---@field scheme table
---@field origins table<string, Origin> of the case's keys
---@field grid Grid
---@field sides table[]
---@field equations Equations
---@field state Field
---@field next_state Field
---@field sigma? Sigma
---@field precision Precision
---@field units Units
---@field smooth boolean the scheme is given data that are smooth on the grid

local function add_channels(setup)
  local manifest = setup.manifest
  ---A number that can change without compiling again.
  function setup.runtime_value(name, value)
    manifest.values[name] = value
    return program.scalar(name)
  end
  ---A scalar for the summary and the history.
  function setup.report(name)
    table.insert(manifest.reports, name)
    return program.scalar(name)
  end
  ---A scalar for the summary alone.
  function setup.result(name)
    table.insert(manifest.results, name)
    return program.scalar(name)
  end
  -- Scalars that, if positive, make the runtime print a message: as a note, a warning or an error.
  -- The value takes the place of {} in it.
  for _, kind in ipairs { "notice", "warning", "refusal" } do
    manifest[kind .. "s"] = {}
    setup[kind] = function(name, message)
      manifest[kind .. "s"][name] = message
      return program.scalar(name)
    end
  end
  ---Adds statements to the procedure `prepare`, which runs once the state is there, after a restart too.
  setup.preparations = {}
  function setup.at_start(body) table.insert(setup.preparations, body) end
  ---A warning that is known before the run.
  function setup.warn(origin, format, ...)
    local raised = setup.warning("caution_" .. #setup.preparations, errors.describe(origin) .. ": " .. format:format(...))
    setup.at_start(function() program.assign(raised, 1) end)
  end
end

local function resolve_gas(setup, origin)
  local gas, origins = schema.check(setup.case.gas, forms.keys.gas, "gas", origin)
  setup.gas, setup.gas_origins = gas, origins
  setup.equations = parts.build("equations", setup.case.equations, setup, setup.origins.equations or origin)
  for _, name in ipairs(setup.case.scalars) do add_scalar(setup.equations, name) end
  for name, range in pairs(setup.case.bounds) do
    if not setup.equations.carried[name] then
      errors.fail(errors.locate(setup.origins.bounds, name), "'%s' is not a scalar that the flow carries%s", name,
        errors.suggest(name, setup.equations.carried))
    end
    setup.equations.ranges[name] = range or setup.equations.ranges[name]
  end
  for _, key in ipairs { "mu", "bulk" } do
    if type(gas[key]) ~= "number" then gas[key] = parts.build("viscosity", gas[key], setup, origins[key]) end
  end
  if gas.prandtl and not setup.equations.heat_capacity then
    errors.fail(origins.prandtl, "'prandtl' needs a temperature, which these equations do not define")
  end
end

local function optional_part(setup, kind, value, origin)
  if value and value ~= "none" then return parts.build(kind, value, setup, origin) end
end

local function resolve_scheme(setup, form)
  local scheme, origins = forms.check(form)
  local function build(kind) return optional_part(setup, kind, scheme[kind], origins[kind] or form.origin) end
  setup.scheme, setup.scheme_origins = scheme, origins
  if scheme.dimension and scheme.dimension ~= setup.grid.dimension then
    errors.fail(origins.dimension, "the scheme is for %dD, but the case is %dD", scheme.dimension, setup.grid.dimension)
  end
  setup.robust_flux = parts.plain("flux", "rusanov")
  for _, kind in ipairs { "reconstruction", "flux", "integrator" } do
    setup[kind] = parts.build(kind, scheme[kind], setup, origins[kind] or form.origin)
  end
  setup.subgrid, setup.regularization = build("subgrid"), build("regularization")
  if type(setup.regularization) == "function" then setup.regularization = { formula = setup.regularization } end
  setup.smooth = setup.case.smooth_data
  if setup.smooth == nil then setup.smooth = setup.regularization ~= nil end
  setup.is_linear = setup.equations.prefers_primitive and faces.is_linear(setup)
  setup.variables = scheme.variables
    or setup.equations.prefers_primitive and not setup.is_linear and "primitive" or "conserved"
  if setup.variables == "characteristic" and not setup.equations.waves then
    errors.fail(origins.variables, "characteristic variables need eigenvectors, which these equations do not have")
  end
  if setup.gas.prandtl and setup.gas.mu == 0 and not setup.subgrid then
    errors.fail(setup.gas_origins.prandtl, "'prandtl' has no effect without 'mu'")
  end
end

local function check_case(case, origins, origin)
  if #case.cells ~= #case.domain then
    errors.fail(origins.cells, "'cells' has %d entries, but 'domain' has %d", #case.cells, #case.domain)
  end
  if not case.t_end and not case.steps then errors.fail(origin, "a case needs 't_end' or 'steps'") end
  if case.dt and case.cfl then
    -- An option on the command line outranks the other key in the file.
    local from_file = errors.texts[origins.dt.file] ~= nil
    if from_file == (errors.texts[origins.cfl.file] ~= nil) then
      errors.fail(origins.cfl, "'cfl' has no effect with the fixed step 'dt'; give only one")
    end
    case[from_file and "dt" or "cfl"] = nil
  end
  if case.dt and case.max_dt then errors.fail(origins.max_dt, "'max_dt' has no effect with the fixed step 'dt'; give only one") end
  if #case.zoom > 0 and #case.domain > 1 then errors.fail(origins.zoom, "'zoom' windows are for 1D cases") end
  if case.reference then
    case.reference = schema.check(case.reference, forms.keys.reference, "reference", origins.reference, true)
  end
end

---@param request table
---@param case_form table
---@param find_scheme fun(named: string|table, origin: Origin): table
---@return Setup
return function(request, case_form, find_scheme)
  local case, origins = forms.check(case_form)
  check_case(case, origins, case_form.origin)
  local setup = {
    request = request, case = case, origins = origins, fusion = math.tointeger(request.fusion),
    manifest = { values = {}, reports = {}, results = {}, fields = {}, measured = {}, exact = {}, positive = {}, history = {} },
  }
  add_channels(setup)
  local periodic
  setup.sides, periodic = boundaries.read(case.boundary, #case.domain, origins.boundary)
  setup.grid = make_grid(periodic)
  for _, name in ipairs { "dt", "cfl", "rate", "invalid", "attempt", "reporting", "smoothing_passes" } do program.scalar(name) end
  states.use(setup)
  resolve_gas(setup, origins.gas or case_form.origin)
  setup.precision, setup.units = make_precision(setup), make_units(setup)
  setup.source = optional_part(setup, "source", case.source, origins.source)
  -- What the scheme takes from the command line does not change the problem, so a reference run leaves it out.
  local open = schema.unused_overrides()
  resolve_scheme(setup, find_scheme(case.scheme, origins.scheme or case_form.origin))
  setup.scheme_overrides = errors.names(open)
  setup.state = program.field("state", #setup.equations.names, true)
  setup.next_state = program.field("next_state", #setup.equations.names)
  return setup
end
