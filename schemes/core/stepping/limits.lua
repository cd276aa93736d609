-- What a state says about the next step: whether it is physical, and how short the step has to be.
local compiler = require "compiler"
local states = require "core.physics.states"
local viscous = require "core.rates.viscous"
local program = compiler.program

---@class Limits
---@field rate number the scalar that holds the reciprocal of the step at a CFL number of 1
---@field unphysical Condition the flag that some cell is
---@field rate_of fun(state: table): number that reciprocal for one cell
---@field reductions fun(q: Vector, source: Vector): table[] set both, in a kernel that computes `q` from `source`
---@field measure fun(field: Field, its_sigma?: Field) launches the same reductions by themselves
---@field add_regularization fun() adds the limit of a diffusive regularization, as of its last evaluation

---@param problem Problem
---@param method Method
---@param sigma? Sigma
---@return Limits
return function(problem, method, sigma)
  local grid = problem.grid
  local limits = { rate = program.scalar("rate"), unphysical = program.flag("unphysical") }
  local kernel

  local function diffusive_rate(diffusivity) return diffusivity * grid.diffusion end

  local widths = vector(grid.dimension, function(d) return grid.along[d].reach end)
  local control = method.step_control

  function limits.rate_of(state)
    local rate = control.rate(state, widths)
    if problem.sponge then rate = rate + problem.sponge.rate end
    return viscous.is_used(problem, method) and rate + diffusive_rate(viscous.diffusivity(problem, state)) or rate
  end

  -- The subgrid limit needs neighbours, which only `source` has yet.
  function limits.reductions(q, source)
    q = vector(#q, function(c) return program.stored(q[c]) end)
    local state = states.of(q)
    local total = 0
    local rate = limits.rate_of(state)
    if control.shortening then rate = rate * control.shortening(state, sigma and sigma.next.values[1] or 0) end
    if method.subgrid or method.diffusion then
      rate = rate + diffusive_rate(viscous.eddy_diffusivity(problem, method, source))
    end
    for _, component in ipairs(q) do
      total = total + component
    end
    local physical = less(math.abs(total) + rate, math.huge)
    for _, bound in ipairs(problem.equations.positive(state)) do
      physical = physical & less(0, bound.value)
    end
    local is_wrong = problem.solid and problem.solid.is_fluid & ~physical or ~physical
    return { { max = limits.rate, problem.in_fluid(rate, 0) }, { any = limits.unphysical, is_wrong } }
  end

  function limits.measure(field, its_sigma)
    kernel = kernel or program.kernel("limits", limits.reductions(problem.state.values, problem.state.values))
    program.launch(kernel, { { problem.state, field }, sigma and { sigma.next, its_sigma or sigma.current } })
  end

  function limits.add_regularization()
    if sigma and sigma.rate then program.assign(limits.rate, math.max(limits.rate, sigma.rate)) end
  end

  return limits
end
