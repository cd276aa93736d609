-- The five-equation model of two stiffened gases: { gamma = ..., p_inf = ... } for each.
local errors, gas = require("compiler").errors, require "core.physics.gas"
local parts, schema = require "core.language.parts", require "core.language.schema"

local FLUID =
  { gamma = { schema.smooth(schema.above_one), schema.REQUIRED }, p_inf = { schema.smooth(schema.nonnegative), 0 } }

-- Changes from one cell to the next: one that is steep, and one of the fraction that is not just round-off.
local STEP, TRACE = 0.05, 1e-6

-- The internal energy is slope * p + offset, and both are linear in the volume fraction.
local function closure(first, second)
  local function mixture(fraction)
    local function mix(of) return of(second) + fraction * (of(first) - of(second)) end
    return mix(function(f) return 1 / (f.gamma - 1) end), mix(function(f) return f.gamma * f.p_inf / (f.gamma - 1) end)
  end
  local result = {}
  function result.internal(s)
    local slope, offset = mixture(s.fraction)
    return slope * s.p + offset
  end
  function result.pressure(s, internal)
    local slope, offset = mixture(s.fraction)
    return (internal - offset) / slope
  end
  -- A fraction may overshoot; the wave speeds then are those of the pure fluid.
  function result.material(s)
    local slope, offset = mixture(math.min(math.max(s.fraction, 0), 1))
    return 1 + 1 / slope, offset / (slope + 1)
  end
  function result.stiffness(s) return (select(2, result.material(s))) end
  function result.extend(s)
    local gamma, stiffness = result.material(s)
    s.c = math.sqrt(gamma * (s.p + stiffness) / s.rho)
  end
  return result
end

-- A fluid under tension counts as at least this share as stiff as the other.
local SOFTEST = 1e-6

-- The first fluid's share of the volume, and each fluid's ρc².
local function stiffnesses(first, second, s)
  local function stiffness(fluid) return fluid.gamma * (s.p + fluid.p_inf) end
  local least = SOFTEST * math.max(stiffness(first), stiffness(second))
  return math.min(math.max(s.fraction, 0), 1), math.max(stiffness(first), least), math.max(stiffness(second), least)
end

-- K of Kapila's term K div u: by how much the first fluid's share of a change in volume exceeds its share of the
-- volume, if both stay at one pressure.
local function compaction(fraction, a, b)
  return fraction * (1 - fraction) * (b - a) / (fraction * b + (1 - fraction) * a)
end

-- By how much that term lowers the first fluid's share, for a unit rise in pressure.
local function compliance(fraction, a, b) return fraction * (1 - fraction) * (1 / a - 1 / b) end

return parts.define {
  items = "fluids",
  options = {
    fluids = { schema.list(schema.table, "two fluids", 2, 2), schema.REQUIRED },
    -- In a cell that holds both fluids, Allaire's model compresses them alike, and Kapila's the softer one more.
    model = { schema.choice("allaire", "kapila") },
  },
  build = function(options, setup)
    for _, key in ipairs { "gamma", "R", "eos" } do
      if setup.gas_origins[key] then
        errors.fail(setup.gas_origins[key], "'%s' has no effect: each fluid has its own", key)
      end
    end
    local function fluid(n) return (schema.check(options.fluids[n], FLUID, "a fluid", errors.here(), true)) end
    local mixture = closure(fluid(1), fluid(2))
    local equations = gas.equations(setup.grid, mixture)
    local count, conserved, primitive = #equations.names, equations.conserved, equations.primitive
    -- Both fractions are the first fluid's: of the volume, and of the mass.
    table.move({ "first_volume", "first_mass" }, 1, 2, count + 1, equations.names)
    table.move({ "fraction", "mass_fraction" }, 1, 2, count + 1, equations.primitives)
    equations.defaults.mass_fraction = "fraction"
    equations.advected, equations.prefers_primitive, equations.material = { count + 1 }, true, mixture.material
    equations.carried = { "mass_fraction", mass_fraction = count + 2 }
    equations.ranges = { fraction = { 0, 1 }, mass_fraction = { 0, 1 } }
    equations.interface_scheme = {
      reconstruction = parts.plain("reconstruction", "muscl", { limiter = "van_leer" }),
      flux = parts.plain("flux", "hllc", {}, { equations = equations }),
    }
    local function of_state(formula)
      return function(q) return formula(stiffnesses(fluid(1), fluid(2), equations.primitive(q))) end
    end
    if options.model == "kapila" then equations.compaction = of_state(compaction) end
    if not options.model then equations.missing_compliance = of_state(compliance) end
    function equations.share(s) return s.fraction end
    -- A trace of a dense or stiff fluid is already a large step in the other's density or stiffness.
    function equations.differ(a, b)
      local function steps(x, y) return less(STEP * math.min(x, y), math.abs(x - y)) end
      local stiffness_a, stiffness_b = mixture.stiffness(a), mixture.stiffness(b)
      local change = math.abs(a.fraction - b.fraction)
      local is_steep = less(STEP, change)
      local is_trace = less(TRACE, change)
      return is_steep | is_trace & (steps(a.rho, b.rho) | steps(a.p + stiffness_a, a.p + stiffness_b))
    end
    function equations.conserved(s)
      local q = conserved(s)
      q[count + 1], q[count + 2] = s.fraction, s.rho * s.mass_fraction
      return q
    end
    function equations.primitive(q)
      local fractions = { fraction = q[count + 1], mass_fraction = q[count + 2] / q[1] }
      return primitive(q, fractions)
    end
    return equations
  end,
}
