-- Suresh and Huynh's fifth-order monotonicity-preserving faces; `steepness` is their α, which wants a cfl below 1 / (1 + α).
local parts, schema = require "core.language.parts", require "core.language.schema"

local function minmod(...) return math.max(math.min(...), 0) + math.min(math.max(...), 0) end

return parts.define {
  options = { steepness = { schema.positive, 4 } },
  build = function(options)
    return function(v)
      local function bend(k) return v[k - 1] + v[k + 1] - 2 * v[k] end
      local function face_bend(k) return minmod(4 * bend(k) - bend(k + 1), 4 * bend(k + 1) - bend(k), bend(k), bend(k + 1)) end
      local upper = v[0] + options.steepness * (v[0] - v[-1])
      local median = (v[0] + v[1] - face_bend(0)) / 2
      local curved = v[0] + (v[0] - v[-1]) / 2 + 4 / 3 * face_bend(-1)
      local least = math.max(math.min(v[0], v[1], median), math.min(v[0], upper, curved))
      local most = math.min(math.max(v[0], v[1], median), math.max(v[0], upper, curved))
      return math.min(math.max((2 * v[-2] - 13 * v[-1] + 47 * v[0] + 27 * v[1] - 3 * v[2]) / 60, least), most)
    end
  end,
}
