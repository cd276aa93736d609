-- What boundaries and sources ask of a step. It must respect the wave speeds that they bring, and they must be
-- nearly straight lines in time within it; so a step ends at a switch, and many steps cross a pulse.
local compiler = require "compiler"
local balance = require "core.rates.balance"
local boundaries = require "core.boundaries.boundaries"
local deviation = require "core.stepping.deviation"
local signals = require "core.language.signals"
local states = require "core.physics.states"
local errors = compiler.errors
local inspect = compiler.inspect
local program = compiler.program

-- How far a value may deviate from a straight line, as a share of its size.
local TOLERANCE = 0.01

-- A source may deviate further, if that changes the state by less than this share.
local NEGLIGIBLE = 1e-8

-- By the end of a step, the wave speeds that the forcing brings may pass the limit by this factor.
local SLACK = 1.25

-- Steps that may be spent on following the forcing: at first, and more for each ordinary step's worth of time.
local CREDIT = 20000
local INCOME = 100

-- A watcher is a kernel. Its `roughness` is above 1 if the step is too long to follow the forcing. Its
-- `rate` is that of the wave speeds at the step's end, and `start_rate` that at its start.
local function new_watcher(name)
  local watcher = { name = name, results = {} }
  function watcher.take(key, value)
    watcher[key] = program.scalar(name .. "_" .. key)
    table.insert(watcher.results, { max = watcher[key], value })
  end
  -- A value's size is the largest that it had anywhere, when the watcher last looked.
  function watcher.size(enclosure, least)
    local key = "peak_" .. #watcher.results
    watcher.take(key, math.max(math.abs(enclosure.first), least))
    return math.max(watcher[key], least, math.abs(enclosure.first), math.abs(enclosure.last))
  end
  return watcher
end

-- A bound that is not a number is taken for a large one.
local function worse(worst, off, allowed)
  return math.max(where(less_equal(off, 0), 0, where(less(off / allowed, 1e9), off / allowed, 1e9)), worst)
end

