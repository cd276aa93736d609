-- The initial state: evaluated or loaded, smoothed if need be, and checked.
local compiler = require "compiler"
local check_coverage = require "core.program.coverage"
local check_geometry = require "core.program.geometry"
local find_imbalance = require "core.program.equilibrium"
local gradient = require "core.program.gradient"
local signals = require "core.language.signals"
local states = require "core.physics.states"
local errors = compiler.errors
local program = compiler.program
local initial = {}

local Snapshot = {}
-- Data are rough where a second difference is this share of the value.
local ROUGH = 0.2

---An initial state that is read from an earlier run's snapshot, of any size.
---@param path string relative to the case file
function initial.snapshot(path)
  if type(path) ~= "string" then errors.fail(nil, "snapshot takes the path of an .h5 file") end
  local folder = errors.here().file:match("^(.*/)") or ""
  return setmetatable({ path = path:find("^/") and path or folder .. path }, Snapshot)
end

-- The runtime has put a snapshot's primitives where the state will be.
local function loaded_state(problem)
  local primitives = {}
  for c, name in ipairs(problem.equations.primitives) do primitives[name] = problem.state.values[c] end
  return problem.equations.conserved(primitives)
end

---@class Start
---@field origin string the case's line
---@field file? string the snapshot
---@field formula? Vector the state, if it is not from a snapshot

local function first_kernel(problem, sigma, start, q)
  local results = { { store = problem.state, q } }
  if sigma then results[2] = { store = sigma.current, { 0 } } end
  local function refuse(name, message, flag)
    table.insert(results, { max = signals.refusal(name, ("%s: %s"):format(start.origin, message)), flag })
  end
  if problem.sponge then
    local message = errors.describe(problem.origins.sponge) .. ": a sponge's rate must be a finite number, at least 0, and its state physical"
    local is_right = less_equal(0, problem.sponge.rate) & less(problem.sponge.rate + states.of(problem.sponge.state).c, math.huge)
    if not problem.equations.is_bare then is_right = is_right & less(0, problem.sponge.state[1]) end
    table.insert(results, { max = signals.refusal("sponge_wrong", message), where(is_right, 0, 1) })
  end
  if problem.precision.outside then refuse("out_of_range", problem.precision.message, problem.precision.outside(q)) end
  -- A snapshot holds what a run made of its fractions, which may be a little outside.
  if next(problem.equations.ranges) and start.formula then
    local outside = where(states.in_range(problem.equations.primitive(q)), 0, 1)
    refuse("outside_range", "the initial state leaves its range" .. states.describe_ranges(), outside)
  end
  return program.kernel("initial_state", results)
end

local function roughness_kernel(problem)
  local q = problem.state.values
  local rough = 0
  for c, value in ipairs(q) do
    for d = 1, c <= problem.equations.momentum + problem.grid.dimension + 1 and problem.grid.dimension or 0 do
      local bend = problem.grid.neighbor(value, d, 1) + problem.grid.neighbor(value, d, -1) - 2 * value
      rough = where(less(ROUGH * states.magnitude(q, c), math.abs(bend)), 1, rough)
    end
  end
  return program.kernel("roughness", { { max = program.scalar("data_are_rough"), rough } })
end

---Adds the procedure `initialize`.
---@param problem Problem
---@param method Method
---@param sigma? Sigma
---@param limits Limits
---@param extras { smoothing?: Smoothing, averages?: Averages, gradient?: Asked }
---@return Start
function initial.add(problem, method, sigma, limits, extras)
  local smoothing = extras.smoothing
  local averages = extras.averages
  local given = problem.case.initial
  local origin = errors.origin_of(given) or problem.origins.initial
  local start = { origin = errors.describe(origin), file = getmetatable(given) == Snapshot and given.path or nil }
  start.formula = not start.file and states.traced(given, origin, problem.case.cell_averages) or nil
  local q = start.formula or loaded_state(problem)
  errors.within(origin, problem.precision.check, q)
  if extras.gradient then q = gradient.varied_start(extras.gradient, problem, q, start.file ~= nil) end
  local function measure() limits.measure(problem.state) end
  program.procedure("initialize", function()
    program.launch(first_kernel(problem, sigma, start, q))
    check_coverage(problem, "data_lacking", signals.refusal)
    if problem.solid then problem.solid.locate() end
    check_geometry(problem)
    if problem.solid then problem.solid.extend(problem.state) end
    if problem.imbalance then find_imbalance(problem, method, start.formula) end
    if averages then averages.start() end
    -- Before smoothing, which could hide a cell that is wrong.
    measure()
    if smoothing then program.when(~limits.unphysical, function() smoothing.apply(measure) end) end
    if method.cfl_shock then program.launch(roughness_kernel(problem)) end
    if sigma and sigma.prime then sigma.prime() end
    limits.add_regularization()
    return ~limits.unphysical
  end)
  return start
end

return initial
