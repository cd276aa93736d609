-- An underexpanded rocket nozzle and its shock diamonds, around the axis on a stretched grid.
-- Lengths are in exit radii.
local chamber = param("chamber", 12)
local air = { T = 1, u = 0.5, p = 1 }

-- The wall's outline, from the chamber past the throat to the lip, and back outside.
local outline = { { -5, 1.25 } }
for n = 0, 20 do
  local x = -3.8 + 3.8 * n / 20
  local converging = math.min(1.25, 0.8 + 0.3 * (x + 2.4) ^ 2)
  local radius = x < -2.4 and converging or 0.8 + 0.2 * math.sin(math.pi / 2 * (x + 2.4) / 2.4) ^ 1.5
  table.insert(outline, { x, radius })
end
for _, corner in ipairs { { 0, 1.2 }, { -3, 1.8 }, { -5, 1.8 } } do
  table.insert(outline, corner)
end

local function upstream(_, y)
  if y < 1.5 then return inlet { total_pressure = chamber, total_temperature = 4 } end
  return farfield(air)
end

return case {
  domain = { { -4, 16 }, { 0, 4 } },
  cells = { 520, 112 },
  stretch = { x = cluster { at = 0, ratio = 2.5 }, y = cluster { at = 0.6, ratio = 4 } },
  geometry = "axisymmetric",
  scheme = "igr_fast",
  solid = polygon(outline),
  boundary = { x = { upstream, farfield(air) }, y = { "axis", farfield(air) } },
  sponge = { rate = function(_, y) return 4 * math.max(0, y - 3) ^ 2 end, state = air },
  initial = function(x, y) return jump(math.max(x + 2.5, y - 1.45), { T = 4, p = chamber }, air, 0.05) end,
  t_end = 45,
  averages = {
    from = 25,
    mean_p = function(flow) return flow.p end,
    mean_mach = function(flow) return flow.speed / flow.c end,
  },
  history_every = 100,
}
