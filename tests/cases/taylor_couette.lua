-- Gas between a warm cylinder that turns and a cool one that stands still.
local INNER, OUTER, RATE = 0.5, 1, 0.2

local function radius(x, y) return math.sqrt(x * x + y * y) end
local function is_inner(x, y) return less(radius(x, y), (INNER + OUTER) / 2) end

return case {
  domain = { { -1.08, 1.09 }, { -1.1, 1.07 } },
  cells = { 44, 44 },
  boundary = "wall",
  t_end = 8,
  gas = { mu = 0.03, prandtl = 0.72 },
  scheme = "igr_fast",
  solid = body {
    distance = function(x, y) return math.min(radius(x, y) - INNER, OUTER - radius(x, y)) end,
    boundary = function(x, y)
      local rate = where(is_inner(x, y), RATE, 0)
      return wall { u = -rate * y, v = rate * x, temperature = where(is_inner(x, y), 1.1, 1) }
    end,
  },
  initial = { rho = 1, p = 1 },
  fields = {
    r = function(flow) return radius(flow.x, flow.y) end,
    around = function(flow) return (flow.x * flow.v - flow.y * flow.u) / math.max(radius(flow.x, flow.y), 0.1) end,
    T = function(flow) return flow.T end,
  },
}
