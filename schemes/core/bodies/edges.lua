-- Which corners of the cells are fluid, and how much of each edge is open. All values belong to the cell's low corner,
-- or to the edge that starts there.
--
-- A cell holds one state, so it must not have fluid on both sides of a wall. Where a wall passes between two corners,
-- the nearer one counts as solid, and the fluid between it and the wall goes to the next edge. That bends the grid line
-- into the wall, and leaves the wall where it is.
local shift = require("compiler").symbols.shift

-- Lengths and levels this close are a tie, on which both corners become solid; so a mirror image gets the same cells.
local TIE = { double = 1e-6, single = 1e-3, half = 2e-2 }
-- A corner this near to the surface, as a share of a cell, is on it.
local ON_SURFACE = { double = 1e-9, single = 1e-6, half = 1e-4 }
-- Any length beyond the edge's end.
local NO_WALL = 2

---@class Edges
---@field fluid number 1 or 0
---@field lengths number[] by direction: the open share of the edge, which starts at its fluid end and may exceed 1
---@field bends Vector[] by direction: how far aside the edge's other end lies

local function one_if(condition) return where(condition, 1, 0) end

-- Where the function falls from `value` to 0, in steps in which it falls to `after`.
local function zero_of(value, fall) return where(less(0, fall), value / fall, NO_WALL) end

-- The distance to the first wall from the start of a line of samples. A wall may hide between two positive samples.
-- The function then has a kink, and the lines from the samples on either side reach 0 before they meet.
local function first_wall(sample, ends_outside, parts, tie)
  local length = NO_WALL
  for k = parts - 1, 0, -1 do
    local value = sample(k)
    local next_value = sample(k + 1)
    local onward = zero_of(value, sample(k - 1) - value)
    local backward = zero_of(next_value, sample(k + 2) - next_value)
    local crosses = k == parts - 1 and less(ends_outside, 1) or less_equal(next_value, 0)
    local share = where(crosses, math.min(onward, zero_of(value, value - next_value)), onward)
    length = where(crosses | less(onward + backward, 1 + tie), (k + share) / parts, length)
  end
  return length
end

-- 1 or 0.
local function is_outside(dimension, level, tolerance)
  local corner = level(1, 0)
  local change = 0
  for d = 1, dimension do
    local steepest = math.min(math.abs(level(d, 1) - corner), math.abs(level(d, -1) - corner))
    change = math.max(change, steepest)
  end
  return one_if(less(tolerance * change, corner))
end

-- Whether the corner is outside all members, and by direction the distance to the first wall from each end of the edge.
local function survey(problem, levels)
  local dimension = problem.grid.dimension
  local parts = levels.parts
  local tie = TIE[problem.precision.name]
  local outside = 1
  local from_low = vector(dimension, function() return NO_WALL end)
  local from_high = vector(from_low)
  for _, level in ipairs(levels.members) do
    local own = is_outside(dimension, level, ON_SURFACE[problem.precision.name])
    outside = outside * own
    for d = 1, dimension do
      local function upward(k) return level(d, k) end
      local function downward(k) return level(d, parts - k) end
      from_low[d] = math.min(from_low[d], first_wall(upward, shift(own, d, 1), parts, tie))
      from_high[d] = math.min(from_high[d], first_wall(downward, own, parts, tie))
    end
  end
  return outside, from_low, from_high
end

local function moved(value, steps)
  for d, step in pairs(steps) do
    value = shift(value, d, step)
  end
  return value
end

