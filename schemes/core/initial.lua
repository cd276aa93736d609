-- The initial state: evaluated or loaded, smoothed if need be, and checked.
local compiler = require "compiler"
local boundaries, limits, states = require "core.boundaries", require "core.limits", require "core.states"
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

-- 1 where `q` changes across the high face by much, and by far more than across the faces next to it.
local function jumps(setup, q, d)
  local found, equations = 0, setup.equations
  local state = states.of(q)
  for c, value in ipairs(q) do
    local is_momentum = c > equations.momentum and c <= equations.momentum + setup.grid.dimension
    local size = math.abs(value) + (is_momentum and state.rho * state.c or 0)
    local step = math.abs(setup.grid.neighbor(value, d, 1) - value)
    local sharp = less(2 * (setup.grid.neighbor(step, d, -1) + setup.grid.neighbor(step, d, 1)), step)
    -- Tracers and fractions may be 0, so they are measured against the first component as well.
    size = size + symbols.shift(size, d, 1) + (c > (equations.energy or #q) and math.abs(q[1]) or 0)
    found = math.max(found, where(sharp & less(0.01 * size, step), 1, 0))
  end
  return found
end

local function jump_detector(setup)
  local grid, q, found = setup.grid, setup.state.values, 0
  for d = 1, grid.dimension do found = math.max(found, jumps(setup, q, d)) end
  boundaries.each(setup, function(d, side)
    local position = vector(grid.position)
    position[d] = grid.low[d] + (side == 1 and -0.5 or grid.cells[d] + 0.5) * grid.spacing[d]
    local described = boundaries.side(setup, d, side, q, q, position)
    for tangent = 1, described.prescribed ~= 0 and grid.dimension or 0 do
      local both = described.prescribed * symbols.shift(described.prescribed, tangent, 1)
      if tangent ~= d then found = math.max(found, both * jumps(setup, described.ghost, tangent)) end
    end
  end)
  return found
end

local function add_smoothing(setup)
  local wanted, passes = setup.case.smoothing, program.scalar("smoothing_passes")
  if wanted == 0 or wanted == "auto" and not setup.regularization then return end
  if wanted == "auto" then
    local smoothed = setup.notice("smoothed", "the data hold a grid-scale jump, which a regularized scheme cannot take, "
      .. "so they were smoothed (use jump, or set smoothing = 0). Diffusion passes:")
    program.launch(program.kernel("jump_search", { { max = smoothed, AUTO_PASSES * jump_detector(setup) } }))
    wanted = smoothed
  end
  program.assign(passes, wanted)
  local smooth = program.kernel("smoothing", { { store = setup.next_state, setup.grid.filter(setup.state.values) } })
  program.times(passes, function()
    program.launch(smooth)
    program.swap(setup.state, setup.next_state)
  end)
end

---Adds the procedure `initialize`.
---@param setup Setup
function initial.add(setup)
  local origin = errors.origin_of(setup.case.initial) or setup.origins.initial
  local q = given_state(setup, origin)
  errors.within(origin, setup.check_range, q)
  setup.manifest.initial_origin = errors.describe(origin)
  program.procedure("initialize", function()
    local results = { { store = setup.state, q } }
    if setup.sigma then results[2] = { store = setup.sigma.current, { 0 } } end
    if setup.range then
      local refused = setup.refusal("out_of_range", ("%s: %s"):format(setup.manifest.initial_origin, setup.range.message))
      table.insert(results, { max = refused, setup.range.outside(q) })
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
end

return initial
