-- Single terms and options whose effect no whole flow shows clearly.
local t = require "support"
t.compile_quickly()

local CHEAP = 'scheme { reconstruction = "linear1", flux = "rusanov", safeguard = false }'

local function solve(keys, options)
  return t.solve(t.write("case.lua", "return case { " .. keys .. " }") .. " " .. (options or ""))
end

t.test("LAD's conductivity damps a ripple of temperature, and its shear viscosity one of velocity", function()
  local keys = [[domain = { { 0, 1 }, { 0, 1 } }, cells = { 8, 2 }, boundary = "periodic", dt = 1e-3, steps = 5,
    smoothing = 0, initial = function(x) local wave = 0.1 * math.sin(8 * math.pi * x)
      return { rho = 1 + wave, v = wave, p = 1 } end,
    scheme = scheme { reconstruction = "linear1", flux = "hllc", regularization = "lad", safeguard = false }]]
  local plain, damped = solve(keys), solve(keys, "--set conduction=1 --set shear=1")
  t.near(plain.field("e")[1], 2.5 / 1.1, 1e-12)
  t.below(plain.field("e")[1] + 0.01, damped.field("e")[1], "the cold cell's energy with no conduction")
  t.below(damped.field("v")[1], plain.field("v")[1] - 1e-3, "the velocity with shear")
end)

t.test("a jet's edge is smoothed alike on a side of x and of y", function()
  local keys = [[domain = { { 0, 1 }, { 0, 1 } }, cells = { 10, 10 }, steps = 3, initial = { rho = 1, p = 1 },
    boundary = { %s = { function(x, y) return { rho = %s < 0.5 and 3 or 1, %s = 2, p = 1 } end, "outflow" },
      %s = "wall" }]]
  local along_x = solve(keys:format("x", "y", "u", "y"), "--set safeguard=false").field("rho")
  local along_y = solve(keys:format("y", "x", "v", "x"), "--set safeguard=false").field("rho")
  local function difference(rho, n) return rho - along_y[(n - 1) // 10 + 10 * ((n - 1) % 10) + 1] end
  t.below(t.largest(along_x, difference), 1e-12)
end)

t.test("the step respects a boundary's state three cells out, and a subgrid viscosity", function()
  local hot = [[domain = { { 0, 1 } }, cells = { 10 }, steps = 1, cfl = 0.5, initial = { rho = 1.4, p = 1 },
    boundary = { x = { "wall", function(x) return { rho = 1.4, p = (4 * x) ^ 2 } end } }, scheme = ]]
  t.within(solve(hot .. CHEAP).summary.time, 0.5 * 0.1 / (4 * 1.25), 1e-12)
  local still = [[domain = { { 0, 1 } }, cells = { 10 }, steps = 1, cfl = 0.5, initial = { rho = 1.4, p = 1 },
    boundary = "periodic", scheme = ]]
  t.within(solve(still .. CHEAP, "--set subgrid=smagorinsky").summary.time, 0.5 * 0.1, 1e-12)
end)

t.study("cut cells have a sphere's volume and area, around an axis and in 3D", function()
  for _, row in ipairs {
    { 'domain = { { -1, 1 }, { 0, 1 } }, cells = { 40, 20 }, geometry = "axisymmetric"', 2 * math.pi },
    { "domain = { { -1, 1 }, { -1, 1 }, { -1, 1 } }, cells = { 30, 31, 32 }", 8 },
  } do
    local run = solve(row[1] .. [[, boundary = "wall", steps = 0, initial = { rho = 1, p = 1 },
      solid = sphere { center = { 0.01, 0, 0 }, radius = 0.7 }, scheme = ]] .. CHEAP)
    t.within(row[2] - run.history()[1].mass, 4 / 3 * math.pi * 0.7 ^ 3, 0.01, "the volume")
    local area = 0
    for _, piece in ipairs(t.csv(run.folder .. "/surface.csv")) do
      area = area + piece.area
    end
    t.within(area, 4 * math.pi * 0.7 ^ 2, 0.01, "the area")
  end
end)

t.test("with igr, a body's wall takes Σ as the boundary's wall does, and smoothing beside it conserves", function()
  local keys = [[cells = { %d, 2 }, domain = { { 0, %g }, { 0, 0.02 } }, t_end = 0.01, solid = %s,
    boundary = { x = { "outflow", "wall" }, y = "periodic" },
    initial = function(x) return { rho = x < 0.2 and 2 or 1, u = 3, p = 1 } end]]
  local function impulse(...)
    local history = solve(keys:format(...)).history()
    t.within(history[1].mass, 0.014, 1e-12, "the mass after smoothing")
    return history[1].momentum_x + (2 * 3 ^ 2 + 1) * 0.02 * 0.01 - history[#history].momentum_x
  end
  t.within(impulse(56, 0.56, "function(x) return 0.5 - x end"), impulse(50, 0.5, "nil"), 0.03, "the impulse")
end)

t.test("a compact scheme carries a wave of 10 cells better than the explicit one of its order", function()
  local keys = [[domain = { { 0, 1 } }, cells = { 10 }, boundary = "periodic", t_end = 1, cfl = 0.1, smoothing = 0,
    initial = function(x) return { rho = 1 + 1e-3 * math.sin(2 * math.pi * x), u = 1, p = 1 } end,
    exact = function(x) return { rho = 1 + 1e-3 * math.sin(2 * math.pi * x), u = 1, p = 1 } end]]
  local function error_of(scheme)
    return solve(keys, "--set safeguard=false --scheme " .. scheme).summary["errors.rho.l1"]
  end
  t.below(error_of("igr_compact"), error_of("igr") / 3, "the compact scheme's error")
end)

t.test("a flux of the cells is found unstable only beyond its limit, and a param is held to its key's range", function()
  local function warning(cfl) return t.exits(0, t.fluxsmith("check sod --scheme weno5_fd --set cfl=" .. cfl)).err end
  t.equal(warning(1.3), "")
  t.contains(warning(2.5), "linearly unstable")
  t.write("case.lua", [[return case { domain = { { 0, 1 } }, cells = { 8 }, boundary = "wall", steps = 1,
    initial = { rho = 1, p = 1 }, gas = { gamma = param("ratio", 1.4) },
    stretch = { x = cluster { at = 2, ratio = 2 } } }]])
  t.refuses("check case.lua", "from 0 to 1, not at 2")
  t.write("case.lua", (t.read("case.lua"):gsub("at = 2", "at = 1")))
  t.refuses("check case.lua --set ratio=0.9", "case.lua:2", "'gamma'")
end)
