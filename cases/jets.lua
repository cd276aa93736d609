-- Mach 10 round jets from 1, 3 or 33 engines.
local engines, mach = param("engines", 33), param("mach", 10)
local rings = ({ [1] = { { 1, 0 } }, [3] = { { 3, 3 } }, [33] = { { 3, 3 }, { 10, 9 }, { 20, 15 } } })[engines]
assert(rings, "engines must be 1, 3 or 33")

local ambient = { rho = 1, p = 1 }
local jet = { rho = 1, u = mach * math.sqrt(1.4 * 3), p = 3 }

local function nozzles(_, y, z)
  local nearest = math.huge
  for _, ring in ipairs(rings) do
    local count, radius = ring[1], ring[2]
    for n = 1, count do
      local angle = 2 * math.pi * n / count
      nearest = math.min(nearest, (y - radius * math.cos(angle)) ^ 2 + (z - radius * math.sin(angle)) ^ 2)
    end
  end
  return jump(math.sqrt(nearest) - 1.25, jet, ambient)
end

return case {
  domain = { { 0, 47.5 }, { -27.5, 27.5 }, { -27.5, 27.5 } },
  cells = { 190, 220, 220 },
  scheme = scheme { reconstruction = "linear3", flux = "rusanov", regularization = igr { alpha = 10 } },
  boundary = { x = { nozzles, "outflow" }, y = "outflow", z = "outflow" },
  initial = function(x, y, z) return jump(x, nozzles(x, y, z), ambient) end,
  smoothing = 0,
  t_end = 40 / mach,
}
