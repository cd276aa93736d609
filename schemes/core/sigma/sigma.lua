-- Keeps the regularizing pressure Σ up to date, from a formula or from an elliptic equation.
local compiler = require "compiler"
local boundaries = require "core.boundaries.boundaries"
local elliptic = require "core.sigma.elliptic"
local regularizations = require "core.sigma.regularization"
local states = require "core.physics.states"
local errors = compiler.errors
local program = compiler.program

---@class Sigma
---@field current Field as of the last accepted step
---@field next Field of the step being taken
---@field formulas number[] all that defines it
---@field update fun(state: Field, stage: integer, stages: integer): Field adds the statements that find a stage's Σ
---@field diffusivity? number of a formula
---@field rate? number the scalar that holds the reciprocal of the step that its diffusion allows
---@field prime? fun() finds the step limit of the initial state

-- No gradient crosses a wall. A solid cell is left with Σ = 0.
local function cut(problem, equation)
  local cells = problem.solid.cells
  local conductance = equation.conductance
  local fraction = cells.near_wall(cells.fraction, 1)
  equation.source = fraction * equation.source
  equation.mass = where(less(0, fraction), fraction, 1) * equation.mass
  function equation.conductance(d) return cells.near_wall(cells.open[d], 1) * conductance(d) end
end

local function from_formula(problem, method, sigma, flow)
  local terms = regularizations.traced(method.regularization.formula, flow)
  local value = terms.sigma
  local diffusivity = terms.diffusivity
  sigma.formulas = { value, diffusivity }
  sigma.diffusivity = diffusivity
  sigma.rate = program.scalar("sigma_rate")
  local kernel = program.kernel("sigma", {
    { store = sigma.next, { problem.in_fluid(value, 0) } },
    { max = sigma.rate, problem.in_fluid(diffusivity * problem.grid.diffusion, 0) },
  })
  function sigma.update(state)
    program.launch(kernel, { { problem.state, state } })
    return sigma.next
  end
  function sigma.prime() program.launch(kernel, { { sigma.next, sigma.current } }) end
end

local function from_equation(problem, method, sigma, flow, fusion)
  local regularization = method.regularization
  local equation = regularization.equation(flow)
  sigma.formulas = { equation.source, equation.mass, problem.grid.sum(equation.conductance) }
  if problem.solid then cut(problem, equation) end
  local solve = elliptic.solver(problem.grid, fusion, equation, regularization.method, sigma.current, sigma.next)
  local every = regularization.method.every
  function sigma.update(state, stage, stages)
    local is_due = (stages - stage) % every == 0
    local first_stage = is_due and stage <= every
    local last_stage = stage == stages
    if not is_due then return stage < (stages - 1) % every + 1 and sigma.current or sigma.next end
    -- Only a step's very first launch reads `current`, which so stays intact in case the step is refused.
    local function launcher(continuing)
      local guess = first_stage and not continuing and sigma.current or sigma.next
      return function(kernel)
        program.launch(kernel, { { problem.state, state }, { sigma.current, guess } })
        guess = sigma.next
      end
    end
    solve(launcher, first_stage, last_stage)
    return sigma.next
  end
end

---@param problem Problem
---@param method Method
---@param fusion integer how many stencils one kernel should apply
---@return Sigma?
return function(problem, method, fusion)
  if not method.regularization then return nil end
  local sigma = { current = program.field("sigma", 1, true) }
  boundaries.attach_sigma(problem, sigma.current)
  sigma.next = program.field_like(sigma.current, "next_sigma")
  local build = method.regularization.formula and from_formula or from_equation
  build(problem, method, sigma, errors.strict(states.flow(problem.state.values), "the flow"), fusion)
  local diffusion = method.diffusion and method.diffusion(problem.state.values) or {}
  for _, value in pairs(diffusion) do
    table.insert(sigma.formulas, value)
  end
  return sigma
end
