-- A laminar boundary layer on a plate that starts at x = 0. Blasius' skin friction is 0.664 / sqrt(Re_x).
local mach, reynolds = param("mach", 0.3), 1e4
local stream = { rho = 1, u = 1, p = 1 / (1.4 * mach ^ 2) }
local function floor(x) return x < 0 and "wall" or "no_slip" end

return case {
  domain = { { -0.3, 1.3 }, { 0, 0.5 } },
  cells = { 96, 48 },
  stretch = { x = cluster { at = 0, ratio = 5 }, y = cluster { at = 0, ratio = 24 } },
  gas = { mu = 1 / reynolds, prandtl = 0.72 },
  scheme = "igr_fast",
  boundary = { x = { farfield(stream), outlet { p = stream.p } }, y = { floor, outlet { p = stream.p } } },
  initial = stream,
  t_end = 6,
  -- In the cells on the plate, this is 0.664.
  fields = { friction = function(flow) return 2 * flow.u / flow.y * math.sqrt(math.abs(flow.x) / reynolds) end },
  history_every = 100,
}
