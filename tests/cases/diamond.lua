-- A diamond airfoil in a supersonic stream. `rise` and `lag` move it across the grid, in cells.
local mach, angle = param("mach", 2), math.rad(param("angle", 5))
local x0, y0 = param("lag", 1e-9) / 100, param("rise", 1e-9) / 100
local half = math.tan(math.rad(param("wedge", 5))) / 2
local stream = { rho = 1.4, u = mach * math.cos(angle), v = mach * math.sin(angle), p = 1 }

return case {
  domain = { { -0.1, 1.14 }, { -0.45, 0.45 } },
  cells = { 124, 90 },
  t_end = 1.5,
  scheme = "igr_fast",
  solid = polygon { { x0, y0 }, { x0 + 0.5, y0 - half }, { x0 + 1, y0 }, { x0 + 0.5, y0 + half } },
  boundary = { x = farfield(stream), y = farfield(stream) },
  initial = stream,
}
