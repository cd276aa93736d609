-- Points in space, time and state at which to try a formula, and paths between them across a comparison.
local inspect = require("compiler").inspect

local COUNT = 64
local MOST_CROSSINGS = 8
local BISECTIONS = 60
-- Their roots' multiples fill a cube evenly.
local PRIMES = { 2, 3, 5, 7, 11, 13, 17, 19, 23 }

local function share_of(n, coordinate) return n * math.sqrt(PRIMES[coordinate]) % 1 end

-- Mostly near a state of the case's, and now and then a thousand times denser or hotter.
local function varied_state(problem, sample, n)
  local function spread(coordinate) return 1e3 ^ ((2 * share_of(n, coordinate) - 1) ^ 3) end
  local equations = problem.equations
  return vector(#sample.q, function(c)
    local d = c - equations.momentum
    if equations.is_bare then return sample.q[c] * spread(5) + (2 * share_of(n, 6) - 1) end
    if d < 1 or d > problem.grid.dimension then return sample.q[c] * spread(5) * (c > 1 and spread(6) or 1) end
    return (sample.q[c] + sample.q[1] * sample.state.c * (2 * share_of(n, 6 + d) - 1)) * spread(5)
  end)
end

-- A point is a vector: three indices, the time, the shift of one param, and the state.
local TIME = 4
local SHIFT = 5

local function points_of(problem, samples)
  local list = {}
  for n = 1, #samples.list > 0 and COUNT or 0 do
    local point = vector(3, function(d) return share_of(n, d) * ((problem.case.cells[d] or 1) - 1) end)
    point[TIME] = share_of(n, TIME) * (problem.case.t_end or 1)
    point[SHIFT] = 0
    local state = varied_state(problem, samples.list[n % #samples.list + 1], n)
    list[n] = table.move(state, 1, #state, SHIFT + 1, point)
  end
  return list
end

---@class Points
---@field evaluate fun(values: number[], point: Vector): number[]
---@field crossings fun(comparison: Condition, param?: string): (fun(distance: number): Vector)[] paths that cross
---where it changes at the distance 0. They move the param only if no path does without that.

---@param problem Problem
---@param samples Samples
---@return Points
return function(problem, samples)
  local list = points_of(problem, samples)
  local shifted
  local points = {}

  function points.evaluate(values, point)
    local given = shifted and inspect.given[shifted]
    if shifted then inspect.given[shifted] = given + point[SHIFT] end
    local numbers = inspect.evaluate(values, function(kind, name, a)
      if kind == "scalar" then return name == "time" and point[TIME] or samples.scalars[name] or 0 end
      if kind == "index" then return point[name] + a end
      return name == problem.state.name and point[SHIFT + a] or problem.solid and name == "fluid_fraction" and 1 or 0
    end)
    if shifted then inspect.given[shifted] = given end
    return numbers
  end

  local function value_at(symbol, point) return points.evaluate({ symbol }, point)[1] end

  local function path_across(comparison, from, to)
    local first = value_at(comparison, from)
    local low = 0
    local high = 1
    for _ = 1, BISECTIONS do
      local middle = (low + high) / 2
      local is_before = value_at(comparison, from + middle * (to - from)) == first
      low = is_before and middle or low
      high = is_before and high or middle
    end
    return function(distance) return from + (high + distance) * (to - from) end
  end

  -- A small region may hold no point. The nearest one is then reached by changing the param.
  local function by_shifting(comparison)
    local _, sides = inspect.node(comparison)
    local function miss(point) return math.abs(value_at(sides[1] - (sides[2] or 0), point)) end
    local nearest = list[1]
    for _, point in ipairs(list) do
      if miss(point) < miss(nearest) then nearest = point end
    end
    local size = inspect.given[shifted] ~= 0 and math.abs(inspect.given[shifted]) or 1
    for power = -10, 40 do
      for sign = -1, 1, 2 do
        local moved = vector(nearest)
        moved[SHIFT] = sign * size * 2 ^ power
        if value_at(comparison, moved) ~= value_at(comparison, nearest) then
          return { path_across(comparison, nearest, moved) }
        end
      end
    end
    return {}
  end

  function points.crossings(comparison, param)
    shifted = param and "param_" .. param
    local paths = {}
    for n = 2, #list do
      local differs = math.abs(value_at(comparison, list[n - 1]) - value_at(comparison, list[n])) > 0
      if differs and #paths < MOST_CROSSINGS then table.insert(paths, path_across(comparison, list[n - 1], list[n])) end
    end
    return #paths == 0 and param and list[1] and by_shifting(comparison) or paths
  end

  return points
end
