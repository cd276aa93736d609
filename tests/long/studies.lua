-- compare and converge, and the claims of the paper that are cheap to check.
local t = require "support"
t.compile_quickly()

local function study(arguments)
  local command = arguments:match("%a+")
  local out = t.exits(0, t.fluxsmith(arguments .. " --quiet --overwrite --out study")).out
  return t.csv(("study/%s.csv"):format(command)), out
end

local function is_png(path) t.equal(t.read(path):sub(2, 4), "PNG", "the type of " .. path) end

t.test("the README's first command; IGR and LAD keep Shu and Osher's waves better than WENO", function()
  local rows, out = study(t.read(t.root .. "/README.md"):match("%./fluxsmith (compare [^\n#]*)"))
  t.contains(out, "weno5_char_roe on 5000 cells", "L1", "L2", "max", "steps", "seconds", "MB")
  t.equal(rows[5].scheme, "igr_fast")
  t.below(rows[5].l1_rho, 0.7 * rows[1].l1_rho, "igr_fast's error")
  for n, expected in pairs { [1] = 0.062, [3] = 0.065, [4] = 0.078 } do
    t.within(rows[n].l1_rho, expected, 0.025, rows[n].scheme)
  end
  t.below(math.max(rows[1].l1_rho, rows[2].l1_rho), math.min(rows[3].l1_rho, rows[4].l1_rho))
  t.equal(t.json("study/compare.json")["rows.1.l1_rho"], rows[2].l1_rho)
  is_png("study/compare.png")
  t.equal(
    t.fluxsmith("compare shu_osher --schemes igr --cells 300").err:find("running the reference"),
    nil,
    "a second reference run"
  )
end)

t.test("sizes, a sweep, and a scheme that breaks down", function()
  local rows, out = study(
    "compare leblanc --schemes igr,weno5_char_roe --cells 450,900 --sweep epsilon=0,0.05 --set "
      .. "safeguard=false --field e"
  )
  t.equal(#rows, 8)
  t.equal(("%s %s %s %s"):format(rows[2].scheme, rows[2].cells, rows[2].status, rows[2].l1_rho), "igr 900 unphysical ")
  t.within(rows[4].l1_e, 0.0271, 0.02)
  t.within(rows[6].l1_e, 0.0036, 0.02)
  t.contains(out, "unphysical")
  is_png("study/cost.png")
  t.below(
    0.1,
    rows[4].repeats * rows[4].seconds + (rows[4].repeats == 15 and 1 or 0),
    "0.1 s, against the time that was measured,"
  )
  t.below(1, rows[3].repeats, "1, against the count of a short run's repeats,")
end)

t.test("a table says when the data differ, and --same-data makes them the same", function()
  local case = "compare sod --schemes igr,weno5_char_roe --cells 400 --set jump_width=4 --set safeguard=false"
  local rows, out = study(case)
  t.equal(rows[1].data .. "; " .. rows[2].data, "jumps 4 cells wide; as given")
  t.contains(out, "jumps 4 cells wide", "different data", "--same-data")
  rows, out = study(case .. " --same-data")
  t.within(rows[1].l1_rho, 5.11e-3, 0.01)
  t.within(rows[2].l1_rho, 5.43e-3, 0.01)
  t.equal(out:find("different data"), nil)
  t.equal(
    select(2, study("compare sine_wave --schemes igr,weno5_char_roe --reference 300 --set safeguard=false")):find(
      "different data"
    ),
    nil
  )
end)

t.test("a reference is restricted conservatively, for any ratio of sizes", function()
  t.write(
    "case.lua",
    [[return case { domain = { { 0, 1 } }, cells = { 2 }, boundary = "outflow", t_end = 0, smoothing = 0,
    initial = function(x) return { rho = 1 + x, p = 1 } end, reference = { scheme = "muscl_hllc", cells = 3 } }]]
  )
  -- The first half of three cells holds 1 + (2/6 + 1/2)/3, where the two cells have 1 + 1/4.
  t.near(study("compare case.lua --schemes muscl_hllc")[1].l1_rho, 1 / 36, 1e-15)
end)

-- Between near sizes, the order after the shock scatters with its place in a cell; so a line is fitted through all of
-- them.
local function fitted_order(rows)
  local x, y, xx, xy = 0, 0, 0, 0
  for _, row in ipairs(rows) do
    local length, size = math.log(row.length), math.log(row.l1_rho)
    x, y, xx, xy = x + length, y + size, xx + length ^ 2, xy + length * size
  end
  return (#rows * xy - x * y) / (#rows * xx - x ^ 2)
end

-- The orders are those of the NumPy implementation: at the finest pair before the shock, and over all sizes after it.
for _, row in ipairs {
  { "joint", "--cells 64,128,256,512,1024 --reference 4096", 1.99, 1 },
  { "fixed-grid", "--cells 1024 --sweep alpha=256,128,64,32,16 --reference 4096", 1.98, 0.97 },
  { "fixed-alpha", "--cells 64,128,256", 2, 1.3 },
} do
  t.test("the orders before and after the shock in the regime " .. row[1], function()
    local function rows_at(time)
      return (
        study(
          ("converge steepening_wave --set safeguard=false --set t_end=%g --regime %s %s"):format(time, row[1], row[2])
        )
      )
    end
    local before, after = rows_at(0.05), rows_at(0.25)
    t.near(before[#before].order_l1_rho, row[3], 0.08, "the order before the shock")
    t.near(fitted_order(after), row[4], 0.08, "the order after it")
    t.near(after[2].order_l1_rho, fitted_order { after[1], after[2] }, 1e-10, "the table's order")
    is_png("study/converge.png")
  end)
end

-- The errors with alpha = 2 are those of a separate prototype of the method.
t.test("IGR's regularization costs a smooth vortex its high order", function()
  local rows = study(
    "converge isentropic_vortex --cells 50,100,200 --sweep alpha=0,2 --set periods=0.1 --set safeguard=false --field p"
  )
  for n, expected in ipairs { 5.1e-2, 1.7e-2, 4.6e-3 } do
    t.near(
      rows[3 + n].linf_p,
      expected,
      10 ^ (math.log(expected, 10) // 1 - 1),
      "the error, to the last of its two digits,"
    )
  end
  t.below(3, t.order(rows[1].linf_p, rows[3].linf_p, 4), "3, against the order with no regularization,")
end)

t.test("with no gnuplot, the tables still come", function()
  t.sh(
    [[mkdir bin; IFS=:; for folder in $PATH; do ln -s "$folder"/* bin 2>/dev/null || true; done; rm -f bin/gnuplot*]]
  )
  t.contains(
    t.exits(0, t.fluxsmith("compare sod --schemes igr --out study", "PATH=$PWD/bin")).err,
    "gnuplot is missing"
  )
  t.within(t.csv("study/compare.csv")[1].l1_rho, t.solve("sod").summary["errors.rho.l1"], 1e-15)
end)

t.test("studies refuse what cannot work, before they run", function()
  t.refuses("converge sod", "several sizes")
  t.refuses("converge sod --cells 50,100 --scheme weno5_hllc --regime fixed-alpha", "needs a regularization")
  t.refuses("converge riemann_2d --cells 50,100", "--reference")
  t.refuses("compare sod --sweep alhpa=1,2", "did you mean 'alpha'")
  t.refuses("compare sod --field rh0", "did you mean 'rho'")
  t.refuses("compare sod --slice z=1", "3D")
  t.equal(t.exists("runs"), false)
end)
