-- Shu and Osher's finite differences, in which the flux itself is split by the local wave speeds.
-- Each half is reconstructed upwind.
local parts, schema = require "core.language.parts", require "core.language.schema"

local function flux(c, reconstruction, by_waves)
  local waves = by_waves and c.waves()
  local function split(q) return waves and waves.split(q) or q end
  local fastest = math.max(math.abs(c[0].un) + c[0].c, math.abs(c[1].un) + c[1].c)
  local speeds = vector(#c[0].q, function() return fastest end)
  if waves then
    local left, right = c.waves(c[0], c[0]).speeds, c.waves(c[1], c[1]).speeds
    local function fastest_of(k) return math.max(math.abs(left[k]), math.abs(right[k]), math.abs(waves.speeds[k])) end
    speeds = vector(#speeds, function(k) return 1.1 * fastest_of(k) end)
  end
  -- Over a speed, the halves have the units of the state, which a reconstruction's thresholds are in.
  local function half(sign)
    return function(k) return (split(c[k].f) + sign * speeds * split(c[k].q)) / (2 * fastest) end
  end
  local variables = waves and "characteristic" or "conserved"
  local forward = c.reconstruct(reconstruction, half(1), variables)
  local _, backward = c.reconstruct(reconstruction, half(-1), variables)
  return fastest * (waves and waves.join(forward + backward) or forward + backward)
end

return parts.define {
  options = { halves = { schema.part, "weno5" }, characteristic = { schema.boolean, true } },
  build = function(options, setup)
    return stencil(function(c) return flux(c, options.halves, options.characteristic and setup.equations.waves) end)
  end,
}
