-- Resolves a case into the flow to be computed, whatever the scheme.
local compiler = require "compiler"
local add_scalar = require "core.physics.scalars"
local boundaries = require "core.space.boundaries"
local forms = require "core.language.forms"
local make_grid = require "core.space.grid"
local make_precision = require "core.physics.precision"
local make_units = require "core.physics.units"
local parts = require "core.language.parts"
local schema = require "core.language.schema"
local setup_of = require "core.language.setup"
local states = require "core.physics.states"
local errors = compiler.errors
local program = compiler.program

---It is read-only.
---@class Problem
---@field case table its settings
---@field origins table<string, Origin> of those
---@field grid Grid
---@field sides table[] the boundaries, as the case gives them
---@field gas table
---@field gas_origins table<string, Origin>
---@field equations Equations
---@field source? function
---@field precision Precision
---@field units Units
---@field state Field

local function resolve_gas(problem, origin)
  local setup = setup_of(problem)
  local gas, origins = schema.check(problem.case.gas, forms.keys.gas, "gas", origin)
  problem.gas = gas
  problem.gas_origins = origins
  problem.equations = parts.build("equations", problem.case.equations, setup, problem.origins.equations or origin)
  for _, name in ipairs(problem.case.scalars) do add_scalar(problem.equations, name) end
  for name, range in pairs(problem.case.bounds) do
    if not problem.equations.carried[name] then
      errors.fail(errors.locate(problem.origins.bounds, name), "'%s' is not a scalar that the flow carries%s", name,
        errors.suggest(name, problem.equations.carried))
    end
    problem.equations.ranges[name] = range or problem.equations.ranges[name]
  end
  for _, key in ipairs { "mu", "bulk" } do
    if type(gas[key]) ~= "number" then gas[key] = parts.build("viscosity", gas[key], setup, origins[key]) end
  end
  if gas.prandtl and not problem.equations.heat_capacity then
    errors.fail(origins.prandtl, "'prandtl' needs a temperature, which these equations do not define")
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

---@param form table a case
---@param precision "double"|"single"|"half"
---@return Problem
return function(form, precision)
  local case, origins = forms.check(form)
  check_case(case, origins, form.origin)
  local sides, periodic = boundaries.read(case.boundary, #case.domain, origins.boundary)
  local problem = { case = case, origins = origins, sides = sides, grid = make_grid(periodic) }
  resolve_gas(problem, origins.gas or form.origin)
  states.use(problem.grid, problem.equations)
  problem.state = program.field("state", #problem.equations.names, true)
  problem.precision = make_precision(problem, precision)
  problem.units = make_units(problem)
  problem.source = parts.optional("source", case.source, setup_of(problem), origins.source)
  return errors.frozen(problem, "the problem")
end
