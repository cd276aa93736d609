-- Open boundaries. Each ghost state takes the sound wave that leaves from the nearest cell, and the rest from outside.
local compiler = require "compiler"
local schema = require "core.language.schema"
local states = require "core.physics.states"

local errors = compiler.errors
local openings = {}

local Opening = {}
-- The range of Mach numbers over which a far field turns from inflow to outflow.
local GRAZING = 0.002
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

---@type fun(settings: { p: number }): table
openings.outlet = constructor("outlet", function(given, origin)
  local keys = { p = { POSITIVE, schema.REQUIRED } }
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

-- The state brought to another pressure at its own entropy, with the exponent that it has now.
local function compressed(equations, state, p)
  local result = primitives_of(equations, state)
  local room = room_of(equations, state)
  result.p = math.max(p, state.p - 0.99 * room)
  result.rho = state.rho * (1 + (result.p - state.p) / room) ^ (room / (state.rho * state.c ^ 2))
  return result
end

-- Each is given the nearest cell, the name of the normal velocity, and the sign of the way out. It returns the ghost
-- state, and the state outside that the step has to respect.
local KINDS = {}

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
  ghost = where(less(inside.c, out * inside[normal]), primitives_of(equations, inside), ghost)
  return where(less(outside.c, -out * outside[normal]), primitives_of(equations, outside), ghost), outside
end

function KINDS.outlet(equations, given, inside, normal, out)
  local leaving = out * inside[normal]
  local impedance = inside.rho * inside.c
  local room = room_of(equations, inside)
  local exponent = impedance * inside.c / room
  -- A lower pressure chokes the exit, and a supersonic one gives way only to more than a normal shock's.
  local choked = inside.p - impedance * math.max(inside.c - leaving, 0) * 2 / (exponent + 1)
  local shocked = inside.p + room * 2 * exponent / (exponent + 1) * ((leaving / inside.c) ^ 2 - 1)
  local ghost = compressed(equations, inside, math.max(given.p, choked))
  local mean_impedance = math.sqrt(impedance * ghost.rho * states.complete(ghost).c)
  ghost[normal] = inside[normal] + out * (inside.p - ghost.p) / mean_impedance
  return where(less(inside.c, leaving) & less(given.p, shocked), primitives_of(equations, inside), ghost)
end

local function read_inlet(equations, given)
  if not equations.material or not equations.from_temperature then
    errors.fail(nil, "an inlet needs an ideal or stiffened gas, for its total temperature; use farfield or a state")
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
  local fastest = reservoir.c * (mach or 1) / math.sqrt(1 + half * (mach or 1) ^ 2)
  if mach then return flowing(fastest), flowing(fastest) end
  -- The invariant c - (gamma - 1) u / 2 leaves, taken at the reservoir's entropy; and the total enthalpy is the
  -- reservoir's.
  local sound = reservoir.c * ((inside.p + stiffness) / (reservoir.p + stiffness)) ^ (half / gamma)
  local invariant = sound + half * out * inside[normal]
  local speed = (math.sqrt(math.max((1 + half) * reservoir.c ^ 2 - invariant ^ 2, 0) / half) - invariant) / (1 + half)
  local backward = KINDS.outlet(equations, { p = reservoir.p }, inside, normal, out)
  return where(less(reservoir.c, invariant), backward, flowing(math.min(speed, fastest))), flowing(fastest)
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
