-- The maps that stretch a direction: `cluster`, `core`, and the checks of a user's own.
local bisect = require "core.physics.bisect"
local compiler = require "compiler"
local schema = require "core.language.schema"
local states = require "core.physics.states"

local errors = compiler.errors
local stretch = {}

local Cluster = {}
local Core = {}
local SAMPLES = 1024
local LEAST_RATE = 1e-7

---A map whose cells are smallest at the coordinate `at`, and `ratio` times as large at the farther end.
---@param settings { at: number, ratio: number }
function stretch.cluster(settings)
  local origin = errors.locate(errors.here(), "cluster")
  local keys = {
    at = { schema.number, schema.REQUIRED },
    ratio = { schema.at_least_one, schema.REQUIRED },
  }
  local cluster = schema.check(settings, keys, "cluster", origin, true)
  cluster.origin = origin
  return setmetatable(cluster, Cluster)
end

---A map with so many equal cells between two coordinates. The others grow outward by a constant factor.
---@param settings { from: number, to: number, cells: integer }
function stretch.core(settings)
  local origin = errors.locate(errors.here(), "core")
  local keys = {
    from = { schema.number, schema.REQUIRED },
    to = { schema.number, schema.REQUIRED },
    cells = { schema.whole(1), schema.REQUIRED },
  }
  local core = schema.check(settings, keys, "core", origin, true)
  core.origin = origin
  return setmetatable(core, Core)
end

-- In sizes of the core's cells: the length of so many that start at that size and grow at a rate.
local function grown_length(count, rate) return (math.exp(rate * count) - 1) / rate end

local function cells_for(length, rate) return math.log(1 + rate * length) / rate end

-- Where a rising function reaches 0. The result is never 0 itself, which is no rate to divide by.
local function rate_where(excess)
  local rate = bisect(excess, -1, 50, 100)
  return math.abs(rate) < LEAST_RATE and LEAST_RATE or rate
end

-- The counts of the cells below and above the core, such that both sides grow about alike.
local function share_cells(core, lengths, left, name)
  local most = math.ceil(lengths[1] - 1e-6) + math.ceil(lengths[2] - 1e-6)
  local least = (lengths[1] > 1e-6 and 1 or 0) + (lengths[2] > 1e-6 and 1 or 0)
  if left < least or left > most then
    local message = "with this core, %s needs from %d to %d cells in all, but the case gives it %d"
    errors.fail(core.origin, message, name, core.cells + least, core.cells + most, core.cells + left)
  end
  if lengths[1] <= 1e-6 then return 0, left end
  if lengths[2] <= 1e-6 then return left, 0 end
  local function needed(rate) return cells_for(lengths[1], rate) + cells_for(lengths[2], rate) end
  local rate = rate_where(function(tried) return tried <= 0 and -1 or left - needed(tried) end)
  local below = math.min(math.max(math.floor(cells_for(lengths[1], rate) + 0.5), 1), left - 1)
  return below, left - below
end

local function map_of_core(core, span, cells, name)
  if core.from >= core.to or core.from < span[1] or core.to > span[2] then
    errors.fail(core.origin, "'from' must be below 'to', and both in the domain, from %g to %g", span[1], span[2])
  end
  local size = (core.to - core.from) / core.cells
  local lengths = { (core.from - span[1]) / size, (span[2] - core.to) / size }
  local counts = { share_cells(core, lengths, cells - core.cells, name) }
  local rates = vector(2, function(side)
    return counts[side] > 0 and rate_where(function(rate) return grown_length(counts[side], rate) - lengths[side] end)
  end)
  local function beyond(side, count) return rates[side] and grown_length(math.max(count, 0), rates[side]) or 0 end
  return function(s)
    local face = s * cells - counts[1]
    local within = math.min(math.max(face, 0), core.cells)
    return (lengths[1] + within - beyond(1, -face) + beyond(2, face - core.cells)) * (size / (span[2] - span[1]))
  end
end

local function asinh(x) return math.log(x + math.sqrt(x ^ 2 + 1)) end

-- The position is a hyperbolic sine, so the size of a cell is a hyperbolic cosine.
local function map_of(cluster, span)
  local share = (cluster.at - span[1]) / (span[2] - span[1])
  if share < 0 or share > 1 then
    errors.fail(cluster.origin, "'at' must lie in the domain, from %g to %g, not at %g", span[1], span[2], cluster.at)
  end
  if cluster.ratio == 1 then return nil end
  local size = math.max(share, 1 - share) / math.sqrt(cluster.ratio ^ 2 - 1)
  local below = asinh(share / size)
  local whole = below + asinh((1 - share) / size)
  return function(s) return share + size * math.sinh(whole * s - below) end
end

local function check(map, name, origin)
  local formula = { map(compiler.program.scalar("stretch_probe")) }
  local function at(s)
    return compiler.inspect.evaluate(formula, function() return s end)[1]
  end
  for ends = 0, 1 do
    local fits = math.abs(at(ends) - ends) < 1e-9
    if not fits then
      errors.fail(origin, "the map of %s must take 0 to 0 and 1 to 1, but it takes %d to %.12g", name, ends, at(ends))
    end
  end
  local before = at(0)
  for n = 1, SAMPLES do
    local value = at(n / SAMPLES)
    local rises = value > before
    if not rises then
      errors.fail(origin, "the map of %s must be increasing, but near s = %.3g it is not", name, n / SAMPLES)
    end
    before = value
  end
end

---@param given table<string, any> a case's `stretch`
---@param domain number[][]
---@param cells integer[]
---@param origin Origin
---@return table<integer, fun(s: number): number> by direction
function stretch.read(given, domain, cells, origin)
  local axes = { "x", "y", "z" }
  local known = { [Cluster] = true, [Core] = true }
  local function as_map(value) return known[getmetatable(value) or false] and value or nil end
  local kind = schema.either(schema.callback, { about = "cluster { ... } or core { ... }", accept = as_map })
  local keys = {}
  local maps = {}
  for d = 1, #domain do
    keys[axes[d]] = { kind }
  end
  local settings, origins = schema.check(given, keys, "stretch", origin, true)
  for d, span in ipairs(domain) do
    local map = settings[axes[d]]
    if getmetatable(map) == Cluster then maps[d] = map_of(map, span) end
    if getmetatable(map) == Core then maps[d] = map_of_core(map, span, cells[d], axes[d]) end
    if type(map) == "function" then
      maps[d] = function(s) return states.number_from("the map of " .. axes[d], map, s) end
      check(maps[d], axes[d], origins[axes[d]])
    end
  end
  return maps
end

return stretch
