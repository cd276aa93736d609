-- Checks a table of settings against what may be in it, and lets `--set` override its scalars.
local compiler = require "compiler"
local errors = compiler.errors
local schema = {}

---@class Type
---@field about string completes "must be ..."
---@field accept fun(value: any): any the value to use, or nil
---@field lua? string its name for the Lua language server
---@field scalar? boolean `--set` can give it

local function finite(value)
  value = compiler.params.settle(value)
  return type(value) == "number" and math.abs(value) < math.huge and value
end

---@param about string
---@param test fun(value: number): boolean
---@return Type
function schema.number_that(about, test)
  local function accept(value)
    value = finite(value)
    return value and test(value) and value or nil
  end
  return { about = about, lua = "number", scalar = true, accept = accept }
end

---@param least integer
---@param most? integer
---@return Type
function schema.whole(least, most)
  local about = ("a whole number, at least %d"):format(least)
  if most then about = ("a whole number from %d to %d"):format(least, most) end
  return {
    about = about,
    lua = "integer",
    scalar = true,
    accept = function(value)
      local whole = finite(value) and math.tointeger(finite(value))
      return whole and whole >= least and whole <= (most or 2 ^ 53) and whole or nil
    end,
  }
end

---@param about string
---@param ... string Lua types
---@return Type
function schema.of(about, ...)
  local kinds = {}
  for _, kind in ipairs { ... } do
    kinds[kind] = true
  end
  return {
    about = about,
    lua = table.concat({ ... }, "|"),
    scalar = kinds.string or kinds.boolean,
    accept = function(value)
      if kinds[type(value)] then return value end
    end,
  }
end

---@param ... string
---@return Type
function schema.choice(...)
  local names = { ... }
  return {
    about = "one of " .. table.concat(names, ", "),
    scalar = true,
    names = names,
    lua = ('"%s"'):format(table.concat(names, '"|"')),
    accept = function(value)
      for _, name in ipairs(names) do
        if rawequal(name, value) then return value end
      end
    end,
  }
end

---@param a Type
---@param b Type
---@return Type
function schema.either(a, b)
  return {
    about = a.about .. ", or " .. b.about,
    lua = ("%s|%s"):format(a.lua or "table", b.lua or "table"),
    scalar = a.scalar or b.scalar,
    accept = function(value)
      local accepted = a.accept(value)
      if accepted == nil then return b.accept(value) end
      return accepted
    end,
  }
end

---A number of that type, or a symbol; a param stays one.
---@param kind Type
---@return Type
function schema.or_formula(kind)
  return {
    about = kind.about .. ", or a formula",
    lua = kind.lua,
    accept = function(value)
      if type(value) ~= "userdata" then return kind.accept(value) end
      local known = compiler.params.known(value)
      return (not known or kind.accept(known)) and value or nil
    end,
  }
end

---A number of that type. A param that is to be differentiated stays a symbol.
---@param kind Type
---@return Type
function schema.smooth(kind)
  local function accept(value)
    if not compiler.params.is_wanted(value) then return kind.accept(value) end
    return kind.accept(compiler.params.known(value)) and value or nil
  end
  return { about = kind.about, lua = kind.lua, scalar = true, accept = accept }
end

---@param item Type
---@param about string
---@param least? integer
---@param most? integer
---@return Type
function schema.list(item, about, least, most)
  return {
    about = about,
    lua = (item.lua or "table") .. "[]",
    accept = function(list)
      if type(list) ~= "table" or #list < (least or 0) or #list > (most or math.huge) then return nil end
      local accepted = {}
      for key, value in pairs(list) do
        if math.type(key) ~= "integer" or key < 1 or key > #list or item.accept(value) == nil then return nil end
        accepted[key] = item.accept(value)
      end
      return #accepted == #list and accepted or nil
    end,
  }
end

schema.name = {
  about = "a name of letters, digits and underscores",
  lua = "string",
  accept = function(value) return type(value) == "string" and value:match("^[%a_][%w_]*$") or nil end,
}

---A table from names to items.
---@param item Type
---@param about string
---@return Type
function schema.map(item, about)
  return {
    about = about,
    lua = ("table<string, %s>"):format(item.lua or "table"),
    accept = function(map)
      if type(map) ~= "table" then return nil end
      local accepted = {}
      for key, value in pairs(map) do
        accepted[key] = item.accept(value)
        if not schema.name.accept(key) or accepted[key] == nil then return nil end
      end
      return accepted
    end,
  }
end

