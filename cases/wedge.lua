-- Mach 2 on a ramp of 15 degrees. The shock stands at 45.3 degrees, and raises the pressure 2.195 times.
local stream, angle = { rho = 1.4, u = 2, p = 1 }, math.rad(15)

return case {
  domain = { { -0.2, 1.3 }, { 0, 1.2 } },
  cells = { 250, 200 },
  scheme = "igr_fast",
  solid = half_space { point = { 0, 0 }, normal = { -math.sin(angle), math.cos(angle) } },
  boundary = { x = { stream, "outflow" }, y = { "wall", "outflow" } },
  initial = stream,
  t_end = 2.5,
  probes = { behind = { 1, 0.5 } },
}
