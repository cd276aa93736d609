-- The shipped flows with bodies and boundary layers against their known values, on grids smaller than their own.
local t = require "support"

t.test("a flat plate has Blasius' skin friction within 3 %", function()
  local run = t.solve("flat_plate")
  local friction = run.field("friction")
  for i, x in ipairs(run.field("x")) do
    if x > 0.3 and x < 1.2 then t.within(friction[i], 0.664, 0.03, "the friction at x = " .. x) end
  end
end)

t.test("a sphere at Mach 3 has Rayleigh's pressure at its nose, and Billig's stand-off", function()
  local run = t.solve("blunt_body --cells 102")
  local p, solid, x = run.field("mean_p"), run.field("solid"), run.field("x")
  local nose, shock = 1, 1
  while solid[nose + 1] == 0 do
    nose = nose + 1
  end
  while p[shock] < 5.7 do
    shock = shock + 1
  end
  t.within(p[nose], 12.06, 0.02)
  t.near(-1 - (x[shock - 1] + x[shock]) / 2, 0.205, 0.02)
end)

t.test("the Mach stem in the tunnel stands above the step", function()
  local run = t.solve("forward_step")
  local rho, stem = run.field("rho"), 1
  while rho[159 * 480 + stem] < 3 do
    stem = stem + 1
  end
  t.near(run.field("x")[stem], 0.6, 0.05)
end)

t.test(
  "a cylinder at Re = 40 has a drag coefficient between 1.48 and 1.6",
  function() t.near(4 * table.remove(t.solve("cylinder --cells 150").history()).force_x, 1.54, 0.06) end
)

t.test("a blast and an implosion around an axis are round", function()
  for _, row in ipairs { { "spherical_sedov", 2.5, 1 }, { "spherical_noh", 35, 0.2 } } do
    local run = t.solve(row[1] .. " --set dimension=2 --cells 80")
    local rho, x = run.field("rho"), run.field("x")
    local function front(stride)
      local i = 80
      while rho[1 + (i - 1) * stride] < row[2] do
        i = i - 1
      end
      return x[i]
    end
    t.near(front(1), front(80), 1.01 * (x[2] - x[1]), "the radius on the axis")
    t.near(front(81) * math.sqrt(2), front(80), 1.5 * (x[2] - x[1]), "the radius on the diagonal")
    t.within(front(1), row[3], 0.1)
  end
end)

t.compile_quickly()

for _, scheme in ipairs { "igr", "lad", "weno5_char_roe" } do
  t.test("all features together with " .. scheme .. ", in 3D on a split, and in single precision", function()
    local case = t.case("everything") .. " --set safeguard=false --scheme " .. scheme
    t.same_bits(
      t.solve(case .. " --set dimension=3"),
      t.solve(case .. " --set dimension=3 --ranks 2 --threads 3", "FLUXSMITH_POISON=1")
    )
    t.same_fields(t.solve(case), t.solve(case .. " --precision single"), 1e-4, "rho u p mean_u")
  end)
end
