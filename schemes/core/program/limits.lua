-- What a state says about the next step: whether it is physical, and how short the step has to be.
local compiler = require "compiler"
local states, viscous = require "core.physics.states", require "core.space.viscous"
local program = compiler.program
local limits = {}

local function diffusive_rate(grid, diffusivity)
  return diffusivity * (2 * grid.sum(function(d) return 1 / grid.spacing[d] ^ 2 end))
end

---The reciprocal of the step that a state allows at a CFL number of 1.
---@param setup Setup
---@param state table
---@return number
function limits.rate(setup, state)
  local grid = setup.grid
  local rate = grid.sum(function(d) return (math.abs(state.velocity[d]) + state.c) / grid.spacing[d] end)
  return viscous.is_used(setup) and rate + diffusive_rate(grid, viscous.diffusivity(setup, state)) or rate
end

---Reductions for a kernel that has just computed `q` from `source`.
---@param setup Setup
---@param q Vector
---@param source Vector the subgrid limit needs neighbours, which only this has yet
---@return table[]
function limits.reductions(setup, q, source)
  q = vector(#q, function(c) return program.stored(q[c]) end)
  local grid, state, total = setup.grid, states.of(q), 0
  local rate = limits.rate(setup, state)
  if setup.subgrid then rate = rate + diffusive_rate(grid, viscous.eddy_diffusivity(setup, source)) end
  for _, component in ipairs(q) do total = total + component end
  local physical = less(math.abs(total) + rate, math.huge)
  for _, bound in ipairs(setup.equations.positive(state)) do physical = physical & less(0, bound.value) end
  return { { max = program.scalar("rate"), rate }, { max = program.scalar("invalid"), where(physical, 0, 1) } }
end

---Launches the same reductions by themselves.
---@param setup Setup
---@param field Field
function limits.measure(setup, field)
  local q = setup.state.values
  setup.limits_kernel = setup.limits_kernel or program.kernel("limits", limits.reductions(setup, q, q))
  program.launch(setup.limits_kernel, { { setup.state, field } })
end

---Adds the limit of a diffusive regularization, as of its last evaluation.
---@param setup Setup
function limits.add_regularization(setup)
  if not (setup.sigma and setup.sigma.prime) then return end
  local rate = program.scalar("rate")
  program.assign(rate, math.max(rate, diffusive_rate(setup.grid, program.scalar("sigma_diffusivity"))))
end

return limits
