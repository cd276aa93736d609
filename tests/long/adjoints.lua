-- The dot-product test: an adjoint against a tangent, and both against central differences.
local t = require "support"
t.compile_quickly()
local MIXED = t.case("mixed") .. " --of kinetic_energy --set safeguard=false "

local function agree(arguments, split)
  local tangent = t.derive(arguments .. " --wrt swell,gust --mode tangent", "FLUXSMITH_POISON=1")
  local adjoint = t.derive(arguments .. " --wrt swell,gust,initial --check " .. (split or ""), "FLUXSMITH_POISON=1")
  for _, key in ipairs { "gradient.swell", "gradient.gust" } do
    t.below(1e-12, math.abs(tangent[key]), "1e-12, against the derivative,")
    t.within(adjoint[key], tangent[key], 1e-10, key)
  end
  return t.results(adjoint.folder).summary
end

for name in io.popen("basename -s .lua schemes/*.lua"):lines() do
  t.test(name .. " in 1D", function() agree(MIXED .. "--set dimension=1 --scheme " .. name) end)
end

for _, row in ipairs {
  { "IGR in 2D, smoothed and over time", MIXED .. "--over time --set smoothing=2", "--ranks 4" },
  { "IGR in 3D", MIXED .. "--set dimension=3 --set periodic=y --cells 15x7x9", "--ranks 2 --overlap on" },
  { "igr_fast in 2D", MIXED .. "--scheme igr_fast --set periodic=x", "--threads 3" },
  { "WENO on a grid thinner than its halo", MIXED .. "--scheme weno5_rusanov --cells 2x3 --set dt=0.001" },
  {
    "a gas of one's own, a source, special walls and conjugate gradients",
    t.case("loaded") .. " --of here_u --set safeguard=false --set solver=cg --set first_sweeps=5",
  },
  {
    "a body, stretching, open sides and a mean",
    t.case("everything") .. " --of wake_mean_u --set safeguard=false --scheme lad --set geometry=axisymmetric",
    "--ranks 2",
  },
} do
  t.test(row[1], function() agree(row[2], row[3]) end)
end

t.test("steps that the safeguard redoes, and a maximum", function()
  t.write(
    "vacuum.lua",
    [[
local swell, gust = param("swell", 0), param("gust", 0)
return case { domain = { { 0, 1 } }, cells = { 50 }, boundary = "outflow", steps = 25, scheme = "weno5_rusanov",
  initial = function(x)
    return jump(x - 0.5, { rho = 1, u = swell - 6, p = 0.4 }, { rho = 1.1, u = 6, p = 0.4 + gust }) end }]]
  )
  t.below(5, agree("vacuum.lua --of min_rho").safeguarded_steps)
end)

t.test("an equilibrium, and WENO's sizes in other units", function()
  t.write(
    "air.lua",
    [[
local swell, gust = param("swell", 0), param("gust", 0)
local function at_rest(x) return { rho = 1e-3 * math.exp(-x), p = 1e3 * (1 + swell) * math.exp(-x) } end
return case { domain = { { 0, 5 } }, cells = { 40 }, boundary = "wall", steps = 25,
  source = gravity { -1e6 * (1 + swell) }, equilibrium = at_rest,
  scheme = scheme { reconstruction = "weno5", flux = "hllc", safeguard = false },
  initial = function(x) return { rho = at_rest(x).rho, u = (10 + gust) * math.sin(x), p = at_rest(x).p } end }]]
  )
  agree("air.lua --of kinetic_energy")
end)
