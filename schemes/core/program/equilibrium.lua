-- Holds a hydrostatic state to round-off: the rate that the scheme finds for it is an error, and is taken from every rate.
local compiler = require "compiler"
local balance = require "core.space.balance"
local signals = require "core.language.signals"
local states = require "core.physics.states"

local errors = compiler.errors
local program = compiler.program

-- The share of the source that the pressure may leave unbalanced, and the cells beside a boundary, which do not count.
local UNBALANCED = 0.03
local RIM = 3

local function is_interior(problem)
  local grid = problem.grid
  local inside = problem.solid and less(RIM, problem.solid.distance) or less(0, 1)
  for d = 1, grid.dimension do
    local has_rim = not grid.periodic[d] and less(2 * RIM, grid.cells[d])
    if has_rim then inside = inside & (~has_rim | less_equal(RIM, grid.index[d]) & less(grid.index[d], grid.cells[d] - RIM)) end
  end
  return inside
end

-- Returns the reductions, and what adds the statements that judge them.
local function verdict(problem, rate)
  local grid = problem.grid
  local state = states.of(problem.state.values)
  local sources = problem.source and balance.sources(problem, state) or 0 * rate
  local function total(of) return where(is_interior(problem), grid.sum(function(d) return math.abs(of[problem.equations.momentum + d]) end), 0) end
  local origin = errors.describe(problem.origins.equilibrium)
  local left = program.scalar("equilibrium_left")
  local force = program.scalar("equilibrium_force")
  local noise = 1e-6 * state.rho * state.c ^ 2 / grid.finest
  local moves = signals.refusal("equilibrium_moves", origin .. ": an equilibrium must be at rest, but this one has speeds of up to {}")
  local warning = signals.warning("equilibrium_unbalanced", origin .. ": the equilibrium's pressure leaves {} % of the source unbalanced, "
    .. "and the run holds it still regardless; check that it is hydrostatic")
  return { { sum = left, total(rate) }, { sum = force, total(sources) + noise }, { max = moves, problem.in_fluid(state.speed, 0) } },
    function() program.assign(warning, where(less(UNBALANCED * force, left), 100 * left / force, 0)) end
end

---Adds the statements that find `problem.imbalance`.
---@param problem Problem
---@param method Method
---@param initial? Vector the initial state, if it is a formula
return function(problem, method, initial)
  local given = problem.case.equilibrium
  local held = program.field_like(problem.state, "equilibrium")
  local q = given == true and (initial or problem.state.values) or states.traced(given, problem.origins.equilibrium, problem.case.cell_averages)
  program.launch(program.kernel("equilibrium", { { store = held, q } }))
  if problem.solid then problem.solid.extend(held) end
  local masses = vector(problem.grid.dimension, function(d) return balance.flux(problem, method, problem.state.values, 0, d)[1] end)
  local rate = balance.rate(problem, method, problem.state.values, 0, {})
  problem.units.measure_now()
  program.launch(program.kernel("seepage", { { store = problem.seepage, masses } }), { { problem.state, held } })
  local results, judge = verdict(problem, rate)
  table.insert(results, { store = problem.imbalance, rate })
  program.launch(program.kernel("imbalance", results), { { problem.state, held } })
  judge()
end
