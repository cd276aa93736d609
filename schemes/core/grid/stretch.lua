-- The maps that stretch a direction: `cluster`, and the checks of a user's own.
local compiler = require "compiler"
local schema = require "core.language.schema"
local states = require "core.physics.states"

local errors = compiler.errors
local stretch = {}

local Cluster = {}
local SAMPLES = 1024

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
---@param origin Origin
---@return table<integer, fun(s: number): number> by direction
function stretch.read(given, domain, origin)
  local axes = { "x", "y", "z" }
  local function as_cluster(value) return getmetatable(value) == Cluster and value or nil end
  local kind = schema.either(schema.callback, { about = "cluster { ... }", accept = as_cluster })
  local keys = {}
  local maps = {}
  for d = 1, #domain do
    keys[axes[d]] = { kind }
  end
  local settings, origins = schema.check(given, keys, "stretch", origin, true)
  for d, span in ipairs(domain) do
    local map = settings[axes[d]]
    if type(map) == "table" then maps[d] = map_of(map, span) end
    if type(map) == "function" then
      maps[d] = function(s) return states.number_from("the map of " .. axes[d], map, s) end
      check(maps[d], axes[d], origins[axes[d]])
    end
  end
  return maps
end

return stretch
