-- A fingerprint of each formula that a restart may not change. Each is traced on placeholders, so that one change is
-- named once, and neither comments nor the names of variables count.
local compiler = require "compiler"
local balance, boundaries, faces = require "core.space.balance", require "core.space.boundaries", require "core.space.faces"
local states, viscous = require "core.physics.states", require "core.space.viscous"
local errors, inspect, program, symbols = compiler.errors, compiler.inspect, compiler.program, compiler.symbols

-- A copy in which every symbol is a placeholder of its own.
local function opaque(record, row)
  local count = 0
  local function hide(value)
    if type(value) == "userdata" then
      count = count + 1
      return symbols.shift(program.probe().values[(count - 1) % 64 + 1], 1, 8 * row + (count - 1) // 64)
    end
    if type(value) ~= "table" then return value end
    local copy = {}
    for key, item in pairs(value) do copy[key] = key == "equations" and item or hide(item) end
    return setmetatable(copy, getmetatable(value))
  end
  return hide(record)
end

local function of_equations(setup, q)
  local state = states.of(q)
  local formulas = { state, setup.equations.conserved(opaque(state, 0)), setup.equations.ranges }
  for d = 1, setup.grid.dimension do table.insert(formulas, faces.side(setup, d, program.probe().values[1], q).f) end
  return formulas
end

local function of_flux(setup, q)
  local formulas = {}
  for d = 1, setup.grid.dimension do
    local side = faces.side(setup, d, program.probe().values[1], q)
    formulas[d] = faces.between(setup, opaque(side, 0), opaque(side, 1))
  end
  return formulas
end

---@param setup Setup
---@return table<string, string> by what a message calls them
return function(setup)
  local q, probe = setup.state.values, program.probe().values
  local state = errors.strict(opaque(states.of(q), 0), "a state")
  local formulas = {
    ["the gas or the equations"] = of_equations(setup, q),
    ["the viscosity or conduction"] = { viscous.coefficient(setup, "mu", state), viscous.coefficient(setup, "bulk", state),
      setup.gas.prandtl and setup.equations.heat_capacity / setup.gas.prandtl or 0 },
    ["the source"] = setup.source and balance.sources(setup, state) or "none",
    ["the flux"] = of_flux(setup, q),
    ["the reconstruction"] = faces.value(setup.reconstruction, function(k) return symbols.shift(probe[1], 1, k) end, function() return probe[2] end),
    ["the regularization"] = setup.sigma and setup.sigma.formulas or "none",
    ["the subgrid model"] = setup.subgrid and viscous.eddy_diffusivity(setup, q) or "none",
    ["the integrator"] = { setup.integrator.a, setup.integrator.b },
  }
  for d = 1, setup.grid.dimension do
    for side, name in ipairs { "low", "high" } do
      local described = not setup.grid.periodic[d] and boundaries.side(setup, d, side, opaque(q, 0), opaque(q, 1))
      -- Smoothing reaches only the states that a function gives.
      local smoothing = described and described.label ~= 0 and { setup.case.smoothing, setup.smooth } or "none"
      formulas[("the %s %s boundary"):format(name, setup.grid.axes[d])] = { described or "periodic", smoothing }
    end
  end
  for name, formula in pairs(formulas) do formulas[name] = inspect.fingerprint(formula) end
  return formulas
end
