-- A viscous flow past a warm, spinning body on a stretched grid, with open sides, a sponge, noise and a mean.
local dimension, geometry = param("dimension", 2), param("geometry", "cartesian")
-- For derivatives.
local swell, gust = param("swell", 0), param("gust", 0)
local stream = { rho = 1, u = 0.4 + gust, p = 1, dye = 0.5 }
local function spinning(x, y) return wall { u = -0.5 * (y - 0.1), v = 0.5 * (x - 0.5), temperature = 1.1 + gust } end
local sides = { geometry == "cartesian" and "wall" or "axis", farfield(stream) }

return case {
  domain = { { 0, 1.1 }, { 0, 0.9 }, dimension == 3 and { 0, 0.5 } or nil },
  cells = { 37, 29, dimension == 3 and 15 or nil },
  stretch = { x = function(s) return s * (3 + swell + s) / (4 + swell) end, y = cluster { at = 0.2, ratio = 2 } },
  geometry = geometry,
  gas = { mu = 0.002, prandtl = 0.7 },
  scalars = { "dye" },
  bounds = { dye = { 0, 1 } },
  solid = body {
    distance = sphere { center = { 0.5, 0.1, dimension == 3 and 0.25 or nil }, radius = 0.23 + swell },
    boundary = spinning,
  },
  boundary = {
    x = { inlet { total_pressure = 1.15 + gust, total_temperature = 1, dye = 1 }, outlet { p = 0.98 - gust } },
    y = sides,
    z = dimension == 3 and "periodic" or nil,
  },
  sponge = { rate = function(x) return 9 * x ^ 4 end, state = stream },
  initial = function(x, y, z)
    local rho = 1 + 0.01 * noise(x, y, z, 1)
    return { rho = rho, u = 0.4, p = 1, dye = jump(x - 0.2, 1, 0) }
  end,
  averages = { from = 0.002, mean_u = function(flow) return flow.u end },
  probes = { wake = { 0.8, 0.2, dimension == 3 and 0.2 or nil } },
  steps = 4,
}
