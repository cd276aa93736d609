-- Open boundaries. Each ghost state takes the sound wave that leaves from the nearest cell, and the rest from outside.
local compiler = require "compiler"
local schema = require "core.language.schema"
local states = require "core.physics.states"

local errors = compiler.errors
local openings = {}

local Opening = {}
-- The range of Mach numbers over which a far field turns from inflow to outflow.
local GRAZING = 0.002
-- Keeps the isentropic relations finite in an isothermal gas, whose exponent is 1.
local LEAST_EXCESS = 1e-3
local POSITIVE = schema.or_formula(schema.positive)

local function constructor(kind, read)
  return function(given)
    local origin = errors.locate(errors.here(), kind)
    if type(given) ~= "table" then errors.fail(origin, "%s takes a table, not %s", kind, schema.show(given)) end
    return setmetatable({ kind = kind, origin = origin, settings = read(given, origin) }, Opening)
  end
end

---@type fun(state: table): table
openings.farfield = constructor("farfield", function(state) return state end)

---`total_temperature` is that of any gas that comes in.
---@type fun(settings: { p: number, total_temperature?: number }): table
openings.outlet = constructor("outlet", function(given, origin)
  local keys = { p = { POSITIVE, schema.REQUIRED }, total_temperature = { POSITIVE } }
  return (schema.check(given, keys, "outlet", origin, true))
end)

---Its other keys are the scalars that it lets in.
---@type fun(settings: { total_pressure: number, total_temperature: number, mach?: number }): table
openings.inlet = constructor("inlet", function(given) return given end)

---@param value any
---@return boolean
function openings.is_one(value) return getmetatable(value) == Opening end

local function primitives_of(equations, state)
  local copy = {}
  for _, name in ipairs(equations.primitives) do
    copy[name] = state[name]
  end
  return copy
end

-- How far the pressure is above the least that the gas can have.
local function room_of(equations, state) return equations.positive(state)[2].value end

-- The ratio of specific heats of the ideal gas that is as stiff.
local function exponent_of(equations, state) return state.rho * state.c ^ 2 / room_of(equations, state) end

-- The state brought to another pressure at its own entropy, with the exponent that it has now.
local function compressed(equations, state, p)
  local result = primitives_of(equations, state)
  local room = room_of(equations, state)
  result.p = math.max(p, state.p - 0.99 * room)
  result.rho = state.rho * (1 + (result.p - state.p) / room) ^ (1 / exponent_of(equations, state))
  return result
end

-- The pressure of the gas once its speed of sound has fallen to this share, at its own entropy.
local function expanded_pressure(equations, state, share)
  local exponent = exponent_of(equations, state)
  local power = 2 * exponent / math.max(exponent - 1, LEAST_EXCESS)
  return state.p + room_of(equations, state) * (share ^ power - 1)
end

local function half_excess(equations, state) return math.max(exponent_of(equations, state) - 1, LEAST_EXCESS) / 2 end

-- The pressure behind a normal shock that stands in gas of this speed.
local function shock_pressure(equations, state, speed)
  local exponent = exponent_of(equations, state)
  return state.p + room_of(equations, state) * 2 * exponent / (exponent + 1) * ((speed / state.c) ^ 2 - 1)
end

-- A supersonic flow leaves as it is, unless the pressure outside can push a shock in.
local function leaves_freely(equations, inside, leaving, p)
  return less(inside.c, leaving) & less(p, shock_pressure(equations, inside, leaving))
end

-- Each is given the nearest cell, the name of the normal velocity, and the sign of the way out. It returns the ghost
-- state, and the state outside that the step has to respect.
local KINDS = {}

-- Where the expansion that draws the gas outside in reaches the speed of sound.
local function sonic_inflow(equations, outside, normal, out)
  local half = half_excess(equations, outside)
  local share = math.max((1 - half * out * outside[normal] / outside.c) / (1 + half), 0.1)
  local sonic = compressed(equations, outside, expanded_pressure(equations, outside, share))
  sonic[normal] = -out * share * outside.c
  return sonic
end

function KINDS.farfield(equations, given, inside, normal, out)
  local outside = states.complete(states.read(given))
  local impedance = (inside.rho * inside.c + outside.rho * outside.c) / 2
  local speed = out * (inside[normal] + outside[normal]) / 2 + (inside.p - outside.p) / (2 * impedance)
  local p = (inside.p + outside.p) / 2 + impedance * out * (inside[normal] - outside[normal]) / 2
  -- Entropy, shear and scalars come from upstream. A flow along the boundary must not flip between the two.
  local leaving = math.min(math.max(0.5 + speed / (GRAZING * outside.c), 0), 1)
  local upstream = {}
  for _, name in ipairs(equations.primitives) do
    upstream[name] = outside[name] + leaving * (inside[name] - outside[name])
  end
  local ghost = compressed(equations, states.complete(upstream), p)
  ghost[normal] = out * speed
  local sonic = sonic_inflow(equations, outside, normal, out)
  ghost = where(less(p, sonic.p) & less(speed, 0), sonic, ghost)
  ghost = where(leaves_freely(equations, inside, out * inside[normal], p), primitives_of(equations, inside), ghost)
  return where(less(outside.c, -out * outside[normal]), primitives_of(equations, outside), ghost), outside
