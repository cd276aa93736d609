-- A NACA 0012 in a transonic stream. Published: CL near 0.35 and CD near 0.022, with a shock at 0.63 of the chord.
local stream = { rho = 1.4, u = param("mach", 0.8), p = 1 }

-- NACA's four-digit thickness, with a sharp trailing edge. The points crowd towards both edges.
local outline = {}
for n = 0, 199 do
  local x = (1 + math.cos(n * math.pi / 100)) / 2
  local half = 0.6 * (0.2969 * math.sqrt(x) - 0.126 * x - 0.3516 * x ^ 2 + 0.2843 * x ^ 3 - 0.1036 * x ^ 4)
  outline[n + 1] = { x, (n < 100 and 1 or -1) * math.max(half, 0) }
end

return case {
  domain = { { -20, 21 }, { -20, 20 } },
  cells = { 256, 160 },
  stretch = { x = core { from = -0.1, to = 1.1, cells = 150 }, y = core { from = -0.15, to = 0.15, cells = 50 } },
  solid = rotate(shape(outline), { degrees = -param("angle", 1.25), about = { 0.25, 0 } }),
  boundary = farfield(stream),
  initial = stream,
  coefficients = { stream = stream, area = 1, about = { 0.25, 0 } },
  steady = 1e-4,
  scheme = "igr_fast",
}
