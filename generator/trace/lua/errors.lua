-- Gives every error the file and line of the user's code that caused it.
local prelude = ...
local errors = {}

---@class Origin
---@field file string
---@field line? integer

---The text of every loaded file, by path.
---@type table<string, string>
errors.texts = {}

-- A tail call leaves no frame, so the files and functions being run are remembered as well.
local fallbacks = {}
local Placed = { __tostring = function(self) return self.message end }

---Whether a chunk is anything but the prelude and the library.
---@param source string
---@return boolean
function errors.is_users(source)
  local path = source:match("^@(.*)")
  for _, library in ipairs { "/schemes/core/", "/schemes/parts/" } do
    if path and path:sub(1, #prelude.root + #library) == prelude.root .. library then return false end
  end
  return path ~= nil
end

---The innermost line of the user's that is running.
---@return Origin
function errors.here()
  for level = 2, 200 do
    local frame = debug.getinfo(level, "Sl")
    if not frame then break end
    if errors.is_users(frame.source) then return { file = frame.source:sub(2), line = frame.currentline } end
  end
  return fallbacks[#fallbacks] or { file = "fluxsmith" }
end

---Where a function of the user's is defined; nil for anything else.
---@return Origin?
function errors.origin_of(value)
  local info = type(value) == "function" and debug.getinfo(value, "S")
  return info and errors.is_users(info.source) and { file = info.source:sub(2), line = info.linedefined } or nil
end

---Calls `action`, blaming `origin` for errors that no line of the user's is running for.
---@param origin Origin?
---@param action function
function errors.within(origin, action, ...)
  fallbacks[#fallbacks + 1] = origin or fallbacks[#fallbacks] or false
  local results = table.pack(action(...))
  fallbacks[#fallbacks] = nil
  return table.unpack(results, 1, results.n)
end

---Narrows an origin to the line that sets `key`, or that calls it. Tables keep no lines, so this reads the text.
---@param origin Origin
---@param key any
---@param value? any prefer a line that gives this very number
---@return Origin
function errors.locate(origin, key, value)
  local pattern = "%f[%w_]" .. tostring(key):gsub("%p", "%%%0") .. "[\"'%]%s]*[={(]%s*([^,;}%s]*)"
  local best = origin.line or 1
  local best_rank = 0
  local number = 0
  for line in ((errors.texts[origin.file] or "") .. "\n"):gmatch("(.-)\n") do
    number = number + 1
    for given in line:gsub("%-%-.*", ""):gmatch(pattern) do
      local rank = 1 + (number >= (origin.line or 1) and 1 or 0) + (value and tonumber(given) == value and 2 or 0)
      if rank > best_rank then
        best, best_rank = number, rank
      end
    end
  end
  return { file = origin.file, line = errors.texts[origin.file] and best or nil }
end

---@param origin Origin
---@return string
function errors.describe(origin)
  return origin.line and ("%s:%d"):format(origin.file, math.max(origin.line, 1)) or origin.file
end

local function placed(origin, message)
  return setmetatable({ message = errors.describe(origin) .. ": " .. message }, Placed)
end

---@param origin Origin? the running line if nil
---@param format string
function errors.fail(origin, format, ...) error(placed(origin or errors.here(), format:format(...))) end

---The message handler. Lua's own prefix may be cut short, or point into the library, so it is replaced.
function errors.place(problem)
  if getmetatable(problem) == Placed then return problem end
  return placed(errors.here(), (tostring(problem):gsub("^[^\n]-:%d+: ", "", 1)))
end

---@param names table a list of names, or a table whose keys are the names
---@return string[]
function errors.names(names)
  if rawget(names, 1) then return names end
  local list = {}
  for name in next, names do
    if type(name) == "string" then list[#list + 1] = name end
  end
  table.sort(list)
  return list
end

---"; did you mean 'x'?", or else the choices if they are few.
---@param word any
---@param names table
---@return string
function errors.suggest(word, names)
  names = errors.names(names)
  local near = prelude.native.suggest(tostring(word), table.unpack(names))
  if near ~= "" or #names == 0 or #names > 30 then return near end
  return "; the choices are " .. table.concat(names, ", ")
end

---Makes reading a missing key an error.
---@generic T: table
---@param record T
---@param what string
---@return T
function errors.strict(record, what)
  return setmetatable(record, {
    __index = function(_, key) errors.fail(nil, "%s has no '%s'%s", what, key, errors.suggest(key, record)) end,
  })
end

---A view of a record that cannot be changed.
---@generic T: table
---@param record T
---@param what string
---@return T
function errors.frozen(record, what)
  return setmetatable({}, {
    __index = record,
    __newindex = function(_, key) errors.fail(nil, "%s is read-only, so its '%s' cannot be set", what, key) end,
  })
end

return errors
