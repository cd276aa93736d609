-- A plane shock that stands still, with faint noise in the density. It should stay plane, so `sideways` should stay 0.
local mach, at = param("mach", 6), param("at", 1.013)
local squeeze = 2.4 * mach ^ 2 / (0.4 * mach ^ 2 + 2)
local ahead = { rho = 1.4, v = -mach, p = 1 }
local behind = { rho = 1.4 * squeeze, v = -mach / squeeze, p = (2.8 * mach ^ 2 - 0.4) / 2.4 }

return case {
  domain = { { 0, 1 }, { 0, 2 } },
  cells = { 20, 40 },
  scheme = "igr_fast",
  boundary = { x = "periodic", y = { outlet { p = behind.p }, ahead } },
  initial = function(x, y)
    local state = jump(y - at, behind, ahead)
    return { rho = state.rho * (1 + 1e-5 * noise(x, y)), v = state.v, p = state.p }
  end,
  maxima = { sideways = function(flow) return math.abs(flow.u) end },
  t_end = 180 / mach,
}
