-- A Mach 1.5 shock that runs over a strong vortex, which bends it and is squeezed by it.
local gamma, mach, core, peak_speed = 1.4, 1.5, 0.07, 0.8

local squeeze = (gamma + 1) * mach ^ 2 / ((gamma - 1) * mach ^ 2 + 2)
local shocked = {
  rho = squeeze,
  u = mach * math.sqrt(gamma) * (1 - 1 / squeeze),
  p = 1 + 2 * gamma / (gamma + 1) * (mach ^ 2 - 1),
}

local function vortex(x, y)
  x, y = (x - 0.45) / core, (y - 0.5) / core
  local swirl = peak_speed * math.exp((1 - x ^ 2 - y ^ 2) / 2)
  local T = 1 - (gamma - 1) / (2 * gamma) * swirl ^ 2
  local rho = T ^ (1 / (gamma - 1))
  return { rho = rho, u = -y * swirl, v = x * swirl, p = rho * T }
end

return case {
  domain = { { 0, 1 }, { 0, 1 } },
  cells = { 200, 200 },
  boundary = { x = { shocked, "outflow" }, y = "wall" },
  initial = function(x, y) return jump(x - 0.15, shocked, vortex(x, y)) end,
  t_end = 0.35,
  reference = { scheme = "weno5_char_roe", cells = 720 },
}
