-- Isentropic flow between two circular arcs, after Aftosmis, Gaitonde and Tavares (1995).
local INNER, OUTER, MACH = 1, 1.384, 2.25

local function radius(x, y) return math.sqrt(x * x + y * y) end

local function exact(x, y)
  local r = math.max(radius(x, y), 0.8)
  local rho = (1 + 0.2 * MACH ^ 2 * (1 - (INNER / r) ^ 2)) ^ 2.5
  local turning = MACH * INNER / r ^ 2
  return { rho = rho, u = turning * y, v = -turning * x, p = rho ^ 1.4 / 1.4 }
end

return case {
  domain = { { 0, 1.43 }, { 0, 1.4301 } },
  cells = { 54, 54 },
  t_end = 1.5,
  solid = function(x, y) return math.min(radius(x, y) - INNER, OUTER - radius(x, y)) end,
  boundary = { x = exact, y = exact },
  initial = exact,
  exact = exact,
  fields = { miss = function(flow) return flow.rho - exact(flow.x, flow.y).rho end },
}
