-- The positivity-preserving flux limiter of Hu, Adams and Shu, for steps that would come out unphysical.
--
-- A stage adds fluxes to a base, which is a mean of earlier states; so it is a mean of 2 * dimension one-sided updates.
-- Each face moves its flux towards the base's first-order Rusanov flux just as far as the two updates that it enters
-- need. Both cells see one flux, so conservation holds.
local compiler = require "compiler"
local faces = require "core.faces.faces"
local signals = require "core.language.signals"
local program = compiler.program
local shift = compiler.symbols.shift
local safeguard = {}

-- How much of its first-order value a positive quantity keeps. Much less leaves near-vacuums that stall the run.
local KEEP = 0.1

-- A cell is in danger if a neighbour has this many times as much of a positive quantity.
local STEEP = 2

-- Guarded steps between two counts of the active faces.
local COUNT_EVERY = 8

---How cautious a try at a step is: no limiter, one near cells in danger, one everywhere, and first order everywhere.
safeguard.PLAIN = 0
safeguard.LOCAL = 1
safeguard.EVERYWHERE = 2
safeguard.FIRST_ORDER = 3

---The scalar that holds that.
---@return number
function safeguard.level() return program.scalar("guard_level") end

-- A face is active if a positive quantity changes across it by this share.
local ACTIVE = 1e-3

-- The result is mostly the safeguard's own if it changes this share of all faces, or of the active ones.
local MOST_FACES = 0.1
local MOST_ACTIVE = 0.2

---@alias Tally { changed: number } half the count of a cell's faces that are changed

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

-- 1 or 0.
local function in_danger(problem, q)
  local equations = problem.equations
  local danger = less(safeguard.LOCAL, safeguard.level())
  for _, bound in ipairs(equations.positive(equations.primitive(q))) do
    local most = nil
    for d = 1, problem.grid.dimension do
      local both = math.max(shift(bound.value, d, -1), shift(bound.value, d, 1))
      most = most and math.max(most, both) or both
    end
    danger = danger | less(STEEP * bound.value, most)
  end
  return problem.in_fluid(where(danger, 1, 0), 0)
end

---@class Update what a stage does with its fluxes
---@field base Vector the state that they are added to
---@field dt number times which
---@field stage Stage
---@field corrections? Vector[] of a compact reconstruction, by direction
---@field wall_rate? Vector what the wall's own scheme adds to a cell near it
---@field tally? Tally if given, they are limited so that the result stays physical

---@param face Face in the stage's input
---@param flux Vector
---@param update Update whose tally counts this face
---@return Vector
---@return number share of the scheme's own flux in that
function safeguard.limit(face, flux, update)
  local problem = face.problem
  local method = face.method
  local d = face.direction
  local equations = problem.equations
  local left = faces.side(equations, d, 0, update.base)
  local right = faces.side(equations, d, 0, shift(update.base, d, 1))
  local low = method.robust_flux(left, right)
  local whole = where(less(safeguard.level(), safeguard.FIRST_ORDER), 1, 0)
  local share = whole
  for n, side in ipairs { left, right } do
    local axis = problem.grid.along[d]
    local dt = shift(update.dt, d, n - 1)
    local factor = (2 * n - 3) * 2 * problem.grid.dimension * dt / (shift(axis.measure, d, n - 1) / axis.area)
    local first_order = side.q + factor * faces.gain(equations, side.q, low - side.f)
    -- Starting from what the other side has left keeps a little more of the flux, but favours one direction.
    local start = method.symmetric and whole or share
    local own = safe_share(equations, first_order, faces.gain(equations, side.q, flux - low), factor, start)
    share = math.min(share, own)
  end
  local danger = in_danger(problem, face.q)
  local is_near = less(0, shift(danger, d, -1) + danger + shift(danger, d, 1) + shift(danger, d, 2))
  -- Counted from both sides, it travels with the flux, and nothing is computed twice.
  local changed = rarely(is_near, where(less(share, 1), 0.5, 0), 0)
  update.tally.changed = update.tally.changed + problem.in_fluid(changed + shift(changed, d, -1), 0)
  return rarely(is_near, where(less(0, share), flux + (share - 1) * (flux - low), low), flux), rarely(is_near, share, 1)
end

local function active_faces(problem)
  local equations = problem.equations
  local bounds = equations.positive(equations.primitive(problem.state.values))
  return problem.grid.sum(function(d)
    local active = 0
    for _, bound in ipairs(bounds) do
      local step = math.abs(problem.grid.neighbor(bound.value, d, 1) - bound.value)
      active = where(less(ACTIVE * bound.value, step), 1, active)
    end
    return problem.in_fluid(active, 0)
  end)
end

---The reduction that a guarded stage makes of its tally.
---@param tally Tally
---@return table
function safeguard.count(tally) return { sum = program.scalar("faces_changed"), tally.changed } end

---@param problem Problem
---@return fun() adds the statements that start a guarded step
function safeguard.counter(problem)
  local kernel
  return function()
    local wait = program.scalar("faces_count_wait")
    local active = program.scalar("faces_active")
    kernel = kernel or program.kernel("active_faces", { { sum = active, active_faces(problem) } }, { is_rare = true })
    program.when(less(wait, 1), function() program.launch(kernel) end)
    program.assign(wait, where(less(wait, 1), COUNT_EVERY, wait) - 1)
  end
end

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
  local message = "the safeguard changed the flux at {} % of the faces where the flow varies, so the result is "
    .. "largely its own first-order one, and not the scheme's; check the scheme, lower 'cfl', or smooth the data"
  local warning = signals.warning("safeguard_dominates", message)
  local dominates = less(MOST_FACES, of_all) | less(MOST_ACTIVE, of_active)
  program.assign(warning, where(dominates, 100 * math.max(of_all, of_active), 0))
end

return safeguard