end

-- Gas that comes in has started from rest at the outlet's pressure, so its own is lower. Returns that pressure, and
-- the speed at which it chokes.
local function drawn_in(equations, given, inside, entering)
  local reservoir = states.complete(compressed(equations, inside, given.p))
  local half = half_excess(equations, reservoir)
  local fastest = reservoir.c / math.sqrt(1 + half)
  local share = math.sqrt(1 - half * (math.min(entering, fastest) / reservoir.c) ^ 2)
  return where(less(0, entering), expanded_pressure(equations, reservoir, share), given.p), fastest
end

local function held_pressure(equations, given, inside, normal, out)
  local leaving = out * inside[normal]
  local impedance = inside.rho * inside.c
  local p, fastest = drawn_in(equations, given, inside, -leaving)
  -- A lower pressure chokes the exit.
  local choked = inside.p - impedance * math.max(inside.c - leaving, 0) * 2 / (exponent_of(equations, inside) + 1)
  local ghost = compressed(equations, inside, math.max(p, choked))
  local mean_impedance = math.sqrt(impedance * ghost.rho * states.complete(ghost).c)
  ghost[normal] = out * math.max(leaving + (inside.p - ghost.p) / mean_impedance, -fastest)
  return where(leaves_freely(equations, inside, leaving, given.p), primitives_of(equations, inside), ghost)
end

function KINDS.outlet(equations, given, inside, normal, out)
  if not given.total_temperature then return held_pressure(equations, given, inside, normal, out) end
  local reservoir = { total_pressure = given.p, total_temperature = given.total_temperature }
  return KINDS.inlet(equations, reservoir, inside, normal, out)
end

local function read_inlet(equations, given)
  if not equations.material or not equations.from_temperature then
    errors.fail(nil, "an inlet's total temperature needs an ideal or stiffened gas; use farfield or a state")
  end
  local keys = { total_pressure = { POSITIVE, schema.REQUIRED }, total_temperature = { POSITIVE, schema.REQUIRED } }
  local supersonic = schema.number_that("at least 1; below that the flow finds its own", function(M) return M >= 1 end)
  keys.mach = { schema.or_formula(supersonic) }
  for _, name in ipairs(equations.carried) do
    keys[name] = { schema.or_formula(schema.number) }
  end
  local settings = schema.check(given, keys, "inlet", errors.here(), true)
  local reservoir = { p = settings.total_pressure, T = settings.total_temperature }
  for _, name in ipairs(equations.carried) do
    reservoir[name] = settings[name]
  end
  return states.complete(states.read(reservoir)), settings.mach
end

function KINDS.inlet(equations, given, inside, normal, out)
  local reservoir, mach = read_inlet(equations, given)
  local gamma, stiffness = equations.material(reservoir)
  local half = (gamma - 1) / 2
  local function flowing(speed)
    local state = primitives_of(equations, reservoir)
    local cooling = 1 - half * (speed / reservoir.c) ^ 2
    state.rho = reservoir.rho * cooling ^ (1 / (gamma - 1))
    state.p = (reservoir.p + stiffness) * cooling * (state.rho / reservoir.rho) - stiffness
    state[normal] = -out * speed
    return state
  end
  local function speed_at(M) return reservoir.c * M / math.sqrt(1 + half * M ^ 2) end
  -- The invariant c - (gamma - 1) u / 2 leaves, taken at the reservoir's entropy; and the total enthalpy is the
  -- reservoir's.
  local sound = reservoir.c * ((inside.p + stiffness) / (reservoir.p + stiffness)) ^ (half / gamma)
  local invariant = sound + half * out * inside[normal]
  local speed = (math.sqrt(math.max((1 + half) * reservoir.c ^ 2 - invariant ^ 2, 0) / half) - invariant) / (1 + half)
  local backward = held_pressure(equations, { p = reservoir.p }, inside, normal, out)
  local subsonic = where(less(reservoir.c, invariant), backward, flowing(math.min(speed, speed_at(1))))
  local fastest = flowing(speed_at(mach or 1))
  if not mach then return subsonic, fastest end
  -- The nozzle that makes the supersonic flow swallows a shock, and unchokes once less gas would pass without it.
  local swallows = less(shock_pressure(equations, states.complete(fastest), speed_at(mach)), inside.p)
  local unchokes = less(-out * subsonic[normal] * subsonic.rho, speed_at(mach) * fastest.rho)
  return where(swallows & unchokes, subsonic, fastest), fastest
end

---@param equations Equations
---@param opening table
---@param nearest Vector
---@param d integer
---@param side 1|2
---@return Vector ghost
---@return Vector? outside
function openings.ghost(equations, opening, nearest, d, side)
  if equations.own_flux then
    errors.fail(
      opening.origin,
      "%s needs a gas's pressure and sound; give your own system a state, or 'outflow'",
      opening.kind
    )
  end
  local inside = states.of(nearest)
  local ghost, outside = errors.within(
    opening.origin,
    function() return KINDS[opening.kind](equations, opening.settings, inside, states.VELOCITIES[d], 2 * side - 3) end
  )
  return equations.conserved(ghost), outside and equations.conserved(outside)
end

return openings
