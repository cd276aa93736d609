-- States as users write them: checked, converted, and mixed by `jump`.
local compiler = require "compiler"
local schema = require "core.schema"
local errors, symbols = compiler.errors, compiler.symbols
local states = {}

states.VELOCITIES = { "u", "v", "w" }

---@type Setup?
local current

---@param setup Setup
function states.use(setup) current = setup end

---The setup of the case being traced, for functions that users call without it.
---@return Setup
function states.setup()
  return current or errors.fail(nil, "the gas and grid are not known yet; call this inside 'initial' or a boundary function")
end

local function fail_at(key, value, format, ...)
  errors.fail(errors.locate(errors.here(), key, value), format, ...)
end

local function check_keys(given, known)
  for key, value in pairs(given) do
    local is_velocity = key == "u" or key == "v" or key == "w"
    if not known[key] and not is_velocity then
      fail_at(key, nil, "unknown key '%s' in a state%s", key, errors.suggest(key, known))
    elseif not symbols.is_number(value) then
      fail_at(key, nil, "'%s' in a state must be a number, not %s", key, schema.show(value))
    elseif type(value) == "number" and (value ~= value or math.abs(value) == math.huge) then
      fail_at(key, nil, "'%s' in a state must be finite, not %s", key, value)
    elseif not known[key] and value ~= 0 then
      fail_at(key, value, "a state has no velocity '%s' in %dD", key, current.grid.dimension)
    end
  end
end

---Checks a user's state, and fills in what may be left out.
---@param given any
---@param may_be_empty? boolean allow a vacuum
---@return table<string, number> primitives
function states.read(given, may_be_empty)
  local equations, known, state = current.equations, {}, {}
  if type(given) ~= "table" then
    errors.fail(nil, "expected a state with %s, not %s", table.concat(equations.primitives, ", "), schema.show(given))
  end
  for _, name in ipairs(equations.primitives) do known[name] = true end
  check_keys(given, known)
  for _, name in ipairs(equations.primitives) do
    local default = equations.defaults[name]
    state[name] = rawget(given, name) or type(default) == "string" and state[default] or default
      or errors.fail(nil, "a state needs '%s'", name)
  end
  for _, bound in ipairs(equations.positive(state)) do
    if type(bound.value) == "number" and (bound.value < 0 or bound.value == 0 and not may_be_empty) then
      fail_at(bound.name, state[bound.name], "the %s '%s' must be positive, not %s", bound.about, bound.name, state[bound.name])
    end
  end
  return state
end

---@param given any
---@return Vector
function states.conserved(given) return current.equations.conserved(states.read(given)) end

---`a` where `distance` is negative and `b` elsewhere; smoothed for a regularized scheme, or over `width`.
---@generic T: table|number
---@param distance number
---@param a T
---@param b T
---@param width? number a length; 0 keeps the jump sharp for every scheme
---@return T
function states.jump(distance, a, b, width)
  local setup = states.setup()
  if not symbols.is_number(distance) then errors.fail(nil, "jump takes a distance first, not %s", schema.show(distance)) end
  if width ~= nil and not schema.nonnegative.accept(width) then
    errors.fail(nil, "the width of a jump must be a number, at least 0, not %s", schema.show(width))
  end
  if not width and setup.regularization and setup.case.jump_width > 0 then
    width = setup.case.jump_width * setup.grid.delta
  end
  local plain = symbols.is_number(a) and symbols.is_number(b)
  if not plain then a, b = states.read(a), states.read(b) end
  if not width or width == 0 then return where(less(distance, 0), a, b) end
  local sign = math.tanh(distance / width)
  if not plain then a, b = setup.equations.conserved(a), setup.equations.conserved(b) end
  local mixed = (1 - sign) / 2 * a + (1 + sign) / 2 * b
  return plain and mixed or setup.equations.primitive(mixed)
end

---The largest cell size Δ, for data whose width should follow the grid.
---@return number
function states.spacing() return states.setup().grid.delta end

---Primitives and all that follows from them: u, v, w, `velocity`, `speed`, `c`, and the equations' own extras.
---@param primitives table<string, number>
---@return table
function states.complete(primitives)
  local state = { u = 0, v = 0, w = 0 }
  for key, value in pairs(primitives) do state[key] = value end
  state.velocity = vector(current.grid.dimension, function(d) return state[states.VELOCITIES[d]] end)
  state.speed = math.sqrt(current.grid.sum(function(d) return state.velocity[d] ^ 2 end))
  current.equations.extend(state)
  return state
end

---@param q Vector
---@return table
function states.of(q) return states.complete(current.equations.primitive(q)) end

---The state at a cell with the grid around it: what regularizations and a case's own outputs are given.
---@param q Vector
---@return table
function states.flow(q)
  local grid, flow = current.grid, states.of(q)
  flow.q, flow.t, flow.x, flow.y, flow.z = q, grid.time, table.unpack(grid.position)
  for _, key in ipairs { "dimension", "spacing", "delta", "derivative", "neighbor", "filter", "sum" } do flow[key] = grid[key] end
  flow.shift = symbols.shift
  flow.gradient = {}
  for i = 1, grid.dimension do
    flow.gradient[i] = vector(grid.dimension, function(j) return grid.derivative(flow.velocity[i], j) end)
  end
  flow.div = grid.sum(function(d) return flow.gradient[d][d] end)
  return flow
end

---Traces a user's function that has to give a number.
---@param what string
---@param action function
---@return number
function states.number_from(what, action, ...)
  local arguments = { ... }
  return symbols.trace(function()
    local value = action(table.unpack(arguments))
    if not symbols.is_number(value) then errors.fail(nil, "%s must return a number, not %s", what, schema.show(value)) end
    return value
  end, errors.origin_of(action))
end

return states
