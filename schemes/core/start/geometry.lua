-- What only the grid that is run can tell: whether its stretching is smooth, and whether it resolves the body.
local compiler = require "compiler"
local signals = require "core.language.signals"
local surfaces = require "core.data.surfaces"

local errors = compiler.errors
local program = compiler.program
local shift = compiler.symbols.shift

-- Neighbouring cells that differ by more than this factor reflect waves, and cost the order.
local ABRUPT = 1.3

local function check_stretch(problem, d)
  local grid = problem.grid
  local name = grid.axes[d]
  local origin = errors.describe(errors.locate(problem.origins.stretch, name))
  local spacing = grid.spacing[d]
  local ratio = math.max(spacing / shift(spacing, d, 1), shift(spacing, d, 1) / spacing)
  local folding = "%s: the map of %s must be increasing, but on this grid it is not"
  local jumping = "%s: along %s, neighbouring cells differ in size by a factor of up to {}, which reflects waves and "
    .. "costs accuracy; keep it below %g with a smoother map or more cells"
  local folded = signals.refusal("folded_" .. name, folding:format(origin, name))
  local abrupt = signals.warning("abrupt_" .. name, jumping:format(origin, name, ABRUPT))
  program.launch(program.kernel("stretch_" .. name, {
    { max = folded, where(less(0, spacing), 0, 1) },
    { max = abrupt, where(less(ABRUPT, ratio), ratio, 0) },
  }))
end

local function check_solid(problem)
  local origin = errors.describe(problem.solid.origin)
  local fluid = program.scalar("solid_cells_fluid")
  local touched = program.scalar("solid_cells_touched")
  program.launch(program.kernel("solid_count", {
    { sum = fluid, problem.in_fluid(1, 0) },
    { max = touched, where(problem.solid.is_far, 0, 1) },
  }))
  local everywhere = ": every cell is solid; the distance must be negative inside the body only"
  local nowhere =
    ": no cell is solid or cut, so the body has no effect; is it smaller than a cell, or outside the grid?"
  local raise_nowhere = signals.warning
  if surfaces.described[1] then
    local hint = " %s. If that is in other units than the domain, such as millimetres, give it scale(shape, 0.001)"
    hint = hint:format(table.concat(surfaces.described, "; "))
    everywhere = everywhere .. "." .. hint
    nowhere = nowhere .. hint
    raise_nowhere = signals.refusal
  end
  program.assign(signals.refusal("solid_everywhere", origin .. everywhere), where(less(fluid, 1), 1, 0))
  program.assign(raise_nowhere("solid_nowhere", origin .. nowhere), 1 - touched)
end

---Adds the statements of these checks.
---@param problem Problem
return function(problem)
  for d, axis in ipairs(problem.grid.along) do
    if axis.is_stretched then check_stretch(problem, d) end
  end
  if problem.solid then check_solid(problem) end
end
