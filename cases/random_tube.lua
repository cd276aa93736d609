-- One of 40 random Riemann problems, chosen by `tube`. Tube n lies from n to n + 1, so one solver serves them all.
local COUNT, gamma = 40, 1.4

-- Park and Miller's generator, so that the problems are the same everywhere.
local seed = 20261
local function uniform(low, high)
  seed = seed * 16807 % 2147483647
  return low + (high - low) * seed / 2147483647
end

-- Densities differ by up to 100:1 and pressures by up to 1000:1. Each gas moves at up to its speed of sound.
local function random_state()
  local rho, p = 10 ^ uniform(-1, 1), 10 ^ uniform(-1.5, 1.5)
  local c = math.sqrt(gamma * p / rho)
  return { rho = rho, u = c * uniform(-1, 1), p = p }, c
end

local tubes = {}
for n = 1, COUNT do
  local left, c_left = random_state()
  local right, c_right = random_state()
  local fastest = math.max(math.abs(left.u) + c_left, math.abs(right.u) + c_right)
  tubes[n] = { left = left, right = right, at = n + uniform(0.48, 0.52), t_end = 0.2 / fastest }
end

local function tube_at(x)
  local n = 1
  while n < COUNT and x > n + 1 do
    n = n + 1
  end
  return tubes[n].left, tubes[n].right, tubes[n].at
end

local chosen = param("tube", 1)
assert(tubes[math.tointeger(chosen)], "tube must be a whole number from 1 to " .. COUNT)

return case {
  domain = { { chosen, chosen + 1 } },
  cells = { 401 },
  boundary = { x = "outflow" },
  initial = function(x)
    local left, right, at = tube_at(x)
    return jump(x - at, left, right)
  end,
  exact = function(x, y, z, t) return riemann(tube_at(x))(x, y, z, t) end,
  t_end = tubes[math.tointeger(chosen)].t_end,
}
