-- The positivity-preserving flux limiter of Hu, Adams and Shu, for steps that came out unphysical.
--
-- A stage is a mean of 2 * dimension one-sided updates. Each face moves its flux towards first-order Rusanov
-- just as far as the two updates that it enters need. Both cells see one flux, so conservation holds.
local compiler = require "compiler"
local faces = require "core.space.faces"
local signals = require "core.language.signals"
local program = compiler.program
local shift = compiler.symbols.shift
local safeguard = {}

-- How much of its first-order value a positive quantity keeps. Much less leaves near-vacuums that stall the run.
local KEEP = 0.1

-- From this attempt on, the step is first order everywhere.
local LAST_RESORT = 4

-- A face is active if a positive quantity changes across it by this share.
local ACTIVE = 1e-3

-- The result is mostly the safeguard's own if it changes this share of all faces, or of the active ones.
local MOST_FACES = 0.1
local MOST_ACTIVE = 0.2

---@alias Tally { changed: number } half the count of a cell's faces that are changed

-- What so much more flux does to the cell on one side, up to a factor.
local function effect(equations, side, excess)
  excess = vector(excess)
  for _, c in ipairs(equations.advected or {}) do excess[c] = excess[c] - side.q[c] * excess[#excess] end
  return excess
end

local function safe_share(equations, low, change, factor, share)
  for n, bound in ipairs(equations.positive(equations.primitive(low))) do
    local safe = bound.value
    local reached = equations.positive(equations.primitive(low + share * factor * change))[n].value
    share = share * where(less_equal(KEEP * safe, reached), 1, (1 - KEEP) * safe / (safe - reached))
    -- Also catches a flux that is not a number.
    share = where(less(0, share) & less(0, safe), share, 0)
  end
  return share
end

---@param problem Problem
---@param method Method
---@param q Vector
---@param d integer
---@param flux Vector
---@param dt number the length of the stage's Euler step
---@param tally Tally counts this face
---@return Vector
function safeguard.limit(problem, method, q, d, flux, dt, tally)
  local equations = problem.equations
  local left = faces.side(equations, d, 0, q)
  local right = faces.side(equations, d, 0, shift(q, d, 1))
  local low = method.robust_flux(left, right)
  local share = where(less(program.scalar("attempt"), LAST_RESORT), 1, 0)
  for n, side in ipairs { left, right } do
    local factor = (2 * n - 3) * 2 * problem.grid.dimension * dt / problem.grid.spacing[d]
    local update = side.q + factor * effect(equations, side, low - side.f)
    share = safe_share(equations, update, effect(equations, side, flux - low), factor, share)
  end
  -- Counted from both sides, it travels with the flux, and nothing is computed twice.
  local changed = where(less(share, 1), 0.5, 0)
  tally.changed = tally.changed + changed + shift(changed, d, -1)
  return where(less(0, share), low + share * (flux - low), low)
end

local function active_faces(problem)
  local equations = problem.equations
  local bounds = equations.positive(equations.primitive(problem.state.values))
  return problem.grid.sum(function(d)
    local active = 0
    for _, bound in ipairs(bounds) do
      active = where(less(ACTIVE * bound.value, math.abs(problem.grid.neighbor(bound.value, d, 1) - bound.value)), 1, active)
    end
    return active
  end)
end

---The reduction that a guarded stage makes of its tally.
---@param tally Tally
---@return table
function safeguard.count(tally) return { sum = program.scalar("faces_changed"), tally.changed } end

---Adds the statements that start a guarded step.
---@param problem Problem
function safeguard.begin(problem) program.launch(program.kernel("active_faces", { { sum = program.scalar("faces_active"), active_faces(problem) } })) end

---Adds the statements that keep account of one stage.
---@param problem Problem
---@param guarded boolean
function safeguard.account(problem, guarded)
  local function add(name, term) program.assign(program.scalar(name), program.scalar(name) + term) end
  add("stages_taken", 1)
  if not guarded then return end
  local changed = program.scalar("faces_changed")
  add("changed_total", changed / (problem.grid.dimension * problem.grid.count))
  add("changed_active_total", changed / math.max(program.scalar("faces_active"), changed, 1))
end

---Adds the statements that report the share of faces, as of the stages so far.
function safeguard.report()
  local stages = math.max(program.scalar("stages_taken"), 1)
  local of_all = program.scalar("changed_total") / stages
  local of_active = program.scalar("changed_active_total") / stages
  program.assign(signals.result("safeguarded_faces"), of_all)
  program.assign(signals.result("safeguarded_active_faces"), of_active)
  local warning = signals.warning("safeguard_dominates", "the safeguard changed the flux at {} % of the faces where the flow varies, so the result "
    .. "is largely its own first-order one, and not the scheme's; check the scheme, lower 'cfl', or smooth the data")
  program.assign(warning, where(less(MOST_FACES, of_all) | less(MOST_ACTIVE, of_active), 100 * math.max(of_all, of_active), 0))
end

return safeguard
