-- What a state says about the next step: whether it is physical, and how short the step has to be.
local compiler = require "compiler"
local states = require "core.physics.states"
local viscous = require "core.space.viscous"
local program = compiler.program

---@class Limits
---@field rate number the scalar that holds the reciprocal of the step at a CFL number of 1
---@field unphysical Condition the flag that some cell is
---@field rate_of fun(state: table): number that reciprocal for one cell
---@field reductions fun(q: Vector, source: Vector): table[] set both, in a kernel that has just computed `q` from `source`
---@field measure fun(field: Field, its_sigma?: Field) launches the same reductions by themselves
---@field add_regularization fun() adds the limit of a diffusive regularization, as of its last evaluation

-- A shock begins to count as strong, and does so fully, where Σ is these shares of ρc².
local MILD = 0.1
local STRONG = 0.25

local function shock_factor(method, state, sigma)
  local strength = (math.abs(sigma) / (state.rho * state.c ^ 2) - MILD) / (STRONG - MILD)
  return 1 + (1 / method.cfl_shock - 1) * math.min(math.max(strength, 0), 1)
end

---@param problem Problem
---@param method Method
---@param sigma? Sigma
---@return Limits
return function(problem, method, sigma)
  local grid = problem.grid
  local limits = { rate = program.scalar("rate"), unphysical = program.flag("unphysical") }
  local kernel

  local function diffusive_rate(diffusivity) return diffusivity * grid.diffusion end

  local function wave_rate(state)
    local function along(d) return (problem.equations.is_bare and state.speeds[d] or math.abs(state.velocity[d]) + state.c) / grid.along[d].reach end
    -- At a material interface the flux falls to first order, whose damping adds up over the directions.
    if not method.cfl_diagonal or problem.equations.differ or problem.equations.is_bare then return grid.sum(along) end
    -- The flow carries a wave along all directions at once, but sound goes only one way.
    local carried = grid.sum(function(d) return math.abs(state.velocity[d]) / grid.along[d].reach end)
    local sound = state.c * math.sqrt(grid.sum(function(d) return 1 / grid.along[d].reach ^ 2 end))
    local rate = grid.dimension > 1 and (carried + sound) / method.cfl_diagonal or nil
    for d = 1, grid.dimension do rate = rate and math.max(rate, along(d)) or along(d) end
    return rate
  end

  function limits.rate_of(state)
    local rate = wave_rate(state)
    if problem.sponge then rate = rate + problem.sponge.rate end
    return viscous.is_used(problem, method) and rate + diffusive_rate(viscous.diffusivity(problem, state)) or rate
  end

  -- The subgrid limit needs neighbours, which only `source` has yet.
  function limits.reductions(q, source)
    q = vector(#q, function(c) return program.stored(q[c]) end)
    local state = states.of(q)
    local total = 0
    local rate = limits.rate_of(state)
    if method.cfl_shock then rate = rate * shock_factor(method, state, sigma.next.values[1]) end
    if method.subgrid or method.diffusion then rate = rate + diffusive_rate(viscous.eddy_diffusivity(problem, method, source)) end
    for _, component in ipairs(q) do total = total + component end
    local physical = less(math.abs(total) + rate, math.huge)
    for _, bound in ipairs(problem.equations.positive(state)) do physical = physical & less(0, bound.value) end
    return { { max = limits.rate, problem.in_fluid(rate, 0) }, { any = limits.unphysical, problem.solid and problem.solid.is_fluid & ~physical or ~physical } }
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
