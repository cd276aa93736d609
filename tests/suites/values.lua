-- Values from two independent implementations of the method: the paper's own code, figr, and one in NumPy.
local t = require "support"

local FIGR = {
  [2] = {
    { 5 + 48 * 7, 0.465598028498, 0.378837793452, 0.242300302955 },
    { 24 + 48 * 20, 3.965832211990, -0.170928063542, 5.249680185396 },
    { 40 + 48 * 33, 0.216335675679, -0.657920943660, 0.193349470285 },
  },
  [3] = {
    { 5 + 32 * (7 + 28 * 3), 0.541883424503, 0.551278535997, 0.242598199606 },
    { 16 + 32 * (14 + 28 * 15), 1.885639091543, -0.277682261950, 3.672656617898 },
    { 30 + 32 * (2 + 28 * 21), 0.269199647323, -0.056387012736, 0.221510353044 },
  },
}

for dimension = 2, 3 do
  t.test(("figr's values in %dD, and conservation"):format(dimension), function()
    local run = t.solve(t.case("figr") .. " --set dimension=" .. dimension)
    for n, name in ipairs { "rho", "u", "p" } do
      local values = run.field(name)
      for _, row in ipairs(FIGR[dimension]) do
        t.near(values[row[1] + 1], row[n + 1], 1e-10, name)
      end
    end
    t.conserves(run, "mass momentum_x momentum_y energy" .. (dimension == 3 and " momentum_z" or ""))
  end)
end

for _, row in ipairs {
  { "igr", 0.430337918421, 1.637302533195, -0.260898113132, 3.244153383462 },
  { "lad", 0.428518166765, 1.632991843394, -0.259370975648, 3.239168299567 },
  { "weno5_char_roe", 0.428275706766, 1.652424378554, -0.261756129974, 3.231597405104 },
  { "weno5_rusanov", 0.428339824971, 1.653754810290, -0.261253680199, 3.235107463877 },
  { "weno5_hllc", 0.428302562056, 1.653637813192, -0.261542050244, 3.234947829085 },
} do
  t.test("the steepening wave's values with " .. row[1], function()
    local run =
      t.solve("steepening_wave --cells 64 --set dt=0.002 --set steps=100 --set smoothing=0 --scheme " .. row[1])
    t.near(run.field("rho")[11], row[2], 1e-10)
    t.near(run.field("rho")[32], row[3], 1e-10)
    t.near(run.field("u")[29], row[4], 1e-10)
    t.near(run.field("p")[32], row[5], 1e-10)
    t.conserves(run, "mass momentum_x energy")
  end)
end

t.test("the kinetic energy of the inviscid Taylor-Green vortex", function()
  local run = t.solve(
    ("taylor_green --cells 32 --set mu=0 --set sweeps=3 --set first_sweeps=3 --set steps=10 --set dt=%.17g"):format(
      0.2 * math.pi / 32
    )
  )
  t.near(table.remove(run.history()).mean_kinetic_energy, 0.12556748510676, 1e-13)
end)

for _, row in ipairs {
  { "igr --set jump_width=4", 10.10, 5.110, 2.553 },
  { "lad --set jump_width=4", 11.00, 5.583, 2.798 },
  { "weno5_char_roe", 2.636, 1.383, 0.736 },
  { "weno5_rusanov", 3.269, 1.689, 0.891 },
  { "weno5_hllc", 2.645, 1.406, 0.762 },
  { "igr", false, 2.148 },
} do
  t.test("Sod's errors with " .. row[1], function()
    for n = row[2] and 2 or 3, #row do
      t.within(
        1e3 * t.solve(("sod --cells %d --scheme %s"):format(50 << n, row[1])).summary["errors.rho.l1"],
        row[n],
        0.02
      )
    end
  end)
end

