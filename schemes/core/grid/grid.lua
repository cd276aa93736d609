-- The grid as formulas see it: positions, spacings, neighbours and differences. All sizes are run-time values.
local compiler = require "compiler"
local make_axis = require "core.grid.axis"

local program = compiler.program
local shift = compiler.symbols.shift

-- The power of the radius in a face's area, and the angle that the flow fills.
local RADIAL = { axisymmetric = { 1, 2 * math.pi }, cylindrical = { 1, 2 * math.pi }, spherical = { 2, 4 * math.pi } }

---Sizes are those of the current cell, unless they are called usual.
---@class Grid
---@field dimension integer
---@field axes string[]
---@field along Axis[]
---@field is_plain boolean all its directions are
---@field radial? integer the direction that is a radius
---@field hoops integer how many directions close around that
---@field periodic boolean[]
---@field cells number[]
---@field low number[]
---@field spacing number[]
---@field delta number the largest spacing, among the directions with more than one cell
---@field finest number and the smallest
---@field usual_delta number the largest mean spacing
---@field resolved number[] 1 for those directions, and 0 for the others
---@field count number of all cells
---@field volume number of a cell
---@field usual_volume number
---@field size number the volume over that
---@field diffusion number the reciprocal of the step that a diffusivity of 1 allows
---@field index number[] of the current cell, wrapped where periodic
---@field position number[] always three; 0 in unused directions
---@field time number
---@field cut? CutCells with a body
---@field centroid number[] the position of the cell's fluid

local function add_sizes(grid)
  grid.delta = 0
  grid.usual_delta = 0
  grid.finest = math.huge
  for d, axis in ipairs(grid.along) do
    local counts = less(1, axis.cells) | less(grid.count, 2)
    grid.resolved[d] = grid.dimension == 1 and 1 or where(counts, 1, 0)
    grid.delta = math.max(grid.delta, grid.resolved[d] * axis.spacing)
    grid.usual_delta = math.max(grid.usual_delta, grid.resolved[d] * axis.step)
    grid.finest = math.min(grid.finest, where(counts, axis.spacing, math.huge))
  end
  grid.diffusion = 2 * grid.sum(function(d) return 1 / grid.along[d].reach ^ 2 end)
  if grid.radial then grid.diffusion = grid.diffusion + grid.hoops / grid.position[grid.radial] ^ 2 end
end

local function add_stencils(grid)
  ---Whether the cell one step towards `side` (-1 or 1) is beyond a boundary that is not periodic.
  function grid.at_edge(d, side)
    if grid.periodic[d] then return false end
    return side < 0 and less(grid.index[d], 0.5) or less(grid.cells[d] - 1.5, grid.index[d])
  end

  ---The next cell's value, with no gradient across a boundary. It needs no ghost rule, so it can be nested.
  function grid.neighbor(value, d, side) return where(grid.at_edge(d, side), value, shift(value, d, side)) end

  ---The reciprocal of the distance between the two neighbours.
  function grid.per_span(d)
    local axis = grid.along[d]
    return axis.is_stretched and 1 / (axis.gap + shift(axis.gap, d, -1)) or 0.5 / axis.step
  end

  ---The central difference. Beside a wall it leans towards the open side.
  function grid.derivative(value, d)
    local central = (shift(value, d, 1) - shift(value, d, -1)) * grid.per_span(d)
    if not grid.cut then return central end
    local high = grid.cut.open[d]
    local low = shift(high, d, -1)
    local change = high * (shift(value, d, 1) - value) + low * (value - shift(value, d, -1))
    return grid.cut.near_wall(change / math.max(high + low, 1) * (2 * grid.per_span(d)), central)
  end

  ---One conservative (1, 2, 1)/4 pass along `d`, through the high faces for which `open` holds.
  function grid.diffuse(value, d, open)
    local size = grid.cut and grid.size * grid.cut.fraction or grid.along[d].size
    local step = grid.neighbor(value, d, 1) - value
    local exchanged = math.min(size, shift(size, d, 1)) / 4
    if grid.cut then exchanged = exchanged * math.min(grid.cut.open[d], 1) end
    local passed = where(open, step * exchanged, 0 * value)
    local gained = passed - where(grid.at_edge(d, -1), 0 * passed, shift(passed, d, -1))
    return value + gained / (grid.cut and math.max(size, 1e-30) or size)
  end

  -- Beside a wall the order of the passes matters, so this is the mean over all orders.
  local function in_any_order(value, directions)
    if #directions == 0 then return value end
    local sum = 0 * value
    for n, d in ipairs(directions) do
      local others = vector(directions)
      table.remove(others, n)
      sum = sum + grid.diffuse(in_any_order(value, others), d, true)
    end
    return sum / #directions
  end

  ---One such pass along each direction.
  function grid.filter(value)
    if grid.cut then return in_any_order(value, vector(grid.dimension, function(d) return d end)) end
    for d, axis in ipairs(grid.along) do
      if axis.is_plain then
        value = (grid.neighbor(value, d, -1) + grid.neighbor(value, d, 1) + 2 * value) / 4
      else
        value = grid.diffuse(value, d, true)
      end
    end
    return value
  end
end

---@param periodic boolean[]
---@param maps? table<integer, fun(s: number): number> of the directions that are stretched
---@param geometry? string
---@return Grid
return function(periodic, maps, geometry)
  program.grid(periodic)
  local hoops, angle = table.unpack(RADIAL[geometry] or { 0, 1 })
  local grid = {
    dimension = #periodic,
    axes = { "x", "y", "z" },
    periodic = periodic,
    time = program.scalar("time"),
    hoops = hoops,
    radial = hoops > 0 and #periodic or nil,
    is_plain = true,
    usual_volume = angle,
    size = 1,
    count = 1,
    along = {},
    cells = {},
    low = {},
    spacing = {},
    index = {},
    position = { 0, 0, 0 },
    resolved = {},
  }
  ---The centre of the cell that lies `offset` cells from the current one along `d`.
  function grid.position_at(d, offset) return grid.along[d].centre(grid.along[d].index_at(offset)) end

  ---The sum of `term(d)` over the directions.
  function grid.sum(term)
    local total = term(1)
    for d = 2, grid.dimension do
      total = total + term(d)
    end
    return total
  end

  ---The product of the cell's sizes along all directions but `d`.
  function grid.size_across(d)
    local size = 1
    for other, axis in ipairs(grid.along) do
      size = other == d and size or size * axis.size
    end
    return size
  end

  for d = 1, grid.dimension do
    local axis = make_axis(d, periodic[d], maps and maps[d], d == grid.radial and hoops or 0)
    grid.along[d] = axis
    for _, key in ipairs { "cells", "low", "spacing", "index" } do
      grid[key][d] = axis[key]
    end
    grid.position[d] = grid.position_at(d)
    grid.is_plain = grid.is_plain and axis.is_plain
    grid.usual_volume = grid.usual_volume * axis.usual_measure
    grid.size = grid.size * axis.size
    grid.count = grid.count * axis.cells
  end
  grid.centroid = grid.position
  grid.volume = grid.usual_volume * grid.size
  add_sizes(grid)
  add_stencils(grid)
  return grid
end
