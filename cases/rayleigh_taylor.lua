-- Heavy gas that falls through light gas.
local gamma, g = 5 / 3, 1

local function at_rest(x, y)
  local height = y - 0.5
  local rho = jump(height, 1, 2)
  local p = 2 - g * height * where(less(height, 0), 1, 2)
  local stir = -0.025 * math.cos(8 * math.pi * x) * math.exp(-(height / 0.15) ^ 2)
  return { rho = rho, v = stir * math.sqrt(gamma * p / rho), p = p }
end

return case {
  domain = { { 0, 0.25 }, { 0, 1 } },
  cells = { 120, 480 },
  gas = { gamma = gamma },
  source = gravity { 0, -g },
  boundary = { x = "wall", y = at_rest },
  initial = at_rest,
  t_end = 1.95,
}
