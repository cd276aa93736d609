-- Bounds how far a formula strays, within one step, from the straight line between its values at the step's ends.
-- The bound is carried through every operation, so no pulse is short enough to fall between two samples.
--
-- A switch that travels through the grid at less than a cell a step is resolved by the grid, and is held still.
local compiler = require "compiler"
local inspect = compiler.inspect
local symbols = compiler.symbols
local apply = symbols.apply

---@class Course
---@field first number the value at the start of the step
---@field last number and at its end
---@field off number the bound
---@field low? number the least value in the step, where that is known more closely than from the bound
---@field high? number and the greatest

local function low(a) return a.low or math.min(a.first, a.last) - a.off end
local function high(a) return a.high or math.max(a.first, a.last) + a.off end
local function size(a) return math.max(math.abs(a.first), math.abs(a.last)) end
local function change(a) return math.abs(a.last - a.first) end
local function width(a) return change(a) + 2 * a.off end
local function distance_from_zero(a) return math.max(low(a), -high(a), 0) end
local function difference(a, b) return { first = a.first - b.first, last = a.last - b.last, off = a.off + b.off } end

-- The bound and the range each narrow the other. A bound that has overflowed gives way to the range.
local function within(course, least, most)
  local from = low(course)
  local to = high(course)
  course.low = where(less(least, from), from, least)
  course.high = where(less(to, most), to, most)
  course.off = where(less(course.off, course.high - course.low), course.off, course.high - course.low)
  return course
end

local function extremes(...) return math.min(...), math.max(...) end

local function product(a, b)
  local off = size(a) * b.off + size(b) * a.off + a.off * b.off + change(a) * change(b) / 4
  local course = { first = a.first * b.first, last = a.last * b.last, off = off }
  return within(course, extremes(low(a) * low(b), low(a) * high(b), high(a) * low(b), high(a) * high(b)))
end

local function reciprocal(a)
  local course = { first = 1 / a.first, last = 1 / a.last, off = 0 }
  local nearest = distance_from_zero(a)
  if a.off == 0 then return course end
  course.off = where(less(0, nearest), (a.off / nearest + (change(a) / nearest) ^ 2 / 4) / nearest, math.huge)
  return within(course, where(less(0, nearest), 1 / high(a), -math.huge), where(less(0, nearest), 1 / low(a), math.huge))
end

-- For a function that bends at most once each way, three points show how far it is from its secant.
local function by_samples(of, least, most)
  return function(a)
    local from = math.max(low(a), least)
    local to = math.min(high(a), most)
    local start = of(from)
    local rise = of(to) - of(from)
    local bend = 0
    for n = 1, 3 do bend = math.max(bend, math.abs(of(from + n / 4 * (to - from)) - start - n / 4 * rise)) end
    return where(less(from, to), 2 * bend + math.abs(rise) * a.off / (to - from), 0)
  end
end

local function wave(a) return math.min(2, a.off + change(a) ^ 2 / 8) end

local function extremum(sign)
  return function(a, b)
    local gap = sign > 0 and difference(a, b) or difference(b, a)
    local kink = where(less(gap.first * gap.last, 0), change(gap) / 4, 0)
    return where(less_equal(0, low(gap)), a.off, where(less_equal(high(gap), 0), b.off, math.max(a.off, b.off) + kink))
  end
end

local function rising(of, least, most)
  return function(a) return extremes(of(math.max(low(a), least)), of(math.min(high(a), most))) end
end

local function even(of) return function(a) return of(distance_from_zero(a)), of(math.max(-low(a), high(a))) end end

local function monotone(of, least, most) return { off = by_samples(of, least, most), range = rising(of, least, most) } end

-- For each operation, from the courses of its operands: the bound, and perhaps the range; or else the whole course.
local RULES = {
  add = { off = function(a, b) return a.off + b.off end, range = function(a, b) return low(a) + low(b), high(a) + high(b) end },
  sub = { off = function(a, b) return a.off + b.off end, range = function(a, b) return low(a) - high(b), high(a) - low(b) end },
  neg = { off = function(a) return a.off end, range = function(a) return -high(a), -low(a) end },
  mul = { course = product },
  div = { course = function(a, b) return product(a, reciprocal(b)) end },
  abs = { off = function(a) return a.off + where(less(a.first * a.last, 0), change(a) / 2, 0) end, range = even(math.abs) },
  max = { off = extremum(1), range = function(a, b) return math.max(low(a), low(b)), math.max(high(a), high(b)) end },
  min = { off = extremum(-1), range = function(a, b) return math.min(low(a), low(b)), math.min(high(a), high(b)) end },
  sin = { off = wave },
  cos = { off = wave },
  exp = { range = rising(math.exp, -math.huge, math.huge) },
  lookup = { off = function(a) return where(less(0, width(a)), math.huge, 0) end },
  tanh = {},
  atan2 = {},
  tan = {},
  pow = {},
  sqrt = monotone(math.sqrt, 0, math.huge),
  log = monotone(math.log, 1e-300, math.huge),
  asin = monotone(math.asin, -1, 1),
  acos = monotone(math.acos, -1, 1),
  sinh = monotone(math.sinh, -math.huge, math.huge),
  cosh = { off = by_samples(math.cosh, -math.huge, math.huge), range = even(math.cosh) },
}

