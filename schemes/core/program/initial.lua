-- The initial state: evaluated or loaded, smoothed if need be, and checked.
local compiler = require "compiler"
local boundaries, limits, states = require "core.space.boundaries", require "core.program.limits", require "core.physics.states"
local errors, program, symbols = compiler.errors, compiler.program, compiler.symbols
local initial = {}

local Snapshot = {}

-- About as wide as `jump` makes a jump by default.
local AUTO_PASSES = 8

---An initial state that is read from an earlier run's snapshot, of any size.
---@param path string relative to the case file
function initial.snapshot(path)
  if type(path) ~= "string" then errors.fail(nil, "snapshot takes the path of an .h5 file") end
  return setmetatable({ path = path, folder = errors.here().file:match("^(.*/)") or "" }, Snapshot)
end

local function given_state(setup, origin)
  local given, equations = setup.case.initial, setup.equations
  if getmetatable(given) == Snapshot then
    local path, primitives = given.path:find("^/") and given.path or given.folder .. given.path, {}
    setup.manifest.load = {
      file = path:find("^/") and path or setup.request.folder .. "/" .. path,
      field = setup.next_state.name, datasets = equations.primitives,
    }
    for c, name in ipairs(equations.primitives) do primitives[name] = setup.next_state.values[c] end
    return equations.conserved(primitives)
  end
  return symbols.trace(function()
    if type(given) ~= "function" then return states.conserved(given) end
    return states.conserved(given(table.unpack(setup.grid.position)))
  end, origin)
end

-- Whether the high face lies within one material.
local function within_material(setup, q, d)
  local equations, state = setup.equations, setup.equations.primitive(q)
  return not equations.differ or ~equations.differ(state, symbols.shift(state, d, 1))
end

-- 1 where `q` changes across the high face by much, and by far more than across the faces next to it.
local function jumps(setup, q, d)
  local found, equations = 0, setup.equations
  local floors = {}
  -- A carried scalar may be 0, so it is measured against the density as well. A material's share is no jump to smooth.
  for _, name in ipairs(equations.carried) do floors[equations.carried[name]] = math.abs(q[1]) end
  for _, c in ipairs(equations.advected or {}) do floors[c] = math.huge end
  for c, value in ipairs(q) do
    local size, step = states.magnitude(q, c), math.abs(setup.grid.neighbor(value, d, 1) - value)
    local sharp = less(2 * (setup.grid.neighbor(step, d, -1) + setup.grid.neighbor(step, d, 1)), step)
    size = size + symbols.shift(size, d, 1) + (floors[c] or 0)
    found = math.max(found, where(sharp & less(0.01 * size, step), 1, 0))
  end
  return where(within_material(setup, q, d), found, 0)
end

local function jump_detector(setup)
  local grid, q, found = setup.grid, setup.state.values, 0
  for d = 1, grid.dimension do found = math.max(found, jumps(setup, q, d)) end
  boundaries.each(setup, function(d, side)
    local described = boundaries.side(setup, d, side, q, q, boundaries.layer(grid, d, side, 1))
    for tangent = 1, described.label ~= 0 and grid.dimension or 0 do
      local both = less(0, described.label * symbols.shift(described.label, tangent, 1))
      if tangent ~= d then found = math.max(found, where(both, jumps(setup, described.ghost, tangent), 0)) end
    end
  end)
  return found
end

-- The grid's (1, 2, 1)/4 filter, with nothing passing from one material to the other.
local function filter_materials(setup, q)
  local grid, smoothed = setup.grid, q
  for d = 1, grid.dimension do
    local passed = where(within_material(setup, q, d), (grid.neighbor(smoothed, d, 1) - smoothed) / 4, 0 * smoothed)
    smoothed = smoothed + passed - where(grid.at_edge(d, -1), 0 * passed, symbols.shift(passed, d, -1))
  end
  return smoothed
end

local function add_smoothing(setup)
  local wanted, passes = setup.case.smoothing, program.scalar("smoothing_passes")
  if wanted == 0 or wanted == "auto" and not setup.smooth then return end
  local q = setup.state.values
  local filtered = wanted == "auto" and setup.equations.differ and filter_materials(setup, q) or setup.grid.filter(q)
  if wanted == "auto" then
    local smoothed = setup.notice("smoothed", "the data hold a grid-scale jump, which a regularized scheme cannot take, "
      .. "so they were smoothed (use jump, or set smoothing = 0). Diffusion passes: {}")
    program.launch(program.kernel("jump_search", { { max = smoothed, AUTO_PASSES * jump_detector(setup) } }))
    wanted = smoothed
  end
  program.assign(passes, wanted)
  local smooth = program.kernel("smoothing", { { store = setup.next_state, filtered } })
  program.times(passes, function()
    program.launch(smooth)
    program.swap(setup.state, setup.next_state)
  end)
end

---Adds the procedure `initialize`.
---@param setup Setup
---@return Vector? the state, if it is a formula
function initial.add(setup)
  local origin = errors.origin_of(setup.case.initial) or setup.origins.initial
  local q = given_state(setup, origin)
  errors.within(origin, setup.precision.check, q)
  setup.manifest.initial_origin = errors.describe(origin)
  program.procedure("initialize", function()
    local results = { { store = setup.state, q } }
    if setup.sigma then results[2] = { store = setup.sigma.current, { 0 } } end
    local function refuse(name, message, flag)
      table.insert(results, { max = setup.refusal(name, ("%s: %s"):format(setup.manifest.initial_origin, message)), flag })
    end
    if setup.precision.outside then refuse("out_of_range", setup.precision.message, setup.precision.outside(q)) end
    -- A snapshot holds what a run made of its fractions, which may be a little outside.
    if next(setup.equations.ranges) and not setup.manifest.load then
      local outside = where(states.in_range(setup.equations.primitive(q)), 0, 1)
      refuse("outside_range", "the initial state leaves its range" .. states.describe_ranges(), outside)
    end
    program.launch(program.kernel("initial_state", results))
    -- Before smoothing, which could hide a cell that is wrong.
    limits.measure(setup, setup.state)
    program.when(less(program.scalar("invalid"), 1), function()
      add_smoothing(setup)
      program.when(less(0, program.scalar("smoothing_passes")), function() limits.measure(setup, setup.state) end)
    end)
    if setup.sigma and setup.sigma.prime then setup.sigma.prime() end
    limits.add_regularization(setup)
  end)
  return not setup.manifest.load and q or nil
end

return initial
