-- Where was the blast, and how strong? Three gauges recorded it.
-- `optimize` fits the place and the energy to their pressures.
local x0, y0, energy = param("x0", 0.5), param("y0", 0.5), param("energy", 0.02)
local gauges = { a = { 0.205, 0.255 }, b = { 0.805, 0.405 }, c = { 0.455, 0.805 } }
local recorded = data("find_blast.csv")
local RADIUS = 0.06

-- A gauge is its one cell, whatever the size of that.
local function misfit(flow)
  local sum = 0
  for name, at in pairs(gauges) do
    local holds_x = less(math.abs(flow.x - at[1]), flow.spacing[1] / 2)
    local holds = holds_x & less(math.abs(flow.y - at[2]), flow.spacing[2] / 2)
    sum = sum + where(holds, (flow.p - recorded[name](0, 0, 0, flow.t)) ^ 2, 0)
  end
  return sum / (flow.spacing[1] * flow.spacing[2])
end

return case {
  domain = { { 0, 1 }, { 0, 1 } },
  cells = { 100, 100 },
  boundary = "wall",
  initial = function(x, y)
    local peak = 0.4 * energy / (math.pi * RADIUS ^ 2)
    return { rho = 1, p = 1 + peak * math.exp(-((x - x0) ^ 2 + (y - y0) ^ 2) / RADIUS ^ 2) }
  end,
  probes = gauges,
  integrals = { misfit = misfit },
  t_end = 0.4,
}
