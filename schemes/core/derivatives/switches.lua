-- Finds where a user's formula jumps at a place or time that a param decides. The graph gives each branch its own
-- derivative, and so misses what the jump's moving does. A kink, where the branches meet, does no harm.
local compiler = require "compiler"
local make_points = require "core.derivatives.points"

local inspect = compiler.inspect
local switches = {}

-- Distances from a switch, as shares of a path across it. What is as large at both is a jump.
local NEAR = 1e-10
local FAR = 1e-5
local ROUND_OFF = 1e-9

local COMPARISONS = { less = true, less_equal = true, floor = true }
local CHOICES = { select = true, rarely = true }
local LOGIC = { ["and"] = true, ["or"] = true, ["not"] = true }
-- These may hide a jump at one point that shows at another.
local MASKS = { select = true, rarely = true, min = true, max = true, div = true, mul = true, pow = true }

-- Every node of the formulas, operands first. Each has its `symbol`, `name`, the places of its `operands`, and whether
-- it `is_result`.
local function nodes_of(formulas)
  local nodes = {}
  local places = {}
  local function add(value)
    local key = inspect.identify(value)
    if places[key] then return places[key] end
    local name, parts = inspect.node(value)
    local operands = name == "const" and {} or vector(#parts, function(n) return add(parts[n]) end)
    table.insert(nodes, { symbol = value, name = name, operands = operands })
    places[key] = #nodes
    return #nodes
  end
  local function add_results(value)
    if type(value) == "userdata" then nodes[add(value)].is_result = true end
    for _, item in pairs(type(value) == "table" and value or {}) do
      add_results(item)
    end
  end
  add_results(formulas)
  return nodes
end

-- The values of all nodes at four points on a path: far before the switch, just before, just after, and far after.
local function around(points, nodes, crossing)
  local symbols = vector(#nodes, function(n) return nodes[n].symbol end)
  local values = {}
  for n, distance in ipairs { -FAR, -NEAR, NEAR, FAR } do
    values[n] = points.evaluate(symbols, crossing(distance))
  end
  return values
end

local function stays_apart(a_near, b_near, a_far, b_far)
  local gap = math.abs(a_near - b_near)
  return gap > math.abs(a_far - b_far) / 2 and gap > ROUND_OFF * math.max(math.abs(a_near), math.abs(b_near))
end

local function jumps(values, n) return stays_apart(values[2][n], values[3][n], values[1][n], values[4][n]) end

-- A branch may have a value on one side only.
local function branches_differ(values, a, b)
  local before = stays_apart(values[2][a], values[2][b], values[1][a], values[1][b])
  return before or stays_apart(values[3][a], values[3][b], values[4][a], values[4][b])
end

-- Branches that are equal all around the point, as outside a small source, do not show whether they meet.
local function branches_unproven(values, a, b)
  return branches_differ(values, a, b) or values[1][a] == values[1][b] and values[4][a] == values[4][b]
end

local function vanishes(values, n) return math.abs(values[2][n]) < math.abs(values[1][n]) / 2 end

-- As in sin(2π (t % 1)), or in a sign times what is 0 at the switch.
local function cancels(values, node, n, is_broken)
  local a, b = table.unpack(node.operands)
  local has_jumped = is_broken[a] and jumps(values, a) or is_broken[b] and jumps(values, b)
  if not has_jumped or jumps(values, n) then return false end
  return not MASKS[node.name] or node.name == "mul" and (vanishes(values, a) or vanishes(values, b))
end

-- Whether the switch breaks a result. Other conditions may hide that at this very point, so they are not asked.
local function breaks(switch, nodes, values, are_apart)
  local is_broken = { [switch] = true }
  for n = switch + 1, #nodes do
    local node = nodes[n]
    local a, b, c = table.unpack(node.operands)
    if CHOICES[node.name] then
      is_broken[n] = is_broken[b] or is_broken[c] or is_broken[a] and are_apart(values, b, c)
    elseif is_broken[a] or is_broken[b] then
      is_broken[n] = LOGIC[node.name] or not cancels(values, node, n, is_broken)
    end
    if node.is_result and is_broken[n] then return true end
  end
  return nodes[switch].is_result
end

local function makes_jump(points, nodes, switch, param)
  local crossings = points.crossings(nodes[switch].symbol, param)
  local is_unproven = #crossings > 0
  for _, crossing in ipairs(crossings) do
    local values = around(points, nodes, crossing)
    if breaks(switch, nodes, values, branches_differ) then return true end
    is_unproven = is_unproven and breaks(switch, nodes, values, branches_unproven)
  end
  return is_unproven
end

local function deciding_param(symbol, wanted)
  for _, name in ipairs(wanted) do
    if inspect.dependence(function(_, scalar) return scalar == "param_" .. name end)(symbol) then return name end
  end
end

---@class Switch
---@field origin Origin
---@field param? string that decides it; otherwise the flow does

---@param problem Problem
---@param samples Samples
---@param formulas table of the user's, in any nesting
---@param wanted string[] the params that are differentiated
---@param origin_of fun(comparison: Condition): Origin? nil for one of the library's, which is known to be harmless
---@return Switch[] one a line
function switches.find(problem, samples, formulas, wanted, origin_of)
  local reads_state = inspect.dependence(function(_, name) return name == problem.state.name end)
  local points = make_points(problem, samples)
  local found = {}
  local lines = {}
  for _, formula in ipairs(formulas) do
    local nodes = nodes_of(formula)
    for n, node in ipairs(nodes) do
      local origin = COMPARISONS[node.name] and inspect.varies(node.symbol) and origin_of(node.symbol)
      local param = origin and deciding_param(node.symbol, wanted)
      local key = origin and compiler.errors.describe(origin) .. (param or "")
      local matters = origin and not lines[key] and (param or reads_state(node.symbol))
      if matters and makes_jump(points, nodes, n, param) then
        lines[key] = true
        table.insert(found, { origin = origin, param = param })
      end
    end
  end
  return found
end

return switches
