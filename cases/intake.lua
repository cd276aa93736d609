-- Two ramps turn Mach 3 by 20 degrees, and `optimize` finds the first one's angle that loses least.
-- By shock theory that is 9.3 degrees.
local first, second = math.rad(param("angle", 5)), math.rad(20)
local stream = { rho = 1.4, u = 3, p = 1 }
local function ramp(angle) return half_space { point = { 0, 0 }, normal = { -math.sin(angle), math.cos(angle) } } end

-- The share of the total pressure that is lost, around a point behind both shocks.
local function loss(flow)
  local weight = math.exp(-((flow.x - 0.7) ^ 2 + (flow.y - 0.42) ^ 2) / 0.05 ^ 2) / (math.pi * 0.05 ^ 2)
  return weight * (1 - (flow.p / (flow.rho / 1.4) ^ 1.4) ^ -2.5)
end

return case {
  domain = { { -1, 0.9 }, { -0.4, 0.7 } },
  cells = { 152, 88 },
  solid = union(ramp(first), ramp(second)),
  boundary = { x = { stream, "outflow" }, y = "outflow" },
  initial = stream,
  integrals = { loss = loss },
  t_end = 1,
}
