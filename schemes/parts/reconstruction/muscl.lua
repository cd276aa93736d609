-- Limited slopes: limiter = "minmod", "van_leer", "mc" or "superbee".
local parts, schema = require "core.language.parts", require "core.language.schema"

-- The size of the slope, from the sizes of two differences of one sign.
local LIMITERS = {
  minmod = math.min,
  van_leer = function(a, b) return 2 * a * (b / (a + b)) end,
  mc = function(a, b) return math.min(2 * math.min(a, b), (a + b) / 2) end,
  superbee = function(a, b) return math.min(2 * math.min(a, b), math.max(a, b)) end,
}

return parts.define {
  options = { limiter = { schema.choice("minmod", "van_leer", "mc", "superbee"), "van_leer" } },
  build = function(options)
    return function(v)
      local behind, ahead = v[0] - v[-1], v[1] - v[0]
      local half = LIMITERS[options.limiter](math.abs(behind), math.abs(ahead)) / 2
      local rising, falling = less(0, math.min(behind, ahead)), less(math.max(behind, ahead), 0)
      return v[0] + where(rising, half, where(falling, -half, 0))
    end
  end,
}
