-- plot, spectrum, and what ParaView reads.
local t = require "support"
t.compile_quickly()

-- At rest in uniform pressure, so the density stays as it is given; it differs along every direction.
local SLOPE = [[
local dimension = param("dimension", 3)
return case { domain = { table.unpack({ { -1, 2 }, { 0, 1 }, { 3, 5 } }, 1, dimension) },
  cells = { table.unpack({ 6, 5, 4 }, 1, dimension) },
  boundary = "outflow", t_end = 0.002, output_every = 0.001, initial = function(x, y, z)
    return { rho = 9 + x + 3 * y - z / 2, p = 1 } end,
  source = function() return { mass = 1000 } end,
    scheme = scheme { reconstruction = "linear1", flux = "hllc", safeguard = false } }
]]

for dimension = 2, 3 do
  t.study(("ParaView reads a %dD series"):format(dimension), function()
    if not t.has_program("pvpython") then t.skip("there is no ParaView") end
    local run, count, times = t.solve(t.write("slope.lua", SLOPE) .. " --ranks 2 --set dimension=" .. dimension), 0, {}
    t.sh(('mv %s "it\'s \\$here é"'):format(run.folder))
    local cells = t.sh([[PATH=/usr/bin:$PATH pvpython "$R/tests/tools/read_series.py" "it's \$here é/series.xdmf"]])
    for time, x, y, z, rho in cells:gmatch("cell (%S+) (%S+) (%S+) (%S+) (%S+)") do
      t.near(tonumber(rho), 9 + x + 3 * y - (dimension == 3 and z / 2 or 0) + 1000 * time, 1e-6, "the density")
      count, times[tonumber(time)] = count + 1, true
    end
    t.equal(count, 3 * (dimension == 3 and 120 or 30), "the count of cells")
    assert(times[0] and times[0.001] and times[0.002])
  end)
end

t.test("every kind of figure, in every format, with its script and data", function()
  local line, plane = t.solve("sod").folder, t.solve(t.case("figr")).folder
  local box = t.solve(t.write("slope.lua", SLOPE)).folder
  for n, row in ipairs {
    { line .. " --field rho,e,sigma --zoom 0.6:0.8", "internal energy", "exact", "x from 0.6 to 0.8" },
    { line .. " --history mass,min_p --log", "min p" },
    { plane .. " --field schlieren", "∇ρ" },
    { plane .. " --field vorticity", "vorticity" },
    { plane .. " --field sigma --range 0:1", "Σ" },
    { box .. " --slice x=0.2", "density", "x = 0.25" },
  } do
    t.sh(('"$F" plot %s --out %d.svg'):format(row[1], n))
    t.contains(t.read(n .. ".svg"), table.unpack(row, 2))
  end
  t.sh(
    (
      '"$F" plot %s --format pdf && "$F" plot %s && cd %s && mv rho.png first.png && gnuplot rho.gp && cmp '
      .. "rho.png first.png"
    ):format(line, plane, plane)
  )
  t.equal(t.read(line .. "/rho.pdf"):sub(1, 4), "%PDF")
  t.sh("echo '# restyled' >> 1.gp")
  t.refuses("plot " .. line .. " --out 1.svg", "--overwrite")
  t.refuses("plot " .. line .. " --field rh0", "did you mean 'rho'")
  t.refuses("plot " .. box .. " --slice z=9", "z runs from 3 to 5")
  t.refuses("plot nowhere", "nowhere")
end)

t.test(
  "a legend names the settings in which runs differ, and a logarithmic history leaves out initial round-off",
  function()
    local case = "isentropic_vortex --cells 16 --set smoothing=0 --set history_every=1 --set alpha="
    local weak, strong = t.solve(case .. "2 --set steps=3"), t.solve(case .. "10 --set steps=3")
    t.sh(('"$F" plot %s %s --history pressure_error --log --out growth.svg'):format(weak.folder, strong.folder))
    t.contains(t.read("growth.svg"), "igr, alpha = 2<", "igr, alpha = 10<")
    t.equal(select(2, t.read("growth.dat"):gsub("\n%d", "")), 6, "the count of points")
  end
)

t.test("a spectrum holds a single mode in its shell, and obeys Parseval", function()
  local mode = t.solve("sine_wave --set t_end=0").folder
  t.sh('"$F" spectrum ' .. mode .. " --out mode")
  for _, row in ipairs(t.csv("mode/spectrum.csv")) do
    t.near(row.energy, row.shell == 20 and 0.01 ^ 2 / 4 or 0, 1e-18, "shell " .. row.shell)
    t.near(row.k, 2 * math.pi * row.shell, 1e-10)
  end
  local run = t.solve(
    t.case("figr")
      .. " --set dimension=3 --cells 16x15x12 --set steps=20 --set output_every=0.01 --set history_every=10"
  )
  t.sh(('"$F" spectrum %s --density-weighted --from 0.01 --reference %s --out mean'):format(run.folder, run.folder))
  local total, history = 0, run.history()
  for _, row in ipairs(t.csv("mean/spectrum.csv")) do
    total = total + row.energy
  end
  t.within(total, (history[2].mean_kinetic_energy + history[3].mean_kinetic_energy) / 2, 1e-13)
  t.equal(t.csv("mean/spectrum.csv")[3].ratio, 1)
  assert(t.exists("mean/spectrum.png"))
end)

t.test("markers, a finely drawn exact solution, contours, and an animation", function()
  local line = t.solve("sod --cells 20 --set output_every=0.1").folder
  t.sh(('"$F" plot %s --markers --out marked.svg && "$F" plot %s --animate --out moving.gif'):format(line, line))
  t.contains(t.read("marked.gp"), "with points")
  t.below(100, select(2, t.read("marked.dat"):gsub("\n%d", "")), "100, against the count of points,")
  t.equal(select(2, t.read("moving.gif"):gsub("\0\x21\xf9\x04", "")), 3, "the count of frames")
  local plane = t.solve(t.case("figr")).folder
  t.sh(('"$F" plot %s --out plain.svg && "$F" plot %s --contours 8 --out lines.svg'):format(plane, plane))
  local function strokes(path) return select(2, t.read(path):gsub(" L%d", "")) end
  t.below(strokes("plain.svg") + 100, strokes("lines.svg"))
  t.contains(t.read("plain.svg"), ">x<", ">y<", "density")
  assert(not t.read("plain.svg"):find("the case's scheme"))
end)
