-- What a state says about the next step: whether it is physical, and how short the step has to be.
local compiler = require "compiler"
local states = require "core.physics.states"
local viscous = require "core.rates.viscous"
local program = compiler.program

---@class Limits
---@field rate number the scalar that holds the reciprocal of the step at a CFL number of 1
---@field unphysical Condition the flag that some cell is
---@field rate_of fun(state: table): number that reciprocal for one cell
---@field local_rate fun(): number all that limits the current cell's own step
---@field reductions fun(q: Vector, source: Vector): table[] set both, in a kernel that computes `q` from `source`
---@field measure fun(field: Field, its_sigma?: Field) launches the same reductions by themselves
---@field add_regularization fun() adds the limit of a diffusive regularization, as of its last evaluation
---@field add_samples fun(): string[] lets the runtime explain a short step; returns the causes that it may name

-- The runtime takes a step this long for none.
local NO_LIMIT = 1e300

-- What may shorten the step, each as a rate.
local function causes_of(problem, method, state)
  local finest = problem.grid.finest
  local causes = {
    { state.c / finest, "its speed of sound: the gas is next to a vacuum, or a source heats it without bound" },
    { state.speed / finest, "its speed: a source or a boundary drives it without bound, or it is next to a vacuum" },
  }
  if problem.equations.is_bare then causes = { { state.c / finest, "a wave speed that grows without bound" } } end
  if viscous.is_used(problem, method) then
    local rate = viscous.diffusivity(problem, state) * problem.grid.diffusion
    table.insert(causes, { rate, "diffusion: the viscosity is very large there, or the density very small" })
  end
  if problem.sponge then table.insert(causes, { problem.sponge.rate, "the sponge's rate" }) end
  return causes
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

  local widths = vector(grid.dimension, function(d) return grid.along[d].reach end)
  local control = method.step_control

  function limits.rate_of(state)
    local rate = control.rate(state, widths)
    if problem.sponge then rate = rate + problem.sponge.rate end
    return viscous.is_used(problem, method) and rate + diffusive_rate(viscous.diffusivity(problem, state)) or rate
  end

  -- The subgrid limit needs neighbours, which only `source` has yet.
  local function whole_rate(state, source, its_sigma)
    local rate = limits.rate_of(state)
    if control.shortening then rate = rate * control.shortening(state, its_sigma and its_sigma.values[1] or 0) end
    if not (method.subgrid or method.diffusion) then return rate end
    return rate + diffusive_rate(viscous.eddy_diffusivity(problem, method, source))
  end

  function limits.local_rate()
    local q = problem.state.values
    local rate = whole_rate(states.of(q), q, sigma and sigma.current)
    return sigma and sigma.diffusivity and math.max(rate, diffusive_rate(sigma.diffusivity)) or rate
  end

  function limits.reductions(q, source)
    q = vector(#q, function(c) return program.stored(q[c]) end)
    local state = states.of(q)
    local total = 0
    local rate = whole_rate(state, source, sigma and sigma.next)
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

  function limits.add_samples()
    local state = states.of(problem.state.values)
    local texts = {}
    local fastest = 0
    local chosen = 0
    for n, cause in ipairs(causes_of(problem, method, state)) do
      chosen = where(less(fastest, cause[1]), n - 1, chosen)
      fastest = math.max(fastest, cause[1])
      texts[n] = cause[2]
    end
    program.sample("step_length", problem.in_fluid(math.min(1 / limits.rate_of(state), NO_LIMIT), NO_LIMIT))
    program.sample("step_cause", chosen)
    return texts
  end

  return limits
end
