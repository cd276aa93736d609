-- The comparison with the paper's own code, which bounds the signal speed by max |u| + max c.
local three = param("dimension", 2) == 3
local function s(a) return math.sin(2 * math.pi * a) end

return case {
  domain = { { 0, 1 }, { 0, 1 }, three and { 0, 1 } or nil },
  cells = three and { 32, 28, 30 } or { 48, 40 },
  boundary = "periodic",
  initial = function(x, y, z)
    return {
      rho = 1 + 0.3 * s(x + y + z),
      u = 1.2 * s(x) + 0.3 * s(y),
      v = 0.8 * s(y + 0.1) + 0.2 * s(x + z),
      w = three and 0.5 * s(z + x) or nil,
      p = 1 + 0.2 * s(x - y),
    }
  end,
  scheme = scheme {
    reconstruction = linear { 2 / 60, -13 / 60, 47 / 60, 27 / 60, -3 / 60 },
    flux = function(L, R)
      local speed = math.max(L.speed, R.speed) + math.max(L.c, R.c)
      return (L.f + R.f - speed * (R.q - L.q)) / 2
    end,
    regularization = igr { alpha = 2, sweeps = 5, first_sweeps = 5 },
    safeguard = false,
  },
  smoothing = 0,
  dt = 0.001,
  steps = 150,
}
