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
  for key, value in pairs(record) do
    result[key] = value
  end
  return result
end

-- Calling a part with a table configures a copy of it.
function Part.__call(part, options)
  local configured = copy(part)
  configured.origin = errors.locate(errors.here(), part.name or "{")
  if type(options) == "function" and part.items then options = { options } end
  if type(options) ~= "table" then
    errors.fail(configured.origin, "%s takes a table of settings", part.name or "a part")
  end
  configured.given = copy(part.given)
  for key, value in pairs(options) do
    configured.given[key] = value
  end
  return setmetatable(configured, Part)
end

local INFERRED = {
  number = schema.smooth(schema.number),
  boolean = schema.boolean,
  string = schema.of("a text", "string"),
  ["function"] = schema.callback,
}
local DEFINITION = {
  options = { schema.table, {} },
  items = { schema.name },
  name = { schema.name },
  build = { schema.callback, schema.REQUIRED },
}

---Declares a part. `build(settings, setup, origins)` returns what a plain function would be, or another part.
---An option is a default, or `{ type, default }`. The items of its table go to the option named by `items`.
---@param given { options?: table, items?: string, name?: string, build: function }
function parts.define(given)
  local origin = errors.locate(errors.here(), "define")
  local definition = schema.check(given, DEFINITION, "parts.define", origin, true)
  definition.options = copy(definition.options)
  for key, option in pairs(definition.options) do
    option = compiler.params.settle(option)
    definition.options[key] = INFERRED[type(option)] and { INFERRED[type(option)], option } or option
    local kind = type(definition.options[key]) == "table" and definition.options[key][1]
    if type(kind) ~= "table" or not kind.accept then
      errors.fail(
        errors.locate(origin, key),
        "the option '%s' must be its default, or a type and that, as in { parts.positive, 1 }",
        key
      )
    end
  end
  definition.given = {}
  definition.origin = origin
  return setmetatable(definition, Part)
end

local loaded = {}
-- The paths of the user's parts, by name.
local own = {}

local function load_file(path, kind, name)
  if not loaded[path] then
    local value = sandbox.run(path)
    if type(value) ~= "function" and getmetatable(value) ~= Part then
      errors.fail(
        { file = path, line = 1 },
        "this file must return a function, or a part as in: return parts.define { ... }"
      )
    end
    local part = type(value) == "function" and parts.define { build = function() return value end } or value
    part.kind = kind or part.kind
    part.name = name
    loaded[path] = part
  end
  return loaded[path]
end

local function load_part(kind, name)
  local path = catalog.shipped("schemes/parts/" .. kind, name)
  if path and own[name] then
    errors.fail({ file = own[name].path, line = 1 }, "a shipped part is named '%s' too; rename this file", name)
  end
  if own[name] then return load_file(own[name].path, own[name].kind, name) end
  return path and load_file(path, kind, name)
end

---Makes each shipped part a global of its file's name, and gives users `parts` itself.
function parts.publish()
  for _, kind in ipairs(catalog.kinds()) do
    for _, name in ipairs(catalog.names("schemes/parts/" .. kind)) do
      sandbox.lazy[name] = function() return load_part(kind, name) end
    end
  end
  local published = { define = parts.define }
  for name in ("number positive nonnegative"):gmatch("%S+") do
    published[name] = schema.smooth(schema[name])
  end
  for name in ("whole boolean choice part callback REQUIRED"):gmatch("%S+") do
    published[name] = schema[name]
  end
  sandbox.globals.parts = errors.strict(published, "'parts'")
end

---Likewise those in the folder parts/ beside a user's file, and in its folders of kinds.
---@param path string
function parts.publish_beside(path)
  local folder = (path:match("^(.*/)") or "") .. "parts/"
  local function add(within, kind)
    for _, file in ipairs(sandbox.list(within)) do
      local name = file:match("^([%a_][%w_]*)%.lua$")
      if name then
        own[name] = { path = within .. file, kind = kind }
        sandbox.lazy[name] = sandbox.lazy[name] or function() return load_file(own[name].path, own[name].kind, name) end
      end
    end
  end
  if not errors.is_users("@" .. folder) then return end
  add(folder)
  for _, kind in ipairs(catalog.kinds()) do
    add(folder .. kind .. "/", kind)
  end
