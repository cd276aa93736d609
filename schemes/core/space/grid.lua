-- The grid as formulas see it: positions, spacings, neighbours and differences. All sizes are run-time values.
local compiler = require "compiler"
local program = compiler.program
local shift = compiler.symbols.shift

---@class Grid
---@field dimension integer
---@field axes string[]
---@field periodic boolean[]
---@field cells number[]
---@field low number[]
---@field spacing number[]
---@field delta number the largest spacing, among the directions with more than one cell
---@field finest number and the smallest
---@field resolved number[] 1 for those directions, and 0 for the others
---@field count number of all cells
---@field volume number of a cell
---@field index number[] of the current cell, wrapped where periodic
---@field position number[] always three; 0 in unused directions
---@field time number

---@param periodic boolean[]
---@return Grid
return function(periodic)
  program.grid(periodic)
  local grid = {
    dimension = #periodic, axes = { "x", "y", "z" }, periodic = periodic, time = program.scalar("time"),
    cells = {}, low = {}, spacing = {}, index = {}, position = { 0, 0, 0 }, volume = 1, count = 1, resolved = {},
  }

  local function index_at(d, offset)
    local index = offset and program.index(d) + offset or program.index(d)
    return periodic[d] and index - grid.cells[d] * math.floor((index + 0.5) * (1 / grid.cells[d])) or index
  end

  ---The centre of the cell that lies `offset` cells from the current one along `d`.
  function grid.position_at(d, offset) return grid.low[d] + (index_at(d, offset) + 0.5) * grid.spacing[d] end

  for d = 1, grid.dimension do
    grid.cells[d] = program.constant("cells_" .. grid.axes[d])
    grid.low[d] = program.constant("low_" .. grid.axes[d])
    grid.spacing[d] = program.constant("spacing_" .. grid.axes[d])
    grid.index[d] = index_at(d)
    grid.position[d] = grid.position_at(d)
    grid.volume = grid.volume * grid.spacing[d]
    grid.count = grid.count * grid.cells[d]
  end
  grid.delta = 0
  grid.finest = math.huge
  for d = 1, grid.dimension do
    local counts = less(1, grid.cells[d]) | less(grid.count, 2)
    grid.resolved[d] = grid.dimension == 1 and 1 or where(counts, 1, 0)
    grid.delta = math.max(grid.delta, grid.resolved[d] * grid.spacing[d])
    grid.finest = math.min(grid.finest, where(counts, grid.spacing[d], math.huge))
  end

  ---The sum of `term(d)` over the directions.
  function grid.sum(term)
    local total = term(1)
    for d = 2, grid.dimension do total = total + term(d) end
    return total
  end

  ---Whether the cell one step towards `side` (-1 or 1) is beyond a boundary that is not periodic.
  function grid.at_edge(d, side)
    if periodic[d] then return false end
    return side < 0 and less(grid.index[d], 0.5) or less(grid.cells[d] - 1.5, grid.index[d])
  end

  ---The next cell's value, with no gradient across a boundary. It needs no ghost rule, so it can be nested.
  function grid.neighbor(value, d, side) return where(grid.at_edge(d, side), value, shift(value, d, side)) end

  ---The central difference.
  function grid.derivative(value, d) return (shift(value, d, 1) - shift(value, d, -1)) * (0.5 / grid.spacing[d]) end

  ---One conservative (1, 2, 1)/4 pass along each direction.
  function grid.filter(value)
    for d = 1, grid.dimension do
      value = (grid.neighbor(value, d, -1) + grid.neighbor(value, d, 1) + 2 * value) / 4
    end
    return value
  end

  return grid
end
