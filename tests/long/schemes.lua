-- The defining property of each shipped scheme beyond the paper's.
local t = require "support"
t.compile_quickly()

local function advection() return t.write("advection.lua", t.examples("docs/physics.md")["advection.lua"]) end

local function order_of(arguments, coarse, field)
  local function error_at(cells)
    return t.solve(("%s --cells %d"):format(arguments, cells)).summary["errors." .. (field or "rho") .. ".l1"]
  end
  return t.order(error_at(coarse), error_at(2 * coarse))
end

t.test("MP5 keeps a square wave within its bounds, and is of fifth order at a smooth peak", function()
  local function overshoot(options)
    return t.largest(t.solve(advection() .. options).field("dye"), function(dye) return dye - 0.5 end) - 0.5
  end
  t.below(overshoot(""), 1e-14)
  t.below(0.01, overshoot(" --set reconstruction=linear5"), "0.01, against a linear scheme's overshoot,")
  t.near(order_of(t.case("entropy_wave") .. " --scheme mp5_char_hllc --set cfl=0.05", 32), 5, 0.1)
end)

t.test("WENO7 is of seventh order, and leaves no ripples at a shock", function()
  t.below(
    6.8,
    order_of(
      t.case("entropy_wave") .. " --scheme weno7_char_hllc --set weights=z --set integrator=rk4 --set cfl=0.05",
      32
    )
  )
  t.below(t.largest(t.solve("sod --scheme weno7_char_hllc").field("u")), 1.003 * 0.92745)
end)

t.test("on a vortex, finite-difference WENO is of fifth order where finite volumes fall to second", function()
  local vortex = "isentropic_vortex --set side=16 --set t_end=0.05 --set dt=0.005 --scheme "
  t.below(4.8, order_of(vortex .. "weno5_fd", 256))
  t.below(order_of(vortex .. "weno5_hllc", 256), 3)
end)

-- With γ = 3 and one Riemann invariant constant, the other obeys Burgers' equation.
local SIMPLE_WAVE = [[
local function wave(x, _, _, t)
  local speed = 1
  for _ = 1, 40 do speed = 1 + 0.4 * math.sin(2 * math.pi * (x - speed * t)) end
  local c = (speed + 1) / 2
  return { rho = c, u = c - 1, p = c ^ 3 / 3 }
end
return case { domain = { { 0, 1 } }, cells = { 64 }, gas = { gamma = 3 }, boundary = "periodic", t_end = 0.1, dt = 5e-4,
  initial = function(x) return wave(x, 0, 0, 0) end, exact = wave,
    scheme = scheme { reconstruction = "linear5", flux = "hllc", integrator = "rk4" } }
]]

t.test("cell averages give a reconstruction its own order on a nonlinear wave", function()
  t.write("wave.lua", SIMPLE_WAVE)
  t.near(order_of("wave.lua --set cell_averages=true", 64), 5, 0.2)
  t.near(order_of("wave.lua", 64), 2, 0.2)
end)

