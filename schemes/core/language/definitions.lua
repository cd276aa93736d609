-- The keys of cases and schemes, and the options of the shipped parts, as classes for the Lua language server.
local catalog = require "core.language.catalog"
local forms = require "core.language.forms"
local parts = require "core.language.parts"
local schema = require "core.language.schema"

local function type_of(spec) return spec.lua or spec[1].lua or "any" end

local function field_of(key, spec)
  local default = spec[2]
  local line = ("---@field %s%s %s"):format(key, rawequal(default, schema.REQUIRED) and "" or "?", type_of(spec))
  if default == nil or type(default) == "table" then return line end
  return ("%s # %s"):format(line, default)
end

local function add_class(lines, name, keys, skipped)
  table.insert(lines, "---@class " .. name)
  for key, spec in pairs(keys) do
    if key ~= skipped then table.insert(lines, field_of(key, spec)) end
  end
end

local function add_part(lines, kind, name)
  local options, items = parts.options_of(kind, name)
  local class = name .. ".Options"
  local given = class
  table.insert(lines, "")
  add_class(lines, class, options, items)
  if items then
    local item = type_of(options[items]):gsub("%[%]$", "")
    table.insert(lines, "---@field [integer] " .. item)
    -- A function may stand without its braces.
    if item:find("fun") then given = class .. "|" .. item end
  end
  table.insert(lines, "")
  table.insert(lines, ("---@type Part<%s>"):format(given))
  table.insert(lines, name .. " = nil")
end

---@return { forms: string, parts: string }
return function()
  local of_forms = {}
  local of_parts = {}
  for kind in pairs(forms.keys) do
    add_class(of_forms, (kind:gsub("^%l", string.upper)), forms.keys_of(kind))
    table.insert(of_forms, "")
  end
  for _, kind in ipairs(catalog.kinds()) do
    table.insert(of_parts, "\n-- Parts: " .. kind)
    for _, name in ipairs(catalog.names("schemes/parts/" .. kind)) do
      add_part(of_parts, kind, name)
    end
  end
  return { forms = table.concat(of_forms, "\n") .. "\n", parts = table.concat(of_parts, "\n") .. "\n" }
end
