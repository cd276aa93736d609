-- A choked converging-diverging nozzle. The mass flow in 1D is 0.6847 times the throat's area, here 0.1936.
local function radius(x) return 0.5 - 0.2 * math.exp(-(x / 0.7) ^ 2) end

return case {
  domain = { { -1.5, 1.5 }, { 0, 0.6 } },
  cells = { 200, 40 },
  geometry = "axisymmetric",
  scheme = "igr_fast",
  -- A distance need be true only in its ratios near the wall.
  solid = function(x, y) return radius(x) - y end,
  boundary = {
    x = { inlet { total_pressure = 1, total_temperature = 1 }, outlet { p = 0.04 } },
    y = { "axis", "wall" },
  },
  initial = function(x) return jump(x, { rho = 1, p = 1 }, { rho = 0.1, p = 0.04 }, 0.2) end,
  t_end = 25,
  integrals = { mass_flow = function(flow) return flow.rho * flow.u / 3 end },
}
