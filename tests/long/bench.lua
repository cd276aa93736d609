-- The benchmark's figures agree with each other. No time is held against a limit.
local t = require "support"
t.compile_quickly()

t.test("bench reports a machine, and figures that agree with each other", function()
  local printed = t.sh('"$F" bench --only steps --cells 16 --schemes igr --set safeguard=false --out bench')
  t.contains(printed, "GB/s", "Gflop/s", "grind", "roofline")
  local bench = t.json("bench/bench.json")
  t.within(bench["rows.1.grind_ns"], bench["rows.1.ns_per_cell_step"] / 15, 1e-12)
  t.within(bench["rows.0.grind_ns"], bench["rows.0.ns_per_cell_step"] / 12, 1e-12)
  local least = math.max(
    bench["rows.1.flops_per_cell_step"] / bench["machine.gflops"],
    bench["rows.1.traffic_bytes_per_cell_step"] / bench["machine.gigabytes_per_second"]
  )
  t.within(bench["rows.1.roofline_percent"], 100 * least / bench["rows.1.ns_per_cell_step"], 1e-12)
  t.equal(
    bench["rows.1.flops_per_cell_step"],
    tonumber(t.sh('"$F" check taylor_green --set mu=0'):match("a step%s+(%d+)"))
  )
  t.equal(bench["runs.0.flow"], nil)
  t.sh('"$F" bench --only gradients --cells 16 --set safeguard=false --out gradients')
  local gradients = t.json("gradients/bench.json")
  t.equal(gradients["gradients.1.steps"], 500)
  t.equal(gradients["gradients.0.grid"], "48x48")
end)

-- Over an entrant's three grids.
local function geometric_mean(bench, first, key)
  local product = 1
  for run = first, first + 2 do
    product = product * bench[("runs.%d.%s"):format(run, key)]
  end
  return product ^ (1 / 3)
end

t.test("the race's speed-ups follow from its runs, and its headline from the shocked flows", function()
  t.sh('"$F" bench --only race --cells 32 --schemes muscl_hllc,lad --out bench')
  local bench = t.json("bench/bench.json")
  local product = 1
  for flow = 0, 4 do
    local function ratio(key) return geometric_mean(bench, 6 * flow, key) / geometric_mean(bench, 6 * flow + 3, key) end
    local function standing(key) return bench[("at_equal_error.%d.%s"):format(2 * flow + 1, key)] end
    local function run(n, key) return bench[("runs.%d.%s"):format(6 * flow + n, key)] end
    local _, dimension = tostring(run(0, "grid")):gsub("%d+", "")
    local refinement = tostring(run(2, "grid")):match("%d+") / tostring(run(0, "grid")):match("%d+")
    t.within(standing("power"), (dimension + 1) / t.order(run(0, "l1_rho"), run(2, "l1_rho"), refinement), 0.05)
    t.within(standing("speedup"), ratio("seconds") * ratio("l1_rho") ^ standing("power"), 1e-9)
    product = product * (standing("flow"):find("isentropic") and 1 or standing("speedup"))
  end
  t.within(bench["over_shocked_flows.1.speedup"], product ^ (1 / 4), 1e-9)
  t.equal(t.read("bench/bench.png"):sub(2, 4), "PNG")
end)
