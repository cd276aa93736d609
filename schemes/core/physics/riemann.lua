-- The exact solution of a Riemann problem between ideal or stiffened gases, vacuum included.
local bisect = require "core.physics.bisect"
local compiler = require "compiler"
local schema = require "core.language.schema"
local states = require "core.physics.states"
local errors = compiler.errors

-- `sign` is -1 on the left and 1 on the right. P is the pressure plus the stiffness.
local function prepare(equations, given, normal, sign)
  local state = states.read(given, true)
  for name, value in pairs(state) do
    state[name] = compiler.params.settle(value)
    if type(state[name]) ~= "number" then errors.fail(nil, "riemann needs constant states, but '%s' varies", name) end
  end
  local gamma, stiffness = equations.material(state)
  local P = state.p + stiffness
  local empty = state.rho == 0 or state.p + stiffness == 0
  return {
    state = state,
    sign = sign,
    gamma = gamma,
    stiffness = stiffness,
    P = P,
    empty = empty,
    rho = state.rho,
    u = state[normal],
    c = empty and 0 or math.sqrt(gamma * P / state.rho),
  }
end

-- The velocity behind the side's wave, if the pressure there is p.
local function velocity_behind(side, p)
  local gamma = side.gamma
  local P = p + side.stiffness
  if P > side.P then
    return side.u + side.sign * (P - side.P) * math.sqrt(2 / (side.rho * ((gamma + 1) * P + (gamma - 1) * side.P)))
  end
  return side.u + side.sign * 2 * side.c / (gamma - 1) * ((P / side.P) ^ ((gamma - 1) / (2 * gamma)) - 1)
end

-- Bisection cannot fail, whatever the ratios, and runs once.
local function star_pressure(left, right)
  local least = -math.min(left.stiffness, right.stiffness)
  local function gap(excess) return velocity_behind(right, least + excess) - velocity_behind(left, least + excess) end
  if left.empty or right.empty or gap(0) >= 0 then return least end
  local high = math.max(left.P, right.P)
  while gap(high) < 0 do
    high = 2 * high
  end
  return least + bisect(gap, 0, high, 1200)
end

local function with(side, normal, rho, u, p)
  local state = {}
  for name, value in pairs(side.state) do
    state[name] = value
  end
  state.rho = rho
  state[normal] = u
  state.p = p
  return state
end

-- The side's state at x/t = `speed`, as far as the contact.
local function sample(side, normal, p, speed)
  local gamma = side.gamma
  local sign = side.sign
  local ratio = (p + side.stiffness) / side.P
  local function beyond(front) return less(0, sign * (speed - front)) end
  local u = velocity_behind(side, p)
  if ratio > 1 then
    local rho = side.rho * ((gamma + 1) * ratio + gamma - 1) / ((gamma - 1) * ratio + gamma + 1)
    local shock = side.u + sign * side.c * math.sqrt(((gamma + 1) * ratio + gamma - 1) / (2 * gamma))
    return where(beyond(shock), side.state, with(side, normal, rho, u, p))
  end
  local c = math.max((2 * side.c + sign * (gamma - 1) * (speed - side.u)) / (gamma + 1), 0)
  local fan = with(
    side,
    normal,
    side.rho * (c / side.c) ^ (2 / (gamma - 1)),
    speed - sign * c,
    side.P * (c / side.c) ^ (2 * gamma / (gamma - 1)) - side.stiffness
  )
  local star = with(side, normal, side.rho * ratio ^ (1 / gamma), ratio > 0 and u or speed, p)
  local tail = u + sign * side.c * ratio ^ ((gamma - 1) / (2 * gamma))
  return where(beyond(side.u + sign * side.c), side.state, where(beyond(tail), fan, star))
end

---@param left table
---@param right table
---@param position number where the two meet at t = 0
---@param axis? "x"|"y"|"z"
---@return fun(x: number, y: number, z: number, t: number): table
return function(left, right, position, axis)
  local d = ({ x = 1, y = 2, z = 3 })[axis or "x"]
  if not schema.smooth(schema.number).accept(position) or not d then
    errors.fail(
      errors.locate(errors.here(), "riemann"),
      "riemann takes two states, the position of the jump and, optionally, 'x', 'y' or 'z'"
    )
  end
  return function(x, y, z, t)
    local equations = states.setup().equations
    local normal = states.VELOCITIES[d]
    if d > states.setup().grid.dimension then
      errors.fail(nil, "riemann runs along '%s', which this case does not have", axis)
    end
    if not equations.material then
      errors.fail(nil, "riemann knows only ideal and stiffened gases; give 'exact' as a function")
    end
    local a = prepare(equations, left, normal, -1)
    local b = prepare(equations, right, normal, 1)
    if a.empty and b.empty then return a.state end
    local p = star_pressure(a, b)
    local coordinate = ({ x, y, z })[d]
    local later = (coordinate - position) / t
    local speed = where(less(0, t), later, where(less(coordinate, position), -math.huge, math.huge))
    if a.empty or b.empty then return sample(a.empty and b or a, normal, p, speed) end
    local contact = (velocity_behind(a, p) + velocity_behind(b, p)) / 2
    return where(less(speed, contact), sample(a, normal, p, speed), sample(b, normal, p, speed))
  end
end
