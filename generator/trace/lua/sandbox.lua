-- Loads Lua files where they cannot reach the system, and where an undefined global is an error.
local prelude = ...
local native = prelude.native
local errors = prelude.errors
local symbols = prelude.symbols
local sandbox = {}

local function before(a, b)
  if type(a) ~= type(b) then return type(a) < type(b) end
  return (type(a) == "number" or type(a) == "string") and a < b
end

---Lua's own order changes from run to run, and the generated code would change with it.
function sandbox.pairs(record)
  local meta = getmetatable(record)
  if type(meta) == "table" and meta.__pairs then return meta.__pairs(record) end
  local keys = {}
  local n = 0
  for key in next, record do
    keys[#keys + 1] = key
  end
  table.sort(keys, before)
  return function()
    n = n + 1
    if keys[n] ~= nil then return keys[n], rawget(record, keys[n]) end
  end
end

-- Standard output is for results.
local function print_to_log(...)
  local texts = table.pack(...)
  for n = 1, texts.n do
    texts[n] = tostring(texts[n])
  end
  native.log(table.concat(texts, "\t"))
end

---What every file sees. The front end adds its own names.
sandbox.globals = {
  math = symbols.math,
  pairs = sandbox.pairs,
  vector = prelude.vector,
  where = symbols.where,
  rarely = symbols.rarely,
  less = symbols.less,
  less_equal = symbols.less_equal,
  print = print_to_log,
  True = true,
  False = false,
}
for name in
  ([[assert error getmetatable ipairs next pcall rawequal rawget rawlen rawset select setmetatable string
               table tonumber tostring type utf8 xpcall _VERSION]]):gmatch("%S+")
do
  sandbox.globals[name] = _G[name]
end

---Globals that are made on first use, by name.
---@type table<string, function>
sandbox.lazy = {}

local WITHHELD = { os = true, io = true, package = true, debug = true, coroutine = true, collectgarbage = true }

local function undefined(defined, name)
  if WITHHELD[name] then
    errors.fail(nil, "'%s' is not available: cases and schemes have no access to the system", name)
  end
  local names = {}
  for _, source in ipairs { defined, sandbox.globals, sandbox.lazy } do
    for known in next, source do
      names[known] = true
    end
  end
  errors.fail(nil, "undefined global '%s'%s", name, errors.suggest(name, names))
end

local function folder_of(path) return path:match("^(.*/)") or "" end

local function beside(path, name)
  if type(name) ~= "string" or not name:find("%.lua$") or name:find("^/") or name:find("..", 1, true) then
    errors.fail(nil, "cannot load '%s': only .lua files beside this one, or below it, can be loaded", name)
  end
  return folder_of(path) .. name
end

-- Only the library under schemes/ may ask for this.
local compiler = {
  errors = errors,
  symbols = symbols,
  inspect = prelude.inspect,
  program = prelude.program,
  params = prelude.params,
  data = prelude.data,
  sandbox = sandbox,
  root = prelude.root,
  typed = { number = native.typed_number, seconds = native.typed_seconds },
}
local modules = {}

local found_at = {}

-- A module of the library is found by its own name, so "core.parts" serves for "core.language.parts", and so does the
-- path that it had in an earlier release.
local function in_any_room(path)
  if native.read(path) then return path end
  local core, file = path:match("^(.*/schemes/core/).-([^/]+)$")
  for _, room in ipairs(core and native.list(core) or {}) do
    for _, name in ipairs(native.list(core .. room)) do
      if name == file then return core .. room .. "/" .. file end
    end
  end
  return path
end

local function is_open(file) return sandbox.require("core.open")[file:match("^core/.-([^/]+)%.lua$") or ""] end

---@param name string
---@param from? string the file that asks: a user's finds modules beside it, and the library's under schemes/
---@param shared? table
function sandbox.require(name, from, shared)
  if name == "compiler" and not (from and errors.is_users("@" .. from)) then return compiler end
  local file = tostring(name):gsub("%.lua$", ""):gsub("%.", "/") .. ".lua"
  local path = prelude.root .. "/schemes/" .. file
  local is_own = from and errors.is_users("@" .. from) and not (is_open(file) and not native.read(beside(from, file)))
  if is_own then
    path = beside(from, file)
  else
    found_at[path] = found_at[path] or in_any_room(path)
    path, shared = found_at[path], nil
  end
  if modules[path] == nil then modules[path] = sandbox.run(path, shared) or true end
  return modules[path]
end

-- A file shares its own globals with the files that it loads.
local function environment(path, shared)
  local is_library = not errors.is_users("@" .. path)
  local replaced = is_library and {} or symbols.for_users
  local own = {
    require = function(name) return (sandbox.require(name, path, shared)) end,
    dofile = function(name) return sandbox.run(beside(path, name), shared) end,
  }
  own._G = setmetatable(own, {
    __newindex = shared,
    __index = function(_, name)
      if shared[name] ~= nil then return shared[name] end
      -- The library never replaces a global, so it need not ask twice.
      if is_library then rawset(own, name, sandbox.globals[name]) end
      if sandbox.globals[name] ~= nil then return replaced[name] or sandbox.globals[name] end
      return (sandbox.lazy[name] or undefined)(shared, name)
    end,
  })
  return own
end

---The paths that have been loaded, in order.
sandbox.loaded = {}

---@param path string
---@param shared? table
---@return any ... what the file returns
function sandbox.run(path, shared)
  local text, cause = native.read(path)
  if not text then errors.fail(nil, "cannot read %s: %s", path, cause) end
  if not errors.texts[path] then sandbox.loaded[#sandbox.loaded + 1] = path end
  errors.texts[path] = text
  text = text:gsub("^#", "--")
  local globals = environment(path, shared or {})
  local chunk, problem = load(text, "@" .. path, "t", globals)
  if not chunk then
    local line, message = problem:match(":(%d+): (.*)")
    local is_foreign = problem:find("near '<\\[12]%d%d>'")
    local hint = "; outside texts and comments Lua takes only ASCII, so no ρ and no non-breaking space"
    errors.fail({ file = path, line = tonumber(line) }, "%s%s", message or problem, is_foreign and hint or "")
  end
  -- The core alone is written with symbols in mind, and asks of them on purpose what Lua then answers.
  if path:find(prelude.root .. "/schemes/core/", 1, true) ~= 1 then
    local make = assert(load(prelude.instrument.rewrite(text), "@" .. path, "t", globals))
    chunk = make(symbols.truth, symbols.equal, symbols.key)
  end
  return errors.within(errors.origin_of(chunk), chunk)
end

sandbox.list = native.list

---The text of a Lua file, or nil.
---@param path string
---@return string?
function sandbox.read(path) return path:find("%.lua$") and native.read(path) or nil end

return sandbox