end

---A key that is the same each time that one line configures a part in one way.
---@param value any
---@return any
function parts.identify(value)
  if getmetatable(value) ~= Part then return value end
  local texts = { tostring(value.build) }
  for key, option in pairs(value.given) do
    local text = type(option) == "userdata" and compiler.inspect.identify(option) or option
    table.insert(texts, ("%s=%s"):format(key, text))
  end
  return table.concat(texts, " ")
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

local function record(kind, name, settings, is_inner)
  local options = {}
  for key, value in pairs(settings) do
    value = compiler.params.known(value) or value
    if type(value) == "table" and type(value[1]) == "number" then
      value = table.concat(vector(#value, function(n) return compiler.params.known(value[n]) end), " ")
    end
    if type(value) ~= "table" and type(value) ~= "function" then table.insert(options, { key, tostring(value) }) end
  end
  table.insert(parts.chosen, { kind = is_inner and "inner " .. kind or kind, name = name, options = options })
end

---Adds what the part being built has found to what `check` prints of it.
---@param key string
---@param value any
function parts.note(key, value)
  local options = parts.chosen[#parts.chosen].options
  for n = #options, 1, -1 do
    if options[n][1] == key then table.remove(options, n) end
  end
  table.insert(options, { key, tostring(value) })
end

local function known_names(kind)
  local names = catalog.names("schemes/parts/" .. kind)
  for name, file in pairs(own) do
    names[#names + 1] = (file.kind or kind) == kind and name or nil
  end
  return names
end

-- What a user's `build` may return, besides a part, for the kinds that are not just functions.
local HOLDS = { flux = "stencil", reconstruction = "tails", integrator = "a", equations = "names", eos = "internal" }
HOLDS.step_control = "rate"

local function is_built(kind, built)
  if type(built) == "function" then return kind ~= "equations" and kind ~= "eos" and kind ~= "integrator" end
  return type(built) == "table" and (built[HOLDS[kind] or "formula"] or built.equation) ~= nil
end

---A shipped part, for the front end's own use.
---@param kind string
---@param name string
---@param options? table all of them
---@param setup? Setup
---@return function
function parts.plain(kind, name, options, setup) return load_part(kind, name).build(options, setup) end

---@param kind string
---@param name string of a shipped part
---@return table<string, table> for each option, `{ type, default }`
---@return string? items the option that takes the items of its table
function parts.options_of(kind, name) return load_part(kind, name).options, load_part(kind, name).items end

---A name or a part, with further options that its `origin` gives.
---@param kind string
---@param value string|table|function
---@param options table
---@param origin Origin
---@return table? nil if the value is no part
function parts.configure(kind, value, options, origin)
  local part = type(value) == "string" and load_part(kind, value) or value
  return getmetatable(part) == Part and errors.within(origin, part, options) or nil
end

---@param kind string the folder under schemes/parts/
---@param value string|table|function
---@param setup Setup
---@param origin Origin
---@param is_inner? boolean another part uses it
function parts.build(kind, value, setup, origin, is_inner)
  if type(value) == "string" then
    value = load_part(kind, value)
      or errors.fail(origin, "there is no %s '%s'%s", kind, value, errors.suggest(value, known_names(kind)))
  end
  if type(value) == "function" and is_built(kind, value) then
    record(kind, "function", {}, is_inner)
    return value
  end
  if getmetatable(value) ~= Part then
    errors.fail(origin, "'%s' must be a name or a configured part%s", kind, errors.suggest("", known_names(kind)))
  end
  local name = value.name or kind
  if (value.kind or kind) ~= kind then
    errors.fail(origin, "'%s' is a part of kind %s, not %s", name, value.kind, kind)
  end
  local file = value.origin and value.origin.file
  if file and errors.is_users("@" .. file) and errors.texts[file] then origin = value.origin end
  local settings, origins = schema.check(gather_items(value), value.options, name, origin)
  record(kind, name, settings, is_inner)
  local built = errors.within(origin, value.build, settings, setup, origins)
  if getmetatable(built) == Part then return parts.build(kind, built, setup, origin, true) end
  if is_built(kind, built) then return built end
  errors.fail(errors.origin_of(value.build) or origin, "'build' must return a %s, not %s", kind, schema.show(built))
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
