-- What symbols can do beyond arithmetic: comparisons, branches, shifts and the math library.
local prelude = ...
local native = prelude.native
local errors = prelude.errors
local inspect = prelude.inspect
local op = native.op
local Symbol = native.Symbol
local symbols = {}

local MAX_PATHS = 256

local function is_symbol(value) return type(value) == "userdata" end

---Whether a value is a number, plain or symbolic.
---@return boolean
function symbols.is_number(value)
  return type(value) == "number" or is_symbol(value) and not select(2, native.identify(value))
end

---Applies an operation by the name that `inspect.node` gives it.
---@type fun(name: string, ...: number): number
symbols.apply = op

---@class Operator
---@field arity number
---@field in_math boolean it is a function of the math library
---@field shape? "monotone"|"even"|"wave"
---@field least number of the operands for which it has a value
---@field most number
---@field undefined? string what it is called where it has none

---The compiler's table of operators, by name.
---@type table<string, Operator>
symbols.operators = native.operators()

local function same(a, b)
  if is_symbol(a) and is_symbol(b) then return native.identify(a) == native.identify(b) end
  return rawequal(a, b)
end

local function choose(operation, condition, a, b)
  if type(condition) == "boolean" then
    if condition then return a end
    return b
  end
  if same(a, b) then return a end
  if symbols.is_number(a) and symbols.is_number(b) then return op(operation, condition, a, b) end
  if type(a) ~= "table" or type(b) ~= "table" then
    errors.fail(
      nil,
      "a choice that depends on the flow gives a %s on one side and a %s on the other",
      symbols.is_number(a) and "number" or type(a),
      symbols.is_number(b) and "number" or type(b)
    )
  end
  local merged = {}
  for _, side in ipairs { a, b } do
    for key in prelude.sandbox.pairs(side) do
      if merged[key] == nil then merged[key] = choose(operation, condition, rawget(a, key), rawget(b, key)) end
    end
  end
  return setmetatable(merged, getmetatable(a))
end

---`a` where the condition holds and `b` elsewhere: numbers, or tables of the same shape.
---@generic T
---@param condition boolean|userdata
---@param a T
---@param b T
---@return T
function symbols.where(condition, a, b) return choose("select", condition, a, b) end

---The same value, for a condition that holds in few cells: `a` is computed only around those, and shares no work with
---its neighbours.
---@generic T
---@param condition boolean|userdata
---@param a T
---@param b T
---@return T
function symbols.rarely(condition, a, b) return choose("rarely", condition, a, b) end

---A condition for `where`, which unlike `a < b` does not split the trace. Combine with `&`, `|` and `~`.
---@param a number
---@param b number
function symbols.less(a, b) return op("less", a, b) end

---@param a number
---@param b number
function symbols.less_equal(a, b) return op("less_equal", a, b) end

---The value `cells` cells along direction `d`; tables are shifted item by item.
---@generic T
---@param value T
---@param d integer
---@param cells integer
---@return T
function symbols.shift(value, d, cells)
  if is_symbol(value) then return native.shift(value, d, cells) end
  if type(value) ~= "table" then return value end
  local shifted = {}
  for key, item in next, value do
    shifted[key] = symbols.shift(item, d, cells)
  end
  return setmetatable(shifted, getmetatable(value))
end

-- The path being run: the outcomes it is told to take, and the conditions it has met.
local path

local function decide(condition)
  if not inspect.varies(condition) then return prelude.params.known(prelude.params.settle(condition)) ~= 0 end
  if not path then errors.fail(nil, "a symbol cannot be compared here; use where(less(a, b), x, y)") end
  local key = native.identify(condition)
  if path.met[key] == nil then
    local depth = #path.conditions + 1
    if depth > MAX_PATHS or path.count > MAX_PATHS then
      errors.fail(
        nil,
        "comparisons split this function into more than %d paths; "
          .. "use where(less(a, b), x, y), math.min or math.max",
        MAX_PATHS
      )
    end
    path.conditions[depth] = condition
    path.met[key] = path.outcomes[depth] ~= false
  end
  return path.met[key]
end

---Calls `action` once for each outcome of its symbolic comparisons, and merges the results into selects.
---@param action function
---@param origin? Origin whom to blame; by default, `action` itself
function symbols.trace(action, origin)
  local outer = path
  local count = 0
  local function explore(outcomes)
    count = count + 1
    local run = { outcomes = outcomes, conditions = {}, met = {}, tested = {}, count = count }
    path = run
    local result = { action() }
    for depth = #run.conditions, #outcomes + 1, -1 do
      local other = {}
      for n = 1, depth do
        other[n] = n < depth and outcomes[n] ~= false
      end
      result = symbols.where(run.conditions[depth], result, explore(other))
    end
    return result
  end
  local result = errors.within(origin or errors.origin_of(action), explore, {})
  path = outer
  return table.unpack(result)
end

Symbol.__lt = function(a, b) return decide(op("less", a, b)) end
Symbol.__le = function(a, b) return decide(op("less_equal", a, b)) end
Symbol.__eq = function(a, b) return same(a, b) or decide(op("equal", a, b)) end

local function is_condition(value) return is_symbol(value) and select(2, native.identify(value)) end

