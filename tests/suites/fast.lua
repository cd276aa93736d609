-- igr_fast against exact solutions and against weno5_hllc, and the options that it is made of.
local t = require "support"
t.compile_quickly()

local FAST = " --scheme igr_fast"

local function density_error(arguments) return t.solve(arguments).summary["errors.rho.l1"] end

t.test("on the same grid its error is below WENO's in the mean, and nowhere twice it", function()
  local flows = { "sod", "lax", "noh", "leblanc --set epsilon=0", t.case("entropy_wave"), "oblique_tube --cells 60" }
  for n = 1, 5 do table.insert(flows, t.case("toro") .. " --set tube=" .. n) end
  local logarithms = 0
  for _, flow in ipairs(flows) do
    local ratio = density_error(flow .. FAST) / density_error(flow .. " --scheme weno5_hllc")
    t.below(ratio, 2, "the ratio on " .. flow)
    logarithms = logarithms + math.log(ratio)
  end
  t.below(math.exp(logarithms / #flows), 1, "the geometric mean")
end)

t.test("it has order 4 or more on a vortex, and keeps more of a short sound wave than WENO", function()
  local function vortex(cells) return t.solve("isentropic_vortex --set periods=0.1 --cells " .. cells .. FAST).summary["errors.p.linf"] end
  local errors = { vortex(50), vortex(100), vortex(200) }
  for n = 1, 2 do t.below(4, t.order(errors[n], errors[n + 1]), "4, against the order,") end
  local function kept(scheme) return table.remove(t.solve("sine_wave" .. scheme).history()).u_squared end
  t.below(kept(" --scheme weno5_hllc"), kept(FAST))
end)

local SQUARE = [[
local left, right = { rho = 1, p = 1 }, { rho = 0.125, p = 0.1 }
return case { domain = { { 0, 1 }, { 0, 1 } }, cells = { 200, 8 }, boundary = { x = "outflow", y = "periodic" }, t_end = 0.2,
  initial = function(x) return jump(x - 0.5, left, right) end, exact = riemann(left, right, 0.5) }
]]

t.test("long cells across a tube change its error little, with any width of the jump", function()
  for _, width in ipairs { "", " --set jump_width=1.5" } do
    local run = t.solve(t.write("square.lua", SQUARE) .. FAST .. width)
    t.within(run.summary["errors.rho.l1"], density_error("sod" .. FAST .. width), 0.03)
    t.equal(run.err, "")
  end
end)

t.test("nearly isothermal streams at Mach 10 leave a slab of the right density", function()
  t.write("collide.lua", [[return case { domain = { { 0, 1 } }, cells = { 400 }, gas = { gamma = 1.001 }, boundary = "outflow", t_end = 1,
    initial = function(x) return jump(x - 0.5, { rho = 1, u = 10, p = 1 }, { rho = 1, u = -10, p = 1 }) end }]])
  local run = t.solve("collide.lua" .. FAST)
  t.within(run.field("rho")[220], 97, 0.02)
  t.near(table.remove(run.history()).mass, 21, 1e-9)
end)

local function front(rho, stride, count)
  while rho[1 + (count - 1) * stride] < 1.5 do count = count - 1 end
  return count - 0.5
end

t.test("Sedov's blast from a charge 2 cells wide is in its place, with nothing ahead of it", function()
  local rho = t.solve("sedov --set width=2 --cells 96" .. FAST).field("rho")
  t.near(front(rho, 1, 96) * 1.2 / 96, 1, 0.025)
  t.near(front(rho, 97, 96) * 1.2 / 96 * math.sqrt(2), 1, 0.025)
  for i = 86, 96 do t.near(rho[i], 1, 0.01) end
end)

t.test("a blast on cells of 32:1 is round, and no cell is emptied", function()
  t.write("blast.lua", [[return case { domain = { { 0, 0.5 }, { 0, 0.5 } }, cells = { 1024, 32 }, boundary = "wall", t_end = 0.08,
    initial = function(x, y) return jump(math.sqrt(x ^ 2 + y ^ 2) - 0.15, { rho = 1, p = 10 }, { rho = 1, p = 0.1 }) end }]])
  local run = t.solve("blast.lua" .. FAST)
  local rho = run.field("rho")
  t.near(front(rho, 1, 1024) / 1024, front(rho, 1024, 32) / 32, 1.5 / 32, "the radius")
  t.below(t.largest(run.history(), function(row) return 1 / row.min_rho end), 50, "the reciprocal of the least density")
  t.conserves(run, "mass energy", 1e-12)
end)

t.test("guarded and redone steps have the same bits on any split and restart", function()
  local case = "fast_jet --cells 96 --set steps=60" .. FAST
  local alone = t.solve(case)
  t.below(0, alone.summary.redone_steps)
  t.same_bits(alone, t.solve(case .. " --ranks 3 --threads 2", "FLUXSMITH_POISON=1"))
  for _, steps in ipairs { 3, 29 } do
    t.same_bits(alone, t.solve(("%s --restart %s/checkpoint.h5"):format(case, t.solve(case .. " --set steps=" .. steps).folder)))
  end
end)

local UNIFORM = [[return case { domain = { { 0, 1 }, { 0, 1 } }, cells = { 10, 10 }, boundary = "periodic", steps = 1,
  initial = { rho = 1.4, u = param("u", 0.5), v = param("v", 0.5), p = 1 }, %s }]]

t.test("the step is limited along each direction and across all, by the scheme's cfl unless another is given", function()
  local function step(options, keys) return t.solve(t.write("uniform.lua", UNIFORM:format(keys or "")) .. FAST .. options).summary.time end
  t.within(step(""), 0.1 * 1.35 * 1.32 / (1 + math.sqrt(2)), 1e-12)
  t.within(step(" --set u=5 --set v=0.1"), 0.1 * 1.35 / 6, 1e-12)
  t.within(step("", "cfl = 0.5"), step("") * 0.5 / 1.35, 1e-12)
  t.within(step(" --set cfl=0.2", "cfl = 0.5"), step("") * 0.2 / 1.35, 1e-12)
end)

t.test("a narrow shock that travels along a boundary does not shorten the steps", function()
  local case = "double_mach --cells 120" .. FAST
  t.below(t.solve(case).summary.steps, 1.1 * t.solve(case .. " --set jump_width=0").summary.steps, "the count of steps")
end)
