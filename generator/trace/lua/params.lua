-- Numbers that are handed out as run-time symbols, so that one solver serves all their values.
--
-- Their values are known all along. Where Lua needs one, as in a comparison or a size, the param is settled: it has
-- then shaped the program. Where a symbol cannot stand in, the trace fails or is doubted, and is done again: first with
-- whole numbers plain, then with all but those that are to be differentiated, and then with all. So a param always
-- means what the plain number would.
local prelude = ...
local inspect = prelude.inspect
local program = prelude.program
local params = {}

local ONLY_WANTED = 3
local LAST_ROUND = 4

---Of those that are symbols.
---@type table<string, number>
params.values = {}

---@type table<string, true>
params.settled = {}

---Where each of those was first.
---@type table<string, Origin>
params.settled_at = {}

---Those that are to be differentiated.
---@type table<string, true>
params.wanted = {}

local doubted = false

---A zero stays plain, so that what it switches off costs nothing.
---@param name string
---@param value number
---@return number
function params.symbol(name, value)
  local earlier = params.values[name]
  local is_plain = value == 0 or prelude.round >= ONLY_WANTED or prelude.round > 1 and math.type(value) == "integer"
  if params.wanted[name] then is_plain = prelude.round == LAST_ROUND end
  if earlier and earlier ~= value then params.settled[name] = true end
  if is_plain or earlier and earlier ~= value then return value end
  params.values[name] = value
  inspect.given["param_" .. name] = value
  return program.constant("param_" .. name)
end

local function is_known(value) return type(value) == "userdata" and not inspect.varies(value) end

---The number that a value comes to, if it is plain or a formula of params alone.
---@param value any
---@return number?
function params.known(value)
  if type(value) == "number" then return value end
  return is_known(value) and inspect.evaluate({ value })[1] or nil
end

---That number, on which the program then depends; any other value as it is.
---@generic T
---@param value T
---@return T
function params.settle(value)
  if not is_known(value) or not next(params.values) then return value end
  local found = false
  inspect.dependence(function(_, scalar)
    local name = scalar:match("^param_(.*)")
    params.settled[name] = true
    params.settled_at[name] = params.settled_at[name] or prelude.errors.here()
    found = true
  end)(value)
  return found and params.known(value) or value
end

---Whether a value is a formula of params alone, of which one is to be differentiated.
---@param value any
---@return boolean
function params.is_wanted(value)
  if not next(params.wanted) or not is_known(value) then return false end
  return inspect.dependence(function(_, scalar) return params.wanted[scalar:sub(7)] or false end)(value)
end

---For where a formula of params has been treated as a plain number would not be; with no value, for any doubt.
---@param value? any
function params.doubt(value) doubted = doubted or value == nil or is_known(value) end

---@param succeeded boolean
---@return boolean
function params.need_another_round(succeeded) return next(params.values) ~= nil and (doubted or not succeeded) end

return params
