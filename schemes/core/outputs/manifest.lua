-- Puts the manifest together. support/manifest.h declares its keys, and the driver holds it to that.
local compiler = require "compiler"
local catalog = require "core.language.catalog"
local forms = require "core.language.forms"
local gridded = require "core.data.gridded"
local param = require "core.language.param"
local parts = require "core.language.parts"
local schema = require "core.language.schema"
local signals = require "core.language.signals"
local errors = compiler.errors
local sandbox = compiler.sandbox

local RUN_SETTINGS =
  { "t_end", "steps", "dt", "max_dt", "output_every", "checkpoint_every", "history_every", "wall_time", "steady" }

-- Keys of a case that say how its flow is computed, and not what it is.
local OF_THE_METHOD =
  { cfl = true, dt = true, jump_width = true, smoothing = true, smooth_data = true, cell_averages = true }

-- The numbers of the gas and the params, as pairs of texts.
local function given_values(gas, params)
  local given = {}
  for _, values in ipairs { gas, params } do
    for key, value in pairs(values) do
      value = compiler.params.known(value) or value
      local shadowed = values ~= params and params[key] ~= nil
      local is_shown = type(value) ~= "table" and type(value) ~= "function" and key ~= "eos"
      if is_shown and not (shadowed and params[key] == value) then
        table.insert(given, { shadowed and "gas." .. key or key, tostring(value) })
      end
    end
  end
  return given
end

-- What has to agree for a restart, as texts by name.
local function identity(manifest, equations)
  local facts = { case = manifest.case_name, variables = manifest.variables }
  facts.components = table.concat(equations.names, " ")
  facts.regularization = "none"
  facts.subgrid = "none"
  facts.source = "none"
  local function add(list, group)
    for _, pair in ipairs(list) do
      local name = facts[pair[1]] and group .. "." .. pair[1] or pair[1]
      facts[name] = tonumber(pair[2]) and ("%.14g"):format(pair[2]) or pair[2]
    end
  end
  facts.geometry = manifest.geometry
  for name, hash in pairs(gridded.hashes) do
    facts[name] = "numbers with the hash " .. hash
  end
  add(manifest.given, "param")
  -- A restart may take steps of another length.
  local lasting = {}
  for _, part in ipairs(parts.chosen) do
    if not part.kind:find("step_control") then table.insert(lasting, part) end
  end
  for _, part in ipairs(lasting) do
    add(part.options, part.name)
  end
  for _, part in ipairs(lasting) do
    facts[part.kind] = part.name
  end
  return facts
end

-- A release may revise a shipped scheme, and with it these facts.
local function revisable_facts(manifest, traced)
  local names = {}
  local shipped = catalog.shipped("schemes", manifest.scheme_name)
  if not shipped or shipped ~= traced.scheme_form.path then return names end
  for n = traced.parts_of_case + 1, #parts.chosen do
    local part = parts.chosen[n]
    table.insert(names, part.kind)
    for _, option in ipairs(part.options) do
      local qualified = part.name .. "." .. option[1]
      table.insert(names, manifest.identity[qualified] and qualified or option[1])
    end
  end
  return names
end

-- Fingerprints can be compared only if the same library traced them.
local function library_stamp(version)
  local texts = { version }
  for _, path in ipairs(sandbox.loaded) do
    local name = path:match("/schemes/core/(.*)")
    if name and not errors.is_users("@" .. path) then texts[name] = errors.texts[path] end
  end
  return compiler.inspect.fingerprint(texts)
end

-- For figures of a scheme that has no file, and so no name.
local function label_of_parts()
  local names = {}
  for _, part in ipairs(parts.chosen) do
    local is_shown = part.kind == "reconstruction" or part.kind == "flux" or part.kind == "regularization"
    local is_unnamed = part.name == "function" or part.name == part.kind
    if is_shown then table.insert(names, is_unnamed and "own " .. part.kind or part.name) end
  end
  return table.concat(names, " + ")
end