-- Calls `action` with each way to step by 1 or -1 along all of the directions.
local function each_diagonal(directions, action)
  for signs = 0, (1 << #directions) - 1 do
    local steps = {}
    for n, d in ipairs(directions) do
      steps[d] = (signs >> (n - 1)) & 1 == 1 and 1 or -1
    end
    action(steps)
  end
end

-- 1 if the corners on the way to a diagonal one are all solid.
local function is_cut_off(fluid, directions, steps)
  local between = 0
  for chosen = 1, (1 << #directions) - 2 do
    local part = {}
    for n, d in ipairs(directions) do
      part[d] = (chosen >> (n - 1)) & 1 == 1 and steps[d] or nil
    end
    between = math.max(between, moved(fluid, part))
  end
  return 1 - between
end

-- Two fluid corners that only a diagonal joins have a wall between them. The one nearer to it becomes solid.
local function without_diagonals(fluid, level, sets, tie)
  local divided = 0
  for _, directions in ipairs(sets) do
    each_diagonal(directions, function(steps)
      local is_nearer = one_if(less_equal(level, (1 + tie) * moved(level, steps)))
      divided = math.max(divided, moved(fluid, steps) * is_cut_off(fluid, directions, steps) * is_nearer)
    end)
  end
  return fluid * (1 - divided)
end

-- 1 if the edge has a wall, although both its corners are outside the body.
local function pierced(outside, from_low, d)
  return outside * shift(outside, d, 1) * one_if(less(from_low[d], NO_WALL))
end

-- Of two corners with a wall between them, the one nearer to it becomes solid.
local function without_pierced_edges(outside, from_low, from_high, tie)
  local fluid = outside
  for d = 1, #from_low do
    local is_pierced = pierced(outside, from_low, d)
    local low_gives = is_pierced * one_if(less_equal(from_low[d], from_high[d] + tie))
    local high_gives = is_pierced * one_if(less_equal(from_high[d], from_low[d] + tie))
    fluid = fluid * (1 - low_gives) * (1 - shift(high_gives, d, -1))
  end
  return fluid
end

-- An edge that ends in a solid corner stops at its first wall, or else runs on to one in the next edge, or else bends.
local function line_of(d, side, to_first_wall, runs_on)
  local has_wall = less(to_first_wall, NO_WALL)
  return {
    length = where(has_wall, to_first_wall, 1 + shift(runs_on * to_first_wall, d, side)),
    bends = where(has_wall, 0, 1 - shift(runs_on, d, side)),
  }
end

-- The two lines of each edge, and the way to the wall from a corner that only counts as solid. That corner moves along
-- its pierced edges, and along any other that has a nearer wall. At a sharp tip, a longer way would lead along the far
-- side of the wall, and the cell behind the tip would turn the flow as a flap does.
local function lines_of(outside, fluid, from_low, from_high, tie)
  local moved_corner = outside - fluid
  local is_pierced = vector(#from_low, function(d) return less(0, pierced(outside, from_low, d)) end)
  local nearest = NO_WALL
  for d, condition in ipairs(is_pierced) do
    local below = shift(where(condition, from_high[d], NO_WALL), d, -1)
    nearest = math.min(nearest, where(condition, from_low[d], NO_WALL), below)
  end
  local function leads(d, side, to_first_wall)
    local is_near = is_pierced[d] | less(to_first_wall, shift(nearest, d, side) + tie)
    return shift(moved_corner, d, side) * one_if(less(to_first_wall, NO_WALL) & is_near)
  end
  local lines = {}
  local ways = 0
  local to_wall = vector(#from_low, function(d)
    local up = leads(d, 0, from_low[d])
    local down = leads(d, 1, from_high[d])
    lines[d] = { upward = line_of(d, 1, from_low[d], up), downward = line_of(d, -1, from_high[d], down) }
    ways = ways + up + shift(down, d, -1)
    return up * from_low[d] - shift(down * from_high[d], d, -1)
  end)
  return lines, to_wall / math.max(ways, 1)
end

local FACES = { {}, { { 1, 2 } }, { { 1, 2 }, { 1, 3 }, { 2, 3 } } }

---@param problem Problem
---@param levels Levels
---@return Edges
return function(problem, levels)
  local dimension = problem.grid.dimension
  local tie = TIE[problem.precision.name]
  local level = levels.at
  local outside, from_low, from_high = survey(problem, levels)
  local fluid = without_pierced_edges(outside, from_low, from_high, tie)
  fluid = without_diagonals(fluid, level(1, 0), FACES[dimension], tie)
  if dimension == 3 then fluid = without_diagonals(fluid, level(1, 0), { { 1, 2, 3 } }, tie) end
  local lines, to_wall = lines_of(outside, fluid, from_low, from_high, tie)
  local lengths = {}
  local bends = {}
  for d, line in ipairs(lines) do
    local ends_fluid = shift(fluid, d, 1)
    local rises = fluid * (1 - ends_fluid)
    local falls = ends_fluid * (1 - fluid)
    lengths[d] = fluid * ends_fluid + rises * line.upward.length + falls * line.downward.length
    bends[d] = rises * line.upward.bends * shift(to_wall, d, 1) + falls * line.downward.bends * to_wall
  end
  return { fluid = fluid, lengths = lengths, bends = bends }
end
