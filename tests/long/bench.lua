-- The benchmark's figures agree with each other. No time is held against a limit.
local t = require "support"
t.compile_quickly()

t.test("bench reports a machine, and figures that agree with each other", function()
  t.contains(t.sh('"$F" bench --cells 16 --schemes igr --set safeguard=false --out bench'), "GB/s", "Gflop/s", "grind", "roofline")
  local bench = t.json("bench/bench.json")
  t.within(bench["rows.1.grind_ns"], bench["rows.1.ns_per_cell_step"] / 15, 1e-12)
  t.within(bench["rows.0.grind_ns"], bench["rows.0.ns_per_cell_step"] / 12, 1e-12)
  local least = math.max(bench["rows.1.flops_per_cell_step"] / bench["machine.gflops"],
    bench["rows.1.traffic_bytes_per_cell_step"] / bench["machine.gigabytes_per_second"])
  t.within(bench["rows.1.roofline_percent"], 100 * least / bench["rows.1.ns_per_cell_step"], 1e-12)
  t.equal(bench["rows.1.flops_per_cell_step"], tonumber(t.sh('"$F" check taylor_green --set mu=0'):match("a step%s+(%d+)")))
  -- With one entrant, the error to reach is its own on its third grid.
  for flow = 0, 3 do
    local run = ("runs.%d."):format(4 * flow + 2)
    local standing = ("at_equal_error.%d."):format(flow)
    t.equal(bench[standing .. "flow"], bench[run .. "flow"])
    t.equal(bench[standing .. "error"], bench[run .. "l1_rho"])
    t.within(bench[standing .. "seconds"], bench[run .. "seconds"], 1e-9)
  end
  t.equal(bench["gradients.1.steps"], 500)
  t.equal(bench["gradients.0.grid"], "48x48")
  t.equal(t.read("bench/bench.png"):sub(2, 4), "PNG")
end)