for _, row in ipairs {
  { "igr", 5.04, 9.37 },
  { "igr --set alpha=10", 5.05, 9.33 },
  { "igr --set alpha=100", 5.06, 9.32 },
  { "lad", 4.47, 8.89 },
  { "lad --set alpha=10", 3.09, 7.41 },
  { "lad --set alpha=100", 0.69, 2.87 },
  { "weno5_char_roe", 1.74, 8.95 },
  { "weno5_rusanov", 1.11, 8.74 },
} do
  t.test("the sine wave's amplitude with " .. row[1], function()
    for n = 1, 2 do
      local run = t.solve(("sine_wave --cells %d --scheme %s"):format(150 * n, row[1]))
      t.within(1e3 * math.sqrt(2 * table.remove(run.history()).u_squared), row[n + 1], 0.02)
      t.equal(run.summary.smoothing_passes, 0, "the count of smoothing passes")
    end
  end)
end

local function leblanc(scheme, epsilon)
  return ("leblanc --set safeguard=false --scheme %s --set epsilon=%s"):format(scheme, epsilon)
end

t.test("Leblanc's errors", function()
  t.within(t.solve(leblanc("weno5_char_roe", 0)).summary["errors.e.l1"], 0.0036, 0.02)
  for n, epsilon in ipairs { 0.025, 0.05, 0.1 } do
    t.within(t.solve(leblanc("igr", epsilon)).summary["errors.e.l1"], ({ 0.0152, 0.0271, 0.0365 })[n], 0.02)
    t.within(t.solve(leblanc("lad", epsilon)).summary["errors.e.l1"], ({ 0.0173, 0.0273, 0.0363 })[n], 0.02)
  end
end)

t.test("sharp Leblanc data break IGR, LAD and component WENO without the safeguard", function()
  for _, scheme in ipairs { "igr", "lad", "weno5_rusanov" } do
    t.exits(3, t.fluxsmith("run " .. leblanc(scheme, 0)))
  end
end)

-- The star states are Toro's, from "Riemann Solvers and Numerical Methods for Fluid Dynamics".
t.test("the exact Riemann solver", function()
  for _, row in ipairs {
    { "1,0,1", "0.125,0,0.1", 0.2, 0.6, rho = 0.42632, u = 0.92745, p = 0.30313 },
    { "1,0,1", "0.125,0,0.1", 0.2, 0.8, rho = 0.26557, u = 0.92745, p = 0.30313 },
    { "1,0,1000", "1,0,0.01", 0.012, 0.76, rho = 5.99924, u = 19.5975, p = 460.894 },
    { "5.99924,19.5975,460.894", "5.99242,-6.19633,46.095", 0.035, 0.6, rho = 14.2823, u = 8.68975, p = 1691.64 },
  } do
    local run = t.solve(
      ("%s --scheme muscl_hllc --cells 100 --set left=%s --set right=%s --set t_end=%s"):format(
        t.case("tube"),
        table.unpack(row, 1, 3)
      )
    )
    for _, name in ipairs { "rho", "u", "p" } do
      t.within(run.field("exact/" .. name)[math.floor(100 * row[4])], row[name], 3e-5, name)
    end
  end
end)

t.test("the exact Riemann solver with a vacuum", function()
  local run = t.solve(
    t.case("tube") .. " --scheme muscl_hllc --cells 1000 --set left=1,-5,0.4 --set right=1,5,0.4 --set t_end=0.05"
  )
  local rho, mass = run.field("exact/rho"), 0
  for _, value in ipairs(rho) do
    mass = mass + value / #rho
  end
  t.near(mass, 1 - 2 * 5 * 0.05, 1e-5, "the mass")
  -- The gas ends at x/t = 5 - 2c/(gamma - 1).
  local edge = math.floor(1000 * (0.5 + 0.05 * (5 - 5 * math.sqrt(0.56))))
  t.equal(rho[edge], 0)
  t.below(0, rho[edge + 2])
  t.below(run.summary["errors.rho.l1"], 0.005)
end)
