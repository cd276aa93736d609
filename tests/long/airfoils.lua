-- Flows around bodies that take minutes to settle, against published values.
local t = require "support"

local NACA = [[
local angle, mach = math.rad(param("angle", 1.25)), param("mach", 0.8)
local stream = { rho = 1.4, u = mach * math.cos(angle), v = mach * math.sin(angle), p = 1 }
local outline = {}
for n = 0, 95 do
  local x = (1 + math.cos(n * math.pi / 48)) / 2
  local half = 0.6 * (0.2969 * math.sqrt(x) - 0.126 * x - 0.3516 * x ^ 2 + 0.2843 * x ^ 3 - 0.1036 * x ^ 4)
  outline[n + 1] = { x, (n < 48 and 1 or -1) * math.max(0, half) }
end
-- The place of face n from the middle: 100 cells a chord on the airfoil, and ever larger ones beyond it.
local function along(n) return 0.01 * n + 7.6e-8 * math.sinh(n / 4.2) end
local function across(n) return 0.08 * math.sinh(n / 8) end
local nx, ny = param("nx", 88), param("ny", 55)
local function map(place, last) return function(s) return (1 + place((2 * s - 1) * last) / place(last)) / 2 end end
return case { domain = { { 0.5 - along(nx), 0.5 + along(nx) }, { -across(ny), across(ny) } },
  cells = { 2 * nx, 2 * ny }, stretch = { x = map(along, nx), y = map(across, ny) }, t_end = 100, scheme = "igr_fast",
  solid = polygon(outline), boundary = { x = farfield(stream), y = farfield(stream) }, initial = stream,
  history_every = 200 }
]]

local function lift(mach, angle, options)
  local case = ("%s --set mach=%g --set angle=%g"):format(t.write("naca.lua", NACA), mach, angle)
  local last = table.remove(t.solve(case .. (options or "")).history())
  return (last.force_y * math.cos(math.rad(angle)) - last.force_x * math.sin(math.rad(angle))) / (0.7 * mach ^ 2)
end

t.test("a NACA 0012 has a lift of 0.28 at Mach 0.5 and 2°, and none at no angle", function()
  t.near(lift(0.8, 0, " --set t_end=5"), 0, 1e-9)
  t.within(lift(0.5, 2, " --set t_end=60"), 0.28, 0.1)
end)

t.test("a NACA 0012 has a lift of 0.35 at Mach 0.8 and 1.25°", function() t.within(lift(0.8, 1.25), 0.35, 0.1) end)

local CYLINDER = [[
local stream = { rho = 1, u = 1, p = 1 / (1.4 * 0.2 ^ 2) }
return case { domain = { { -25, 35 }, { -25, 25 } }, cells = { 160, 130 }, t_end = 90, scheme = "igr_fast",
  stretch = { x = cluster { at = 0.3, ratio = 35 }, y = cluster { at = 0, ratio = 30 } },
  gas = { mu = 0.01, prandtl = 0.72 }, boundary = { x = farfield(stream), y = farfield(stream) },
  solid = body { distance = sphere { center = { 0, 0 }, radius = 0.5 }, boundary = "no_slip" },
  initial = function(x, y) return { rho = 1, u = 1, v = 0.5 * math.exp(-(x - 1.5) ^ 2 - y ^ 2), p = stream.p } end }
]]

t.test("a cylinder at Re = 100 sheds at a Strouhal number of 0.165, with a drag near 1.34", function()
  local history = t.solve(t.write("cylinder.lua", CYLINDER)).history()
  local rises = {}
  for n = 2, #history do
    if history[n].time > 60 and history[n - 1].force_y < 0 and history[n].force_y >= 0 then table.insert(rises, n) end
  end
  local first, last = rises[1], rises[#rises]
  t.within((#rises - 1) / (history[last].time - history[first].time), 0.165, 0.02, "the Strouhal number")
  local impulse = 0
  for n = first + 1, last do
    impulse = impulse + history[n].force_x * (history[n].time - history[n - 1].time)
  end
  local drag = 2 * impulse / (history[last].time - history[first].time)
  t.within(drag, 1.34, 0.05, "the drag coefficient")
end)