---What `if`, `and`, `or` and `not` see: the outcome of a condition, and any other value as it is.
function symbols.truth(value)
  if not is_condition(value) then return value end
  if path then path.tested[native.identify(value)] = true end
  return decide(value)
end

---`a == b`, also between a symbol and a number, or a condition and a boolean.
---@return boolean
function symbols.equal(a, b)
  if not is_symbol(a) and not is_symbol(b) then return a == b end
  if symbols.is_number(a) and symbols.is_number(b) then return Symbol.__eq(a, b) end
  local function logical(value) return is_condition(value) or type(value) == "boolean" end
  return logical(a) and logical(b) and symbols.truth(a) == symbols.truth(b)
end

---Refuses a symbol as the key of a table.
function symbols.key(value)
  value = prelude.params.settle(value)
  if not is_symbol(value) then return value end
  errors.fail(
    nil,
    "a value that varies from cell to cell cannot index a table; choose the entry with `if` or where(less(a, b), x, y)"
  )
end

-- `decisive` is the boolean that settles the result by itself.
local function logic(name, decisive)
  return function(a, b)
    if type(a) == "boolean" then return a == decisive and op("less", 0, decisive and 1 or 0) or b end
    if type(b) == "boolean" then return b == decisive and op("less", 0, decisive and 1 or 0) or a end
    local result = op(name, a, b)
    if name == "and" and path and (path.tested[native.identify(a)] or path.tested[native.identify(b)]) then
      errors.fail(nil, "this condition was also tested as true or false; to ask whether it exists, compare it with nil")
    end
    return result
  end
end

Symbol.__band = logic("and", false)
Symbol.__bor = logic("or", true)
Symbol.__bnot = function(a) return op("not", a) end
Symbol.__idiv = function(a, b) return op("floor", a / b) end
Symbol.__mod = function(a, b) return a - a // b * b end
-- A fixed power is far cheaper than a call of the library.
Symbol.__pow = function(a, b)
  local is_fixed = inspect.varies(a) and not prelude.params.is_wanted(b)
  return op("pow", a, is_fixed and prelude.params.settle(b) or b)
end
Symbol.__tostring = function(a)
  prelude.params.doubt(a)
  return "a symbol"
end
Symbol.__metatable = "symbol"

local function truncate(x) return op("select", op("less", x, 0), -op("floor", -x), op("floor", x)) end

local function fold(name)
  return function(result, ...)
    for n = 1, select("#", ...) do
      result = op(name, result, (select(n, ...)))
    end
    return result
  end
end

local symbolic = {
  min = fold("min"),
  max = fold("max"),
  atan = function(y, x) return op("atan2", y, x or 1) end,
  log = function(x, base) return base and op("log", x) / op("log", base) or op("log", x) end,
  ceil = function(x) return -op("floor", -x) end,
  fmod = function(a, b) return a - truncate(a / b) * b end,
  modf = function(x) return truncate(x), x - truncate(x) end,
  rad = function(x) return x * (math.pi / 180) end,
  deg = function(x) return x * (180 / math.pi) end,
}
for name, operator in next, symbols.operators do
  if operator.in_math then symbolic[name] = function(...) return op(name, ...) end end
end

---The math library, for numbers and symbols alike.
symbols.math = {}
for name, plain in next, math do
  symbols.math[name] = plain
end
for name, traced in next, symbolic do
  local plain = math[name] or traced
  symbols.math[name] = function(...)
    local first, second, third = ...
    if type(first) == "userdata" or type(second) == "userdata" then return traced(...) end
    for n = 3, third and select("#", ...) or 0 do
      if is_symbol((select(n, ...))) then return traced(...) end
    end
    return plain(...)
  end
end

-- An error that a user's file catches may be one that a plain number would not have raised.
local function caught(succeeded, ...)
  if not succeeded then prelude.params.doubt() end
  return succeeded, ...
end

---Lua's own functions that would take a symbol for something else, as users' files see them.
symbols.for_users = {
  type = function(...) return is_condition((...)) and "boolean" or is_symbol((...)) and "number" or type(...) end,
  pcall = function(...) return caught(pcall(...)) end,
  xpcall = function(...) return caught(xpcall(...)) end,
  tonumber = function(...) return is_symbol((...)) and (...) or tonumber(...) end,
  rawequal = function(a, b) return rawequal(a, b) or (is_symbol(a) or is_symbol(b)) and symbols.equal(a, b) end,
  rawget = function(record, key) return rawget(record, symbols.key(key)) end,
  rawset = function(record, key, value) return rawset(record, symbols.key(key), value) end,
  math = {
    type = function(value)
      if not is_symbol(value) then return math.type(value) end
      prelude.params.doubt(value)
      return "float"
    end,
    tointeger = function(value)
      value = prelude.params.settle(value)
      if not is_symbol(value) then return math.tointeger(value) end
      return Symbol.__eq(op("floor", value), value) and value or nil
    end,
  },
}

-- One seed, so that a case is the same case every time.
math.randomseed(0)
function symbols.math.random(...)
  if path then
    errors.fail(nil, "math.random would give every cell the same number here; draw the numbers outside the function")
  end
  return math.random(...)
end
function symbols.math.randomseed(seed) math.randomseed(seed or 0) end

for name, value in next, symbols.math do
  symbols.for_users.math[name] = symbols.for_users.math[name] or value
end

return symbols
