-- Completes the manifest: all that the runtime and the driver are told about a case, beyond its program.
local compiler = require "compiler"
local catalog, forms, parts = require "core.language.catalog", require "core.language.forms", require "core.language.parts"
local fingerprints, schema = require "core.checks.fingerprints", require "core.language.schema"
local errors, sandbox = compiler.errors, compiler.sandbox

-- The numbers of the gas and the params, as pairs of texts.
local function given_values(setup, params)
  local given = {}
  for _, values in ipairs { setup.gas, params } do
    for key, value in pairs(values) do
      local shadowed = values ~= params and params[key] ~= nil
      if type(value) ~= "table" and type(value) ~= "function" and key ~= "eos" and not (shadowed and params[key] == value) then
        table.insert(given, { shadowed and "gas." .. key or key, tostring(value) })
      end
    end
  end
  return given
end

-- What has to agree for a restart, as texts by name.
local function identity(setup)
  local manifest = setup.manifest
  local facts = { case = manifest.case, variables = setup.variables, components = table.concat(setup.equations.names, " ") }
  facts.regularization, facts.subgrid, facts.source = "none", "none", "none"
  local function add(list, group)
    for _, pair in ipairs(list) do
      facts[facts[pair[1]] and group .. "." .. pair[1] or pair[1]] = tonumber(pair[2]) and ("%.14g"):format(pair[2]) or pair[2]
    end
  end
  add(manifest.given, "param")
  for _, part in ipairs(parts.chosen) do add(part.options, part.name) end
  for _, part in ipairs(parts.chosen) do facts[part.kind] = part.name end
  return facts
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

local function add_texts(manifest, case_form, scheme_form)
  manifest.case, manifest.scheme = case_form.name, scheme_form.name or "own"
  manifest.case_text, manifest.scheme_text = errors.texts[case_form.path] or "", errors.texts[scheme_form.origin.file]
  manifest.scheme_origin, manifest.loaded = errors.describe(scheme_form.origin), {}
  for _, path in ipairs(sandbox.loaded) do
    if errors.is_users("@" .. path) and path ~= case_form.path and path ~= scheme_form.path then
      manifest.loaded[path] = errors.texts[path]
    end
  end
end

---@param setup Setup
---@param case_form table
---@param scheme_form table
---@param params table<string, number|string|boolean>
---@return table
return function(setup, case_form, scheme_form, params)
  local manifest, case = setup.manifest, setup.case
  add_texts(manifest, case_form, scheme_form)
  manifest.domain, manifest.cells, manifest.zoom, manifest.reference = case.domain, case.cells, case.zoom, case.reference
  manifest.default_reference = setup.equations.waves and forms.keys.reference.scheme[2] or "weno5_rusanov"
  if case.reference then
    case.reference.scheme = catalog.find(case.reference.scheme, { "schemes" }, "scheme", setup.origins.reference)
  end
  manifest.settings = { cfl = not case.dt and (case.cfl or 0.5) or nil }
  for _, key in ipairs { "t_end", "steps", "dt", "max_dt", "output_every", "checkpoint_every", "history_every", "wall_time" } do
    manifest.settings[key] = case[key]
  end
  manifest.parts, manifest.variables, manifest.safeguard = parts.chosen, setup.variables, setup.scheme.safeguard
  manifest.equations, manifest.given = #setup.equations.names, given_values(setup, params)
  manifest.identity, manifest.fingerprints, manifest.library = identity(setup), fingerprints(setup), library_stamp(setup.request.version)
  manifest.scheme_overrides, manifest.unused_overrides = setup.scheme_overrides, schema.unused_overrides()
  return manifest
end