schema.number = schema.number_that("a number", function() return true end)
schema.positive = schema.number_that("a positive number", function(value) return value > 0 end)
schema.nonnegative = schema.number_that("a number, at least 0", function(value) return value >= 0 end)
schema.above_one = schema.number_that("a number above 1", function(value) return value > 1 end)
schema.at_least_one = schema.number_that("a number, at least 1", function(value) return value >= 1 end)
schema.share = schema.number_that("above 0, and at most 1", function(value) return value > 0 and value <= 1 end)
schema.never = {
  about = "false",
  lua = "false",
  accept = function(value)
    if value == false then return value end
  end,
}
schema.duration = {
  about = "a positive number of seconds, or a time such as 1:30:00 or 2-12:00:00",
  lua = "number|string",
  scalar = true,
  accept = function(value)
    local seconds = type(value) == "string" and compiler.typed.seconds(value) or value
    return schema.positive.accept(seconds)
  end,
}
schema.boolean = schema.of("true or false", "boolean")
schema.callback = schema.of("a function", "function")
schema.table = schema.of("a table", "table")
schema.part = schema.of("a name, a configured part or a function", "string", "table", "function")

---Stands in for a default where a key has to be given.
schema.REQUIRED = {}

local overrides = {}
local used = {}
local offered = {}
local claimed = {}

---@param given table<string, string> the texts after `--set KEY=`
function schema.set_overrides(given) overrides = given end

local TRUTHS = { ["true"] = true, yes = true, on = true, ["false"] = false, no = false, off = false }

-- A text stays a text only for a key that takes nothing else that it could mean.
local function parse(text, kind)
  local meant = TRUTHS[text:lower()]
  if meant == nil then meant = tonumber(text) or compiler.typed.number(text) end
  if meant == nil or kind.accept(meant) == nil and kind.accept(text) ~= nil then return text end
  return meant
end

---@param value any
---@return string
function schema.show(value)
  if type(value) == "string" then return ("the text '%s'"):format(value) end
  if type(value) == "table" then return "the table given" end
  if type(value) == "function" then return "a function" end
  return type(value) == "userdata" and "a symbol" or tostring(value)
end

local function accept(kind, key, value, origin)
  local accepted = kind.accept(value)
  if accepted ~= nil then return accepted end
  local hint = kind.names and errors.suggest(value, kind.names):match("^; did.*") or ""
  if type(value) == "string" and value:find("^%-?%d*,%d+$") then hint = "; write a decimal point, not a comma" end
  errors.fail(origin, "'%s' must be %s, not %s%s", key, kind.about, schema.show(value), hint)
end

---The value that `--set` gives for a key, and that option as an origin; or nil.
---@param key string
---@param kind Type
---@param group? string lets the key also be spelt GROUP.KEY; a key of no group claims the plain name for itself
function schema.override(key, kind, group)
  if not kind.scalar then return nil end
  offered[key] = true
  claimed[key] = claimed[key] or not group
  for _, name in ipairs(group and { group .. "." .. key, not claimed[key] and key or nil } or { key }) do
    if overrides[name] then
      used[name] = true
      local origin = { file = ("--set %s=%s"):format(name, overrides[name]) }
      return accept(kind, key, parse(overrides[name], kind), origin), origin
    end
  end
end

---@param given table
---@param keys table<string, table> for each key, `{ type, default }`
---@param what string names the table in messages
---@param origin Origin
---@param fixed? boolean `--set` does not reach this table
---@return table settings
---@return table<string, Origin> origins of the keys that were given
function schema.check(given, keys, what, origin, fixed)
  if type(given) ~= "table" then
    errors.fail(origin, "%s takes a table of settings, not %s", what, schema.show(given))
  end
  local settings = {}
  local origins = {}
  for key, value in pairs(given) do
    origins[key] = errors.locate(origin, key)
    if not keys[key] then
      errors.fail(origins[key], "unknown key '%s' in %s%s", key, what, errors.suggest(key, keys))
    end
    settings[key] = accept(keys[key][1], key, value, origins[key])
  end
  for key, spec in pairs(keys) do
    if not fixed then
      local value, from = schema.override(key, spec[1], what)
      if from then
        settings[key], origins[key] = value, from
      end
    end
    if settings[key] == nil then settings[key] = spec[2] end
    if rawequal(settings[key], schema.REQUIRED) then
      errors.fail(origin, "%s needs '%s': %s", what, key, spec[1].about)
    end
  end
  return settings, origins
end

---For each override that nothing took, the message that refuses it.
---@return table<string, string>
function schema.unused_overrides()
  local unused = {}
  for key, text in pairs(overrides) do
    if not used[key] then
      unused[key] = ("--set %s=%s: this case and scheme have no setting '%s'%s"):format(
        key,
        text,
        key,
        errors.suggest(key, offered)
      )
    end
  end
  return unused
end

return schema
