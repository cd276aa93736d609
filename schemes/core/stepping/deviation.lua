-- Bounds how far a formula deviates, within one step, from the straight line between its values at the step's ends.
-- The bound is carried through every operation, so no pulse is short enough to fall between two samples.
--
-- A switch that travels through the grid at less than a cell a step is resolved by the grid, and is held still.
local compiler = require "compiler"
local inspect = compiler.inspect
local symbols = compiler.symbols
local apply = symbols.apply

---@class Enclosure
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
local function within(enclosure, least, most)
  local from = low(enclosure)
  local to = high(enclosure)
  enclosure.low = where(less(least, from), from, least)
  enclosure.high = where(less(to, most), to, most)
  local range = enclosure.high - enclosure.low
  enclosure.off = where(less(enclosure.off, range), enclosure.off, range)
  return enclosure
end

local function extremes(...) return math.min(...), math.max(...) end

local function product(a, b)
  local off = size(a) * b.off + size(b) * a.off + a.off * b.off + change(a) * change(b) / 4
  local enclosure = { first = a.first * b.first, last = a.last * b.last, off = off }
  return within(enclosure, extremes(low(a) * low(b), low(a) * high(b), high(a) * low(b), high(a) * high(b)))
end

local function reciprocal(a)
  local enclosure = { first = 1 / a.first, last = 1 / a.last, off = 0 }
  local nearest = distance_from_zero(a)
  if a.off == 0 then return enclosure end
  enclosure.off = where(less(0, nearest), (a.off / nearest + (change(a) / nearest) ^ 2 / 4) / nearest, math.huge)
  local has_no_pole = less(0, nearest)
  return within(enclosure, where(has_no_pole, 1 / high(a), -math.huge), where(has_no_pole, 1 / low(a), math.huge))
end

-- For a function that bends at most once each way, three points show how far it is from its secant.
local function by_samples(of, least, most)
  return function(a)
    local from = math.max(low(a), least)
    local to = math.min(high(a), most)
    local start = of(from)
    local rise = of(to) - of(from)
    local bend = 0
    for n = 1, 3 do
      bend = math.max(bend, math.abs(of(from + n / 4 * (to - from)) - start - n / 4 * rise))
    end
    return where(less(from, to), 2 * bend + math.abs(rise) * a.off / (to - from), 0)
  end
end

local function rising(of, least, most)
  return function(a) return extremes(of(math.max(low(a), least)), of(math.min(high(a), most))) end
end

local function even(of)
  return function(a) return of(distance_from_zero(a)), of(math.max(-low(a), high(a))) end
end

local function enclose(name, off, a, b)
  return { first = apply(name, a.first, b and b.first), last = apply(name, a.last, b and b.last), off = off }
end

-- How far a function whose first and second derivatives are at most 1 moves from its secant.
local function gentle(a) return a.off + change(a) ^ 2 / 8 end

-- Any function of the library, from what the compiler's table of operators says of its shape.
local function by_shape(name, a, b)
  local operator = symbols.operators[name]
  local function of(x) return apply(name, x) end
  if operator.shape == "wave" then return enclose(name, math.min(2, gentle(a)), a) end
  if not operator.shape then
    local moves = less(0, b and width(a) + width(b) or width(a))
    return enclose(name, where(moves, math.huge, 0), a, b)
  end
  local enclosure = enclose(name, by_samples(of, operator.least, operator.most)(a), a)
  local range = operator.shape == "even" and even or rising
  return within(enclosure, range(of, operator.least, operator.most)(a))
end

-- Arithmetic on enclosures, and the functions that have a closer bound than their shape gives.
local exact = { mul = product }

local function follow_rule(name, a, b) return exact[name] and exact[name](a, b) or by_shape(name, a, b) end

function exact.add(a, b) return within(enclose("add", a.off + b.off, a, b), low(a) + low(b), high(a) + high(b)) end

function exact.sub(a, b) return within(enclose("sub", a.off + b.off, a, b), low(a) - high(b), high(a) - low(b)) end

function exact.neg(a) return within(enclose("neg", a.off, a), -high(a), -low(a)) end

function exact.div(a, b) return product(a, reciprocal(b)) end

function exact.abs(a)
  local kink = where(less(a.first * a.last, 0), change(a) / 2, 0)
  return within(enclose("abs", a.off + kink, a), even(math.abs)(a))
end