local function add_texts(manifest, case_form, scheme_form)
  manifest.case_name = case_form.name
  manifest.case_text = errors.texts[case_form.path] or ""
  manifest.scheme_name = scheme_form.name or "own"
  manifest.scheme_label = scheme_form.name or label_of_parts()
  manifest.scheme_text = errors.texts[scheme_form.origin.file] or ""
  manifest.scheme_origin = errors.describe(scheme_form.origin)
  manifest.loaded = {}
  for _, path in ipairs(sandbox.loaded) do
    if errors.is_users("@" .. path) and path ~= case_form.path and path ~= scheme_form.path then
      manifest.loaded[path] = errors.texts[path]
    end
  end
end

local function reference_settings(problem)
  local settings = {}
  for name, value in pairs(problem.case.reference and problem.case.reference.params or {}) do
    if param.values[name] == nil then
      local origin = errors.locate(problem.origins.reference, name)
      errors.fail(origin, "the case has no param '%s'%s", name, errors.suggest(name, param.values))
    end
    table.insert(settings, ("%s=%s"):format(name, value))
  end
  return settings
end

local function add_case(manifest, problem, method)
  local case = problem.case
  for _, key in ipairs { "domain", "cells", "zoom", "geometry" } do
    manifest[key] = case[key]
  end
  manifest.settings = { cfl = not case.dt and method.cfl or nil }
  for _, key in ipairs(RUN_SETTINGS) do
    manifest.settings[key] = case[key]
  end
  manifest.reference_cells = case.reference and case.reference.cells or 0
  manifest.reference_settings = reference_settings(problem)
  manifest.reference_scheme = problem.equations.waves and forms.keys.reference.scheme[2] or "weno5_rusanov"
  if case.reference then
    manifest.reference_scheme = catalog.find(case.reference.scheme, { "schemes" }, "scheme", problem.origins.reference)
  end
  manifest.equations = #problem.equations.names
  manifest.given = given_values(problem.gas, param.values)
end

local function add_overrides(manifest, overrides, left_by_case)
  manifest.overrides = {}
  manifest.unused_overrides = schema.unused_overrides()
  manifest.method_overrides = {}
  for key in pairs(overrides) do
    if left_by_case[key] or OF_THE_METHOD[key:match("[^.]*$")] then table.insert(manifest.method_overrides, key) end
  end
end

local function means_of(averages)
  local means = { formula = "what is averaged", fields = {}, list = averages and averages.list or {} }
  for n, field in ipairs(averages and averages.storage or {}) do
    means.fields[n] = field.name
  end
  return means
end

---@class Traced what the other modules have found
---@field case_form table
---@field scheme_form table
---@field left_by_case table<string, any> the overrides that the case did not take
---@field parts_of_case integer how many of the chosen parts are the case's; the scheme's follow
---@field start Start
---@field shared_start string
---@field outputs Outputs
---@field stages integer
---@field step_causes string[]
---@field averages? Averages
---@field gradient? table
---@field fingerprints table<string, string>

---@param request table
---@param problem Problem
---@param method Method
---@param traced Traced
---@return table
return function(request, problem, method, traced)
  local file = traced.start.file
  local manifest = {
    backend = request.backend,
    precision = request.precision,
    library = library_stamp(request.version),
    parts = parts.chosen,
    variables = method.variables,
    safeguard = method.safeguard,
    stages = traced.stages,
    params = compiler.params.values,
    fixed_params = errors.names(compiler.params.settled),
    fingerprints = traced.fingerprints,
    means = means_of(traced.averages),
    step_causes = traced.step_causes,
    gradient = traced.gradient or {},
    initial_origin = traced.start.origin,
    shared_start = traced.shared_start,
    eos = problem.equations.eos or "",
    load_datasets = file and problem.equations.primitives or {},
    load_file = file and (file:find("^/") and file or request.folder .. "/" .. file) or "",
  }
  for key, names in pairs(traced.outputs) do
    manifest[key] = names
  end
  for _, key in ipairs { "values", "reports", "results", "notices", "warnings", "refusals", "verdicts" } do
    manifest[key] = signals.declared[key]
  end
  add_texts(manifest, traced.case_form, traced.scheme_form)
  add_case(manifest, problem, method)
  add_overrides(manifest, request.overrides, traced.left_by_case)
  manifest.identity = identity(manifest, problem.equations)
  manifest.revisable_facts = revisable_facts(manifest, traced)
  return manifest
end
