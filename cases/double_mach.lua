-- A Mach 10 shock that meets a wall at 60 degrees.
local ahead = { rho = 1.4, p = 1 }
local behind = { rho = 8, u = 8.25 * math.cos(math.pi / 6), v = -4.125, p = 116.5 }

local function shock(x, y, _, t) return jump((x - 1 / 6) * math.sin(math.pi / 3) - y / 2 - 10 * t, behind, ahead) end

local function floor(x, y, z, t)
  if x < 1 / 6 then return shock(x, y, z, t) end
  return "wall"
end

return case {
  domain = { { 0, 4 }, { 0, 1 } },
  cells = { 800, 200 },
  scheme = "igr3",
  boundary = { x = { shock, "outflow" }, y = { floor, shock } },
  initial = function(x, y) return shock(x, y, 0, 0) end,
  t_end = 0.2,
  output_every = 0.05,
}