local function follow_rule(name, a, b)
  local rule = RULES[name]
  if rule.course then return rule.course(a, b) end
  local course = { first = apply(name, a.first, b and b.first), last = apply(name, a.last, b and b.last), off = rule.off(a, b) }
  return rule.range and within(course, rule.range(a, b)) or course
end

function RULES.exp.off(a) return math.exp(high(a)) * math.min(1, a.off + change(a) ^ 2 / 8) end

function RULES.tanh.off(a)
  local slope = math.min(1, 4 * math.exp(-2 * distance_from_zero(a)))
  return math.min(2, slope * (a.off + change(a) ^ 2 / 8))
end

function RULES.atan2.off(y, x)
  local radius = math.max(distance_from_zero(x), distance_from_zero(y))
  local off = (x.off + y.off) / radius + ((change(x) + change(y)) / radius) ^ 2 / 4
  return where(less(0, radius), math.min(off, math.pi), math.pi)
end

function RULES.tan.course(a) return follow_rule("div", follow_rule("sin", a), follow_rule("cos", a)) end

local function power_of(a, exponent, range_of)
  local function power(base) return base ^ exponent end
  local least = range_of and -math.huge or 0
  local course = { first = power(a.first), last = power(a.last), off = by_samples(power, least, math.huge)(a) }
  return within(course, (range_of or rising)(power, least, math.huge)(a))
end

function RULES.pow.course(a, b)
  if b.off ~= 0 then return follow_rule("exp", product(b, follow_rule("log", a))) end
  local kind, exponent = inspect.node(b.first)
  if kind ~= "const" or exponent % 1 ~= 0 then return power_of(a, b.first) end
  local course = power_of(a, math.abs(exponent), exponent % 2 == 0 and even or rising)
  return exponent < 0 and reciprocal(course) or course
end

-- Whether a level of `a` travels by less than a cell in the step.
local function travels_slowly(grid, a)
  return less(width(a), grid.sum(function(d)
    return math.max(math.abs(symbols.shift(a.first, d, 1) - a.first), math.abs(a.first - symbols.shift(a.first, d, -1)))
  end))
end

-- A condition's course has `steady` in place of `off`: it holds where the condition cannot change in the step.
local function compare(grid, name, a, b)
  local gap = follow_rule("sub", a, b)
  local first = apply(name, a.first, b.first)
  local held = travels_slowly(grid, gap)
  local steady = less(0, distance_from_zero(gap)) | less_equal(width(gap), 0) | held
  return { first = first, last = held & first | ~held & apply(name, a.last, b.last), steady = steady }
end

local function connect(name, a, b)
  if name == "not" then return { first = ~a.first, last = ~a.last, steady = a.steady } end
  local function settles(side) return side.steady & (name == "or" and side.first or ~side.first) end
  return { first = apply(name, a.first, b.first), last = apply(name, a.last, b.last), steady = a.steady & b.steady | settles(a) | settles(b) }
end

local function choose(condition, a, b)
  local function pick(of, unsteady) return where(condition.steady, where(condition.first, of(a), of(b)), unsteady) end
  return {
    first = where(condition.first, a.first, b.first),
    last = where(condition.last, a.last, b.last),
    off = pick(function(side) return side.off end, size(difference(a, b)) + a.off + b.off),
    low = pick(low, math.min(low(a), low(b))),
    high = pick(high, math.max(high(a), high(b))),
  }
end

local function round_down(grid, a)
  local first = math.floor(a.first)
  local held = travels_slowly(grid, a)
  return { first = first, last = where(held, first, math.floor(a.last)), off = where(held, 0, math.floor(high(a)) - math.floor(low(a))) }
end

-- A narrow `jump` is a switch too.
local function smooth_switch(grid, a)
  local course = follow_rule("tanh", a)
  local held = travels_slowly(grid, a)
  return { first = course.first, last = where(held, course.first, course.last), off = where(held, 0, course.off) }
end

local function course_of(grid, name, a, b, c)
  if name == "tanh" then return smooth_switch(grid, a) end
  if name == "less" or name == "less_equal" or name == "equal" then return compare(grid, name, a, b) end
  if name == "and" or name == "or" or name == "not" then return connect(name, a, b) end
  if name == "select" or name == "rarely" then return choose(a, b, c) end
  if name == "floor" then return round_down(grid, a) end
  return follow_rule(name, a, b)
end

---Makes a function that gives the course of a formula over the step of length `dt`, or nil if it is steady.
---@param grid Grid
---@param dt number
---@return fun(value: number): Course?
return function(grid, dt)
  local changes = inspect.dependence(function(kind, name) return kind == "scalar" and name == "time" end)
  local known = {}
  local function follow(value)
    if not changes(value) then return { first = value, last = value, off = 0, steady = true } end
    local key = inspect.identify(value)
    if not known[key] then
      local name, operands = inspect.node(value)
      for n, operand in ipairs(operands) do operands[n] = follow(operand) end
      -- Only what does not depend on time has a plain 0 for its bound.
      known[key] = name == "scalar" and { first = value, last = value + dt, off = 0 * value } or course_of(grid, name, table.unpack(operands))
    end
    return known[key]
  end
  return function(value) return changes(value) and follow(value) or nil end
end
