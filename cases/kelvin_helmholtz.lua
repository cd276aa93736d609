-- Two shear layers that roll up, with a dye in the middle band.
local function band(y) return (math.tanh((y - 0.25) / 0.0125) - math.tanh((y - 0.75) / 0.0125)) / 2 end

return case {
  domain = { { 0, 1 }, { 0, 1 } },
  cells = { 256, 256 },
  scalars = { "dye" },
  bounds = { dye = { 0, 1 } },
  boundary = { x = "periodic", y = "periodic" },
  initial = function(x, y)
    return { rho = 1 + band(y), u = band(y) - 0.5, v = 0.01 * math.sin(4 * math.pi * x), p = 2.5, dye = band(y) }
  end,
  t_end = 1.5,
}