-- What a side holds in one of its layers of ghost cells.
local function side_at(problem, d, side, layer, time)
  local unread = vector(#problem.equations.names, function() return 1 end)
  return boundaries.side(problem, d, side, unread, unread, boundaries.layer(problem.grid, d, side, layer), time)
end

local function held_rate(problem, limits, d, side, time)
  local rate = 0
  for _, layer in ipairs { 1, 3 } do
    local described = side_at(problem, d, side, layer, time)
    if described.holds ~= 0 then
      rate = math.max(where(less(0, described.holds), limits.rate_of(states.of(described.held)), 0), rate)
    end
  end
  return rate
end

local function is_wrong(problem, described)
  local state = states.of(described.held)
  local right = less(math.abs(state.speed), math.huge) & states.in_range(state)
  for _, bound in ipairs(problem.equations.positive(state)) do
    right = right & less_equal(0, bound.value)
  end
  return where(less(0, described.holds) & ~right, 1, 0)
end

local function boundary_roughness(problem, watcher, described, follow)
  local q = described.held
  local roughness = nil
  local function watch(value, least)
    local enclosure = follow(value)
    if enclosure then roughness = worse(roughness or 0, enclosure.off, TOLERANCE * watcher.size(enclosure, least)) end
  end
  for c = 1, described.holds ~= 0 and #q or 0 do
    watch(where(less(0, described.holds), q[c], 0), where(less(0, described.holds), states.magnitude(q, c), 0))
  end
  for _, key in ipairs { "holds", "solid", "sticks", "isothermal", "temperature", "pressure" } do
    watch(described[key], 0)
  end
  for _, speed in ipairs(described.velocity) do
    watch(speed, 1e-3 * program.scalar("rate") * problem.grid.finest)
  end
  return roughness
end

local function watch_side(problem, limits, d, side, follow)
  local described = side_at(problem, d, side, 1)
  local time = problem.grid.time
  local name = ("%s %s"):format(side == 1 and "low" or "high", problem.grid.axes[d])
  local watcher = new_watcher("boundary_" .. name:gsub(" ", "_"))
  local roughness = boundary_roughness(problem, watcher, described, follow)
  if roughness then watcher.take("roughness", roughness) end
  if described.holds ~= 0 then
    watcher.take("start_rate", held_rate(problem, limits, d, side, time))
    if roughness then watcher.take("rate", held_rate(problem, limits, d, side, time + program.scalar("dt"))) end
    local origin = errors.describe(errors.origin_of(problem.sides[d][side]) or problem.sides[d].origin)
    local message = ("%s: the %s boundary gives a state that is not physical"):format(origin, name)
    local refused = signals.refusal(watcher.name .. "_wrong", message .. states.describe_ranges())
    if inspect.is_open(described.held) then
      table.insert(watcher.results, { max = refused, is_wrong(problem, described) })
    end
  end
  watcher.steady = not roughness
  return #watcher.results > 0 and watcher or nil
end

local function watch_body(problem, follow)
  local watcher = new_watcher("body")
  local roughness = boundary_roughness(problem, watcher, problem.solid.wall, follow)
  if roughness then watcher.take("roughness", roughness) end
  return roughness and watcher or nil
end

local function watch_source(problem, limits, follow)
  local q = problem.state.values
  local dt = program.scalar("dt")
  local watcher = new_watcher("source")
  local rates = balance.sources(problem, states.of(q))
  local roughness = nil
  local after = vector(q)
  for c, rate in ipairs(rates) do
    local enclosure = follow(rate)
    after[c] = q[c] + dt * (enclosure and (enclosure.first + enclosure.last) / 2 or rate)
    if enclosure then
      local by_size = TOLERANCE * watcher.size(enclosure, 0)
      local allowed = math.max(by_size, NEGLIGIBLE / dt * (states.magnitude(q, c) + 1e-12 * q[1]))
      roughness = worse(roughness or 0, enclosure.off, allowed)
    end
  end
  if roughness then watcher.take("roughness", problem.in_fluid(roughness, 0)) end
  watcher.take("rate", problem.in_fluid(limits.rate_of(states.of(after)), 0))
  return watcher
end

local function largest(watchers, key)
  local result = 0
  for _, watcher in ipairs(watchers) do
    result = watcher[key] and math.max(watcher[key], result) or result
  end
  return result
end

local function launch(watchers, steady_too)
  for _, watcher in ipairs(watchers) do
    watcher.kernel = watcher.kernel or program.kernel(watcher.name, watcher.results)
    if steady_too or not watcher.steady then program.launch(watcher.kernel) end
  end
end

-- Bisects between a step that is good and one that is not: closely at a switch, and roughly otherwise.
local function search(watchers, time, excess)
  local dt = program.scalar("dt")
  local whole = program.scalar("forcing_whole_step")
  local good = program.scalar("forcing_good")
  local bad = program.scalar("forcing_bad")
  local how_bad = program.scalar("forcing_excess")
  program.assign(good, 0)
  program.assign(bad, dt)
  program.assign(how_bad, excess)
  local instant = math.max(1e-13 * (time + good), 1e-15 * whole)
  program.loop(less(instant, bad - good) & (less(0.1 * good, bad - good) | less(4, how_bad)), function()
    program.assign(dt, (good + bad) / 2)
    launch(watchers)
    program.assign(how_bad, where(less(1, excess), excess, how_bad))
    program.assign(bad, where(less(1, excess), dt, bad))
    program.assign(good, where(less(1, excess), good, dt))
  end)
  program.assign(dt, where(less(0, good), good, bad))
end

local function add_limit(problem, watchers)
  local time = problem.grid.time
  local dt = program.scalar("dt")
  local cfl = program.constant("cfl")
  local whole = program.scalar("forcing_whole_step")
  local debt = program.scalar("forcing_debt")
  local roughness = largest(watchers, "roughness")
  local start_rate = largest(watchers, "start_rate")
  local too_fast = "a boundary or source changes so fast that the steps stopped following it at t = {}; if its shape "
    .. "matters, give a 'max_dt' that resolves it"
  local too_long = "the fixed step 'dt' passes over a change of a boundary or source, first near t = {}; give 'cfl' "
    .. "and 'max_dt' in its place"
  local lost = signals.warning("forcing_lost", too_fast)
  local skipped = signals.warning("forcing_skipped", too_long)
  local excess = math.max(where(less(0, lost), 0, roughness), dt * largest(watchers, "rate") / (SLACK * cfl))
  launch(watchers)
  program.when(less(0, cfl), function()
    program.when(less(cfl * (1 + 1e-6), dt * start_rate), function()
      program.assign(dt, cfl / start_rate)
      launch(watchers)
    end)
    program.assign(whole, dt)
    program.when(less(1, excess), function() search(watchers, time, excess) end)
    program.assign(debt, math.max(debt + 1 - INCOME * dt / whole, 0))
    program.assign(lost, where(less(CREDIT, debt) & less_equal(lost, 0), time, lost))
  end)
  program.assign(skipped, where(less_equal(cfl + skipped, 0) & less(0.5 / TOLERANCE, roughness), time + dt, skipped))
end

---@param problem Problem
---@param limits Limits
---@return fun()? adds the statements that may shorten `dt`; nil if the case has nothing that asks for it
return function(problem, limits)
  local watchers = {}
  local follow = deviation(problem.grid, program.scalar("dt"))
  boundaries.each(problem, function(d, side) watchers[#watchers + 1] = watch_side(problem, limits, d, side, follow) end)
  if problem.solid then watchers[#watchers + 1] = watch_body(problem, follow) end
  if problem.source then table.insert(watchers, watch_source(problem, limits, follow)) end
  if #watchers == 0 then return end
  signals.at_start(function() launch(watchers, true) end)
  return function() add_limit(problem, watchers) end
end