-- `gap` is positive where `a` is chosen.
local function extremum(name, a, b, gap)
  local kink = where(less(gap.first * gap.last, 0), change(gap) / 4, 0)
  local unless_a = where(less_equal(high(gap), 0), b.off, math.max(a.off, b.off) + kink)
  local enclosure = enclose(name, where(less_equal(0, low(gap)), a.off, unless_a), a, b)
  return within(enclosure, math[name](low(a), low(b)), math[name](high(a), high(b)))
end

function exact.max(a, b) return extremum("max", a, b, difference(a, b)) end

function exact.min(a, b) return extremum("min", a, b, difference(b, a)) end

function exact.exp(a)
  local off = math.exp(high(a)) * math.min(1, gentle(a))
  return within(enclose("exp", off, a), rising(math.exp, -math.huge, math.huge)(a))
end

function exact.tanh(a)
  local slope = math.min(1, 4 * math.exp(-2 * distance_from_zero(a)))
  return enclose("tanh", math.min(2, slope * gentle(a)), a)
end

function exact.atan2(y, x)
  local radius = math.max(distance_from_zero(x), distance_from_zero(y))
  local off = (x.off + y.off) / radius + ((change(x) + change(y)) / radius) ^ 2 / 4
  return enclose("atan2", where(less(0, radius), math.min(off, math.pi), math.pi), y, x)
end

function exact.tan(a) return exact.div(by_shape("sin", a), by_shape("cos", a)) end

local function power_of(a, exponent, range_of)
  local function power(base) return base ^ exponent end
  local least = range_of and -math.huge or 0
  local enclosure = { first = power(a.first), last = power(a.last), off = by_samples(power, least, math.huge)(a) }
  return within(enclosure, (range_of or rising)(power, least, math.huge)(a))
end

function exact.pow(a, b)
  if b.off ~= 0 then return exact.exp(product(b, by_shape("log", a))) end
  local kind, exponent = inspect.node(b.first)
  if kind ~= "const" or exponent % 1 ~= 0 then return power_of(a, b.first) end
  local enclosure = power_of(a, math.abs(exponent), exponent % 2 == 0 and even or rising)
  return exponent < 0 and reciprocal(enclosure) or enclosure
end

-- Whether a level of `a` travels by less than a cell in the step.
local function travels_slowly(grid, a)
  local function steepest(d)
    local ahead = math.abs(symbols.shift(a.first, d, 1) - a.first)
    return math.max(ahead, math.abs(a.first - symbols.shift(a.first, d, -1)))
  end
  return less(width(a), grid.sum(steepest))
end

-- A condition's enclosure has `steady` in place of `off`: it holds where the condition cannot change in the step.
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
  local steady = a.steady & b.steady | settles(a) | settles(b)
  return { first = apply(name, a.first, b.first), last = apply(name, a.last, b.last), steady = steady }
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
  local off = where(held, 0, math.floor(high(a)) - math.floor(low(a)))
  return { first = first, last = where(held, first, math.floor(a.last)), off = off }
end

-- A narrow `jump` is a switch too.
local function smooth_switch(grid, a)
  local enclosure = follow_rule("tanh", a)
  local held = travels_slowly(grid, a)
  local last = where(held, enclosure.first, enclosure.last)
  return { first = enclosure.first, last = last, off = where(held, 0, enclosure.off) }
end

local function enclosure_of(grid, name, a, b, c)
  if name == "tanh" then return smooth_switch(grid, a) end
  if name == "less" or name == "less_equal" or name == "equal" then return compare(grid, name, a, b) end
  if name == "and" or name == "or" or name == "not" then return connect(name, a, b) end
  if name == "select" or name == "rarely" then return choose(a, b, c) end
  if name == "floor" then return round_down(grid, a) end
  return follow_rule(name, a, b)
end

---Makes a function that gives the enclosure of a formula over the step of length `dt`, or nil if it is steady.
---@param grid Grid
---@param dt number
---@return fun(value: number): Enclosure?
return function(grid, dt)
  local changes = inspect.dependence(function(kind, name) return kind == "scalar" and name == "time" end)
  local known = {}
  local function follow(value)
    if not changes(value) then return { first = value, last = value, off = 0, steady = true } end
    local key = inspect.identify(value)
    if not known[key] then
      local name, operands = inspect.node(value)
      for n, operand in ipairs(operands) do
        operands[n] = follow(operand)
      end
      -- Only what does not depend on time has a plain 0 for its bound.
      local of_time = name == "scalar" and { first = value, last = value + dt, off = 0 * value }
      known[key] = of_time or enclosure_of(grid, name, table.unpack(operands))
    end
    return known[key]
  end
  return function(value) return changes(value) and follow(value) or nil end
end