t.test("the split form, alone and in its hybrid, keeps the kinetic energy of a slow Taylor-Green vortex", function()
  local function kept(scheme)
    local history = t.solve(
      "taylor_green --cells 16 --set mach=0.08 --set mu=0 --set classic=true --set t_end=4 --scheme " .. scheme
    ).history()
    return history[#history].kinetic_energy / history[1].kinetic_energy
  end
  t.near(kept("kep6"), 1, 2e-3)
  t.near(kept("kep6_weno5"), 1, 2e-3)
  t.below(kept("weno5_fd"), 0.8)
end)

t.test(
  "the hybrid takes shocks as WENO does",
  function()
    t.within(
      t.solve("lax --scheme kep6_weno5").summary["errors.rho.l1"],
      t.solve("lax --scheme weno5_fd").summary["errors.rho.l1"],
      0.1
    )
  end
)

t.test("AUSM+-up holds a standing contact exactly, and solves Sod's problem", function()
  local ausm = " --scheme muscl_hllc --set flux=ausm_up"
  local contact = t.solve(t.case("tube") .. " --set left=1,0,1 --set right=0.1,0,1" .. ausm)
  t.below(contact.summary["errors.rho.linf"], 1e-13)
  t.within(
    t.solve(t.case("tube") .. ausm).summary["errors.rho.l1"],
    t.solve(t.case("tube") .. " --scheme muscl_hllc").summary["errors.rho.l1"],
    0.2
  )
end)

-- A Mach 6 shock runs down a duct whose rows differ by a thousandth.
local QUIRK = [[
local ahead, behind = { rho = 1.4, p = 1 }, { rho = 1.4 * 216 / 41, u = 175 / 36, p = 251 / 6 }
return case { domain = { { 0, 400 }, { 0, 8 } }, cells = { 400, 8 },
  boundary = { x = { behind, "outflow" }, y = "periodic" }, t_end = 60,
  initial = function(x, y)
    local state = jump(x - 10, behind, ahead)
    state.rho = state.rho * (1 + 1e-3 * math.sin(math.pi * y))
    return state
  end,
  scheme = scheme { reconstruction = "linear1", flux = "hllc_hll" } }
]]

t.test("Quirk's odd-even test breaks HLLC's shock, and not that of its cure", function()
  local function stripes(options)
    local rho = t.solve(t.write("quirk.lua", QUIRK) .. options).field("rho")
    return t.largest(rho, function(value, n) return value - rho[(n + 399) % #rho + 1] end)
  end
  t.below(stripes(""), 0.02)
  t.below(0.5, stripes(" --set flux=hllc"), "0.5, against plain HLLC's stripes,")
end)

t.test("a compact reconstruction damps and delays a wave as its tridiagonal system says", function()
  local cells, angle = 8, 2 * math.pi / 8
  t.write("mode.lua", (t.read(advection()):gsub("jump%b()", "math.cos(2 * math.pi * x)")))
  local dye = t.solve("mode.lua --cells 8 --set reconstruction=compact --set integrator=rk4 --set cfl=0.002")
    .field("dye")
  local function symbol(weights)
    return (weights[1] + weights[3]) * math.cos(angle) + weights[2], (weights[3] - weights[1]) * math.sin(angle)
  end
  local a, b = symbol { 1 / 30, 19 / 30, 10 / 30 }
  local c, d = symbol { 3 / 10, 6 / 10, 1 / 10 }
  local re, im = (a * c + b * d) / (c ^ 2 + d ^ 2), (b * c - a * d) / (c ^ 2 + d ^ 2)
  local decay = cells * (re * (1 - math.cos(angle)) - im * math.sin(angle))
  local phase = cells * (im * (1 - math.cos(angle)) + re * math.sin(angle))
  t.below(
    t.largest(dye, function(value, n) return value - math.exp(-decay) * math.cos(angle * (n - 0.5) - phase) end),
    1e-11
  )
end)

t.test("compact IGR keeps its bits on any split, conserves between walls, and keeps more of a short wave", function()
  local mixed = t.case("mixed") .. " --scheme igr_compact --set safeguard=false --set periodic=x --cells 40x36"
  t.same_bits(t.solve(mixed), t.solve(mixed .. " --ranks 4"))
  t.conserves(t.solve("blast_waves --scheme igr_compact --cells 200"), "mass energy", 1e-12)
  local function left(scheme) return t.largest(t.solve("sine_wave --cells 120 --scheme " .. scheme).field("u")) end
  t.below(1.5 * left("igr"), left("igr_compact"))
end)

t.test("a detonation converges to its ZND profile", function()
  local function error_at(cells) return t.solve("detonation --set t_end=2 --cells " .. cells).summary["errors.p.l1"] end
  local fine = error_at(1600)
  t.below(fine, 0.1)
  t.below(1.5 * fine, error_at(800))
end)

t.test("rk4 and ssprk104 are of fourth order, and the second takes two registers besides the start", function()
  local wave = t.case("entropy_wave")
    .. " --scheme weno5_rusanov --set reconstruction=linear1 --set safeguard=false --set integrator="
  for _, integrator in ipairs { "rk4", "ssprk104" } do
    local function at(dt) return t.solve(wave .. integrator .. " --set dt=" .. dt).field("rho") end
    local fine = at(0.25 / 640)
    t.near(t.order(t.difference(at(0.25 / 20), fine), t.difference(at(0.25 / 40), fine)), 4, 0.15)
  end
  local program = t.sh('"$F" generate weno5_rusanov --set integrator=ssprk104 --show storage')
  t.equal(select(2, program:gsub("\nslot @", "")), 3, "the count of slots")
end)

t.test("Burgers' shock and fan are where they should be, with Roe's flux and characteristic variables too", function()
  for _, scheme in ipairs { "weno5_rusanov", "weno5_char_roe", "weno5_fd" } do
    local run = t.solve("burgers --scheme " .. scheme)
    t.below(run.summary["errors.u.l1"], 1.5 / 200, "the error, against that of a shock one cell astray,")
    t.near(table.remove(run.history()).u, 0.1, 1e-13, "the integral")
  end
end)

t.test("full LAD damps the ripples of a contact that its bulk viscosity does not see", function()
  local contact = t.case("tube")
    .. " --scheme lad --set left=1,1,1 --set right=0.2,1,1 --set smooth_data=false --set at=0.3"
  local function overshoot(options) return t.largest(t.solve(contact .. options).field("rho")) - 1 end
  t.below(overshoot(" --set shear=0.002 --set conduction=0.5"), 0.8 * overshoot(""))
end)
