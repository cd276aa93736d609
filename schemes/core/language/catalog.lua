-- Finds shipped cases, schemes and parts by their file names.
local compiler = require "compiler"
local errors = compiler.errors
local sandbox = compiler.sandbox
local catalog = {}

---@param folder string below the root
---@return string[]
function catalog.names(folder)
  local names = {}
  for _, file in ipairs(sandbox.list(compiler.root .. "/" .. folder)) do
    names[#names + 1] = file:match("^(.*)%.lua$")
  end
  return names
end

---@param folder string
---@param name string
---@return string? path
function catalog.shipped(folder, name)
  for _, known in ipairs(catalog.names(folder)) do
    if known == name then return ("%s/%s/%s.lua"):format(compiler.root, folder, name) end
  end
end

---@return string[]
function catalog.kinds() return sandbox.list(compiler.root .. "/schemes/parts") end

---A word with a slash or a dot is a path; any other is a shipped name.
---@param word string
---@param folders string[]
---@param what string
---@param origin Origin who named it; a relative path in a file starts beside that file
---@return string path
function catalog.find(word, folders, what, origin)
  if word:find("[/.]") then
    local base = errors.texts[origin.file] and not word:find("^/") and origin.file:match("^(.*/)") or ""
    -- "cases/sod.lua" names the shipped case from any folder.
    local folder, name = word:match("^(%a+)/([%w_]+)%.lua$")
    local listed = folder == folders[1] and not sandbox.read(base .. word)
    return listed and catalog.shipped(folder, name) or base .. word
  end
  local names = {}
  for _, folder in ipairs(folders) do
    local path = catalog.shipped(folder, word)
    if path then return path end
    for _, name in ipairs(catalog.names(folder)) do
      names[name] = true
    end
  end
  if sandbox.read(word .. ".lua") then return word .. ".lua" end
  errors.fail(origin, "there is no %s '%s'%s", what, word, errors.suggest(word, names))
end

---Everything shipped, each with the first line of its file.
---@return table[]
function catalog.list()
  local groups = { { title = "cases", folder = "cases" }, { title = "schemes", folder = "schemes" } }
  for _, kind in ipairs(catalog.kinds()) do
    groups[#groups + 1] = { title = kind, folder = "schemes/parts/" .. kind }
  end
  for _, group in ipairs(groups) do
    group.items = {}
    for n, name in ipairs(catalog.names(group.folder)) do
      local text = sandbox.read(catalog.shipped(group.folder, name))
      group.items[n] = { name = name, about = text:match("^%-%- *([^\n]*)") or "" }
    end
  end
  return groups
end

return catalog
