-- Holds a hydrostatic state to round-off: the rate that the scheme finds for it is an error, and is taken from every
-- rate.
local compiler = require "compiler"
local balance = require "core.rates.balance"
local faces = require "core.faces.faces"
local signals = require "core.language.signals"
local states = require "core.physics.states"

local errors = compiler.errors
local program = compiler.program

-- The share of the source that the pressure may leave unbalanced, and the cells beside a boundary, which do not count.
local UNBALANCED = 0.03
local RIM = 3

local function is_interior(problem)
  local grid = problem.grid
  local inside = problem.solid and problem.solid.is_far or less(0, 1)
  for d = 1, grid.dimension do
    local has_rim = not grid.periodic[d] and less(2 * RIM, grid.cells[d])
    if has_rim then
      local is_within = less_equal(RIM, grid.index[d]) & less(grid.index[d], grid.cells[d] - RIM)
      inside = inside & (~has_rim | is_within)
    end
  end
  return inside
end

-- Returns the reductions, and what adds the statements that judge them.
local function verdict(problem, rate)
  local grid = problem.grid
  local state = states.of(problem.state.values)
  local sources = problem.source and balance.sources(problem, state) or 0 * rate
  local function total(rates)
    local momentum = grid.sum(function(d) return math.abs(rates[problem.equations.momentum + d]) end)
    return where(is_interior(problem), momentum, 0)
  end
  local origin = errors.describe(problem.origins.equilibrium)
  local left = program.scalar("equilibrium_left")
  local force = program.scalar("equilibrium_force")
  local noise = 1e-6 * state.rho * state.c ^ 2 / grid.finest
  local moving = ": an equilibrium must be at rest, but this one has speeds of up to {}"
  local unbalanced = ": the equilibrium's pressure leaves {} % of the source unbalanced, and the run holds it still "
    .. "regardless; check that it is hydrostatic"
  local moves = signals.refusal("equilibrium_moves", origin .. moving)
  local warning = signals.warning("equilibrium_unbalanced", origin .. unbalanced)
  local reductions = {
    { sum = left, total(rate) },
    { sum = force, total(sources) + noise },
    { max = moves, problem.in_fluid(state.speed, 0) },
  }
  local function judge() program.assign(warning, where(less(UNBALANCED * force, left), 100 * left / force, 0)) end
  return reductions, judge
end

---Makes the kernels that find `problem.imbalance`.
---@param problem Problem
---@param method Method
---@param walls? Walls
---@param initial? Vector the initial state, if it is a formula
---@return fun(is_start: boolean) adds the statements; after the start, the state is no longer the initial one
return function(problem, method, walls, initial)
  local given = problem.case.equilibrium
  local held = program.field_like(problem.state, "equilibrium")
  local on_held = { { problem.state, held } }
  local q = initial or problem.state.values
  if given ~= true then q = states.traced(given, problem.origins.equilibrium, problem.case.cell_averages) end
  local evaluate = program.kernel("equilibrium", { { store = held, q } })
  local solution = { problem = problem, method = method, q = problem.state.values, sigma = 0 }
  local masses = vector(problem.grid.dimension, function(d) return balance.flux(faces.at(solution, d))[1] end)
  local rate = balance.rate(solution, { wall_rate = walls and walls.rate })
  local find_masses = program.kernel("equilibrium_flux", { { store = problem.equilibrium_flux, masses } })
  local results, judge = verdict(problem, rate)
  table.insert(results, { store = problem.imbalance, problem.in_fluid(rate, 0 * rate) })
  local find_rate = program.kernel("imbalance", results)
  local copy = walls and program.kernel("held", { { store = problem.held, problem.state.values } })

  return function(is_start)
    if is_start or given ~= true or initial then
      program.launch(evaluate)
    else
      program.launch(copy, { { problem.state, problem.held }, { problem.held, held } })
    end
    if walls then
      problem.solid.fill(held)
      program.launch(copy, on_held)
    end
    if is_start then problem.units.measure_now() end
    if walls then walls.balance(held) end
    program.launch(find_masses, on_held)
    program.launch(find_rate, on_held)
    judge()
  end
end
