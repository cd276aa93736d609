-- What only the grid that is run can tell: whether its stretching is smooth, and whether it resolves the body.
local compiler = require "compiler"
local signals = require "core.language.signals"

local errors = compiler.errors
local program = compiler.program
local shift = compiler.symbols.shift

-- Neighbouring cells that differ by more than this factor reflect waves, and cost the order.
local ABRUPT = 1.3
-- The share of a body's surface that may be thin, as its tips are.
local THIN = 0.25

local function check_stretch(problem, d)
  local grid = problem.grid
  local name = grid.axes[d]
  local origin = errors.describe(errors.locate(problem.origins.stretch, name))
  local spacing = grid.spacing[d]
  local ratio = math.max(spacing / shift(spacing, d, 1), shift(spacing, d, 1) / spacing)
  local folded = signals.refusal("folded_" .. name, ("%s: the map of %s must be increasing, but on this grid it is not"):format(origin, name))
  local abrupt = signals.warning("abrupt_" .. name, ("%s: along %s, neighbouring cells differ in size by a factor of up to {}, which reflects waves "
    .. "and costs accuracy; keep it below %g with a smoother map or more cells"):format(origin, name, ABRUPT))
  program.launch(program.kernel("stretch_" .. name, {
    { max = folded, where(less(0, spacing), 0, 1) },
    { max = abrupt, where(less(ABRUPT, ratio), ratio, 0) },
  }))
end

-- A body is thin where the stencils of its two sides share ghost cells, or where it passes between two fluid cells.
local function surface_of(problem)
  local grid = problem.grid
  local distance = problem.solid.distance
  local at_surface = less(1, 0)
  local is_thin = less(1, 0)
  for d = 1, grid.dimension do
    local function at(k) return shift(distance, d, k) end
    local function exists(k) return grid.periodic[d] or less_equal(-k, grid.index[d]) & less(grid.index[d], grid.cells[d] - k) end
    local function fluid(k) return less(0, at(k)) & exists(k) end
    local steepness = math.max(math.abs(at(1) - at(0)), math.abs(at(0) - at(-1)))
    local faces = less(0.5 * grid.spacing[d] / grid.usual_delta, steepness)
    local function is_through(side) return fluid(-side) & (fluid(side) | fluid(2 * side) | fluid(3 * side) | fluid(4 * side) | fluid(5 * side)) end
    local enclosed = ~fluid(0) & faces & (is_through(1) | is_through(-1))
    local missed = fluid(0) & fluid(1) & less(at(0), (at(-1) - at(0)) / 2 + (at(2) - at(1)) / 2 - at(1))
    at_surface = at_surface | ~fluid(0) & (fluid(-1) | fluid(1)) | missed
    is_thin = is_thin | enclosed | missed
  end
  return where(at_surface, 1, 0), where(is_thin, 1, 0)
end

local function check_solid(problem)
  local origin = errors.describe(problem.solid.origin)
  local surface, thin = surface_of(problem)
  local counts = { surface = surface, thin = thin, fluid = where(problem.solid.is_fluid, 1, 0) }
  local results = { { max = signals.refusal("solid_not_finite", origin .. ": the solid's distance is not a number in some cells"),
    where(less_equal(problem.solid.distance, math.huge), 0, 1) } }
  for name, value in pairs(counts) do
    counts[name] = program.scalar("solid_cells_" .. name)
    table.insert(results, { sum = counts[name], value })
  end
  program.launch(program.kernel("solid_surface", results))
  program.assign(signals.refusal("solid_everywhere", origin .. ": every cell is solid; the distance must be negative inside the body only"),
    where(less(counts.fluid, 1), 1, 0))
  program.assign(signals.warning("solid_nowhere", origin .. ": no cell is solid, so the body has no effect; is it too thin for the grid, or outside it?"),
    where(less(counts.fluid, problem.grid.count), 0, 1))
  program.assign(signals.warning("solid_thin", origin .. ": {} % of the body's surface is too thin for the grid, so the flow leaks through it; "
    .. "make it 6 cells thick or more"), where(less(THIN * counts.surface, counts.thin), 100 * counts.thin / counts.surface, 0))
end

---Adds the statements of these checks.
---@param problem Problem
return function(problem)
  for d, axis in ipairs(problem.grid.along) do
    if axis.is_stretched then check_stretch(problem, d) end
  end
  if problem.solid then check_solid(problem) end
end
