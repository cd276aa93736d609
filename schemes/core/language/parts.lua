-- Turns a name, a configured part or a user's function into the thing that a scheme uses.
local compiler = require "compiler"
local catalog = require "core.language.catalog"
local schema = require "core.language.schema"
local errors = compiler.errors
local sandbox = compiler.sandbox
local parts = {}

local Part = {}

local function copy(record)
  local result = {}
  for key, value in pairs(record) do result[key] = value end
  return result
end

-- Calling a part with a table configures a copy of it.
function Part.__call(part, options)
  local configured = copy(part)
  configured.origin = errors.locate(errors.here(), part.name)
  if type(options) == "function" and part.items then options = { options } end
  if type(options) ~= "table" then errors.fail(configured.origin, "%s takes a table of settings", part.name) end
  configured.given = copy(part.given)
  for key, value in pairs(options) do configured.given[key] = value end
  return setmetatable(configured, Part)
end

---Declares a part. `build(settings, setup, origins)` returns what a plain function would be.
---The items of its table go to the option named by `items`.
---@param definition { options?: table, items?: string, build: function }
function parts.define(definition)
  definition.given = {}
  return setmetatable(definition, Part)
end

local loaded = {}

local function load_part(kind, name)
  local path = catalog.shipped("schemes/parts/" .. kind, name)
  if path and not loaded[path] then
    local value = sandbox.run(path)
    local part = type(value) == "function" and parts.define { build = function() return value end } or value
    part.kind = kind
    part.name = name
    loaded[path] = part
  end
  return loaded[path]
end

---Makes each shipped part a global of its file's name.
function parts.publish()
  for _, kind in ipairs(catalog.kinds()) do
    for _, name in ipairs(catalog.names("schemes/parts/" .. kind)) do
      sandbox.lazy[name] = function() return load_part(kind, name) end
    end
  end
end

local function gather_items(part)
  local given = {}
  for key, value in pairs(part.given) do
    if math.type(key) == "integer" and part.items then
      given[part.items] = given[part.items] or {}
      given[part.items][key] = value
    else
      given[key] = value
    end
  end
  return given
end

---What was built, in order: `kind`, `name` and `options` as pairs of texts.
parts.chosen = {}

local function record(kind, name, settings)
  local options = {}
  for key, value in pairs(settings) do
    if type(value) == "table" and type(value[1]) == "number" then value = table.concat(value, " ") end
    if type(value) ~= "table" and type(value) ~= "function" then table.insert(options, { key, tostring(value) }) end
  end
  table.insert(parts.chosen, { kind = kind, name = name, options = options })
end

---A shipped part, for the front end's own use.
---@param kind string
---@param name string
---@param options? table all of them
---@param setup? Setup
---@return function
function parts.plain(kind, name, options, setup) return load_part(kind, name).build(options, setup) end

---@param kind string the folder under schemes/parts/
---@param value string|table|function
---@param setup Setup
---@param origin Origin
function parts.build(kind, value, setup, origin)
  if type(value) == "string" then
    value = load_part(kind, value) or errors.fail(origin, "there is no %s '%s'%s", kind, value,
      errors.suggest(value, catalog.names("schemes/parts/" .. kind)))
  end
  if type(value) == "function" and kind ~= "equations" and kind ~= "eos" and kind ~= "integrator" then
    record(kind, "function", {})
    return value
  end
  if getmetatable(value) ~= Part then
    errors.fail(origin, "'%s' must be a name or a configured part%s", kind,
      errors.suggest("", catalog.names("schemes/parts/" .. kind)))
  end
  if value.kind ~= kind then errors.fail(origin, "'%s' is a part of kind %s, not %s", value.name, value.kind, kind) end
  origin = value.origin and errors.texts[value.origin.file] and value.origin or origin
  local settings, origins = schema.check(gather_items(value), value.options or {}, value.name, origin)
  record(kind, value.name, settings)
  return errors.within(origin, value.build, settings, setup, origins)
end

---Likewise, but nil and "none" give nil.
---@param kind string
---@param value? string|table|function
---@param setup Setup
---@param origin Origin
function parts.optional(kind, value, setup, origin)
  if value and value ~= "none" then return parts.build(kind, value, setup, origin) end
end

return parts
