-- Solves  mass * x - div(conductance * grad x) = source  with no gradient across boundaries.
local compiler = require "compiler"
local signals = require "core.language.signals"
local program = compiler.program
local shift = compiler.symbols.shift
local elliptic = {}

---@class LinearProblem
---@field grid Grid
---@field source number
---@field diagonal number
---@field apply fun(x: number): number the left side
---@field relax fun(x: number): number one Jacobi update
---@field old Field holds the guess
---@field new Field takes the answer
---@field fusion integer how many stencils one kernel should apply
---@field usual integer the count of iterations in most solves

---@class Solver
---@field start? fun(launch: function) prepares `new` from `old`
---@field iterate fun(launch: function, count: integer) improves `new`, or makes it from `old` if there is no `start`

-- Each cell's equation is multiplied by its size, which keeps the matrix symmetric on any grid.
local function pose(grid, equation, old, new)
  local function coupling(x)
    return grid.sum(function(d)
      local axis = grid.along[d]
      local conductance = equation.conductance(d)
      local shape = grid.resolved[d] * axis.area / (axis.gap * axis.usual_measure)
      local weight = conductance * shape * grid.size_across(d)
      if not x then return weight + shift(weight, d, -1) end
      return weight * grid.neighbor(x, d, 1) + shift(weight, d, -1) * grid.neighbor(x, d, -1)
    end)
  end
  local problem = { grid = grid, source = equation.source * grid.size, old = old, new = new }
  problem.diagonal = equation.mass * grid.size + coupling()
  function problem.apply(x) return problem.diagonal * x - coupling(x) end
  function problem.relax(x) return (problem.source + coupling(x)) / problem.diagonal end
  return problem
end

---A solver that repeats one update, several times a kernel.
---@param stencils integer how many the update applies, one after the other
---@param update fun(problem: LinearProblem, x: number): number
---@return fun(problem: LinearProblem): Solver
function elliptic.stationary(stencils, update)
  return function(problem)
    local kernels = {}
    local most = math.max(1, problem.fusion // stencils)
    local function sweeps(count)
      if not kernels[count] then
        local x = problem.old.values[1]
        for _ = 1, count do
          x = update(problem, x)
        end
        kernels[count] = program.kernel("sigma_by_" .. count, { { store = problem.new, { x } } })
      end
      return kernels[count]
    end
    local function iterate(launch, count)
      -- Longer runs of sweeps reuse the kernel of the usual count, whose halo they then share.
      local size = math.min(count, math.ceil(problem.usual / math.ceil(problem.usual / most)))
      launch(sweeps(size))
      program.times(count // size - 1, function() launch(sweeps(size)) end)
      if count % size > 0 then launch(sweeps(count % size)) end
    end
    return { iterate = iterate }
  end
end

---Red-black relaxation by the factor `omega`.
---@param omega number
function elliptic.red_black(omega)
  return elliptic.stationary(2, function(problem, x)
    local red = less(problem.grid.sum(function(d) return problem.grid.index[d] end) % 2, 0.5)
    for _, colour in ipairs { red, ~red } do
      x = where(colour, omega == 1 and problem.relax(x) or x + omega * (problem.relax(x) - x), x)
    end
    return x
  end)
end

-- Residuals above this mean that Σ is not the solution of its equation in any useful sense.
local FAR = 0.5

local function residual_meter(problem, equation)
  local largest = program.scalar("residual_size")
  local scale = program.scalar("residual_scale")
  local x = problem.new.values[1]
  local kernel = program.kernel("sigma_residual", {
    { max = largest, math.abs(problem.source - problem.apply(x)) / problem.grid.size },
    { max = scale, math.max(math.abs(equation.source), math.abs(equation.mass * x), equation.negligible) },
  })
  local residual = signals.report("sigma_residual")
  return residual,
    function(launch)
      launch(kernel)
      program.assign(residual, where(less(0, scale), largest / scale, 0))
    end
end

---@param grid Grid
---@param fusion integer
---@param equation { source: number, mass: number, conductance: (fun(d: integer): number), negligible: number }
---@param method { solver: function, sweeps: integer, first_sweeps: integer, tolerance?: number, max_sweeps: integer }
---@param old Field
---@param new Field
---@return fun(launcher: function, first_stage: boolean, last_stage: boolean) adds the statements of one solve
function elliptic.solver(grid, fusion, equation, method, old, new)
  local problem = pose(grid, equation, old, new)
  problem.fusion = fusion
  problem.usual = method.sweeps
  local solver = method.solver(problem)
  local residual, measure = residual_meter(problem, equation)
  local started = program.flag("sigma_started")
  local done = program.scalar("sigma_sweeps")
  local unconverged = signals.warning(
    "sigma_unconverged",
    method.tolerance and "Σ did not reach its tolerance within max_sweeps; the worst relative residual was {}"
      or "Σ is far from converged; raise 'sweeps' or give a 'tolerance'. Its last relative residual is {}"
  )

  local function to_tolerance(launch)
    program.assign(done, 0)
    program.assign(residual, math.huge)
    solver.iterate(launch, method.sweeps)
    program.loop(less(method.tolerance, residual) & less(done, method.max_sweeps), function()
      program.when(less(0, done), function() solver.iterate(launch, method.sweeps) end)
      program.assign(done, done + method.sweeps)
      measure(launch)
    end)
    program.assign(unconverged, math.max(unconverged, where(less(method.tolerance, residual), residual, 0)))
  end

  return function(launcher, first_stage, last_stage)
    local function begin()
      local launch = launcher()
      if solver.start then solver.start(launch) end
      return launch
    end
    if method.tolerance then return to_tolerance(begin()) end
    if first_stage and method.first_sweeps ~= method.sweeps then
      local function usual() solver.iterate(begin(), method.sweeps) end
      program.when(started, usual, function() solver.iterate(begin(), method.first_sweeps) end)
      program.assign(started, true)
    else
      solver.iterate(begin(), method.sweeps)
    end
    if not last_stage then return end
    program.when(program.flag("reporting"), function()
      measure(launcher(true))
      program.assign(unconverged, where(less(FAR, residual), residual, 0))
    end)
  end
end

return elliptic
