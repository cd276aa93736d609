-- Toro's five shock tubes. Tube n lies from n to n + 1, so that one solver serves them all.
local function state(rho, u, p) return { rho = rho, u = u, p = p } end

local tubes = {
  { state(1, 0.75, 1), state(0.125, 0, 0.1), at = 0.3, t_end = 0.2 },
  { state(1, -2, 0.4), state(1, 2, 0.4), at = 0.5, t_end = 0.15 },
  { state(1, 0, 1000), state(1, 0, 0.01), at = 0.5, t_end = 0.012 },
  { state(5.99924, 19.5975, 460.894), state(5.99242, -6.19633, 46.095), at = 0.4, t_end = 0.035 },
  { state(1, -19.59745, 1000), state(1, -19.59745, 0.01), at = 0.8, t_end = 0.012 },
}

local function tube_at(x)
  local n = 1
  while n < #tubes and x > n + 1 do
    n = n + 1
  end
  return tubes[n][1], tubes[n][2], n + tubes[n].at
end

local chosen = param("tube", 1)
return case {
  domain = { { chosen, chosen + 1 } },
  cells = { 400 },
  boundary = { x = "outflow" },
  initial = function(x)
    local left, right, at = tube_at(x)
    return jump(x - at, left, right)
  end,
  exact = function(x, y, z, t) return riemann(tube_at(x))(x, y, z, t) end,
  t_end = tubes[chosen].t_end,
}
