-- The supersonic Taylor-Green vortex at Re = 1/mu; mu = 0 is inviscid, and classic = true has cos z for sin z.
local mach, gamma = param("mach", 1.25), param("gamma", 1.4)
local along_z = param("classic", false) and math.cos or math.sin
local side = { 0, 2 * math.pi }

return case {
  domain = { side, side, side },
  cells = { 128, 128, 128 },
  gas = { gamma = gamma, mu = 1e-4 },
  boundary = { x = "periodic", y = "periodic", z = "periodic" },
  initial = function(x, y, z)
    return {
      rho = 1,
      u = math.sin(x) * math.cos(y) * along_z(z),
      v = -math.cos(x) * math.sin(y) * along_z(z),
      p = 1 / (gamma * mach ^ 2) + (math.cos(2 * x) + math.cos(2 * y)) * (math.cos(2 * z) + 2) / 16,
    }
  end,
  t_end = 20,
}
