-- One compressible fluid, with the equation of state gas.eos.
local gas, parts = require "core.physics.gas", require "core.language.parts"

return parts.define {
  build = function(_, setup)
    local eos = parts.build("eos", setup.gas.eos, setup, setup.gas_origins.eos or setup.origins.domain)
    local equations = gas.equations(setup.grid, eos)
    equations.heat_capacity = eos.heat_capacity
    equations.eos = eos.name
    if eos.gamma then
      equations.waves = gas.waves(setup.grid, eos.gamma)
      equations.material = function(s) return eos.gamma, eos.stiffness(s) end
    end
    return equations
  end,
}
