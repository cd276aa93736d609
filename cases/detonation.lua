-- An overdriven detonation with a one-step reaction, against its ZND profile. Lengths are in half-reaction lengths.
local gamma, heat, activation, overdrive = 1.2, 50, 25, 1.4
local release = (gamma ^ 2 - 1) * heat / 2
local speed = math.sqrt(overdrive) * (math.sqrt(gamma + release) + math.sqrt(release))

-- Behind the shock, mass, momentum and energy fix the state for each share of fuel that is left.
local function burning(fuel)
  local root = math.sqrt((speed - gamma / speed) ^ 2 - 2 * (gamma ^ 2 - 1) * heat * (1 - fuel))
  local volume = (gamma * (speed + 1 / speed) - root) / ((gamma + 1) * speed)
  return { rho = 1 / volume, u = speed * (1 - volume), p = 1 + speed ^ 2 * (1 - volume), fuel = fuel }
end

-- How far behind the shock the fuel has halved once, twice and so on, for a rate constant of 1.
local PARTS, depths = 16, { [0] = 0 }
for n = 1, 12 * PARTS do
  local state = burning(0.5 ^ ((n - 0.5) / PARTS))
  depths[n] = depths[n - 1] + math.log(2) / PARTS * (speed - state.u) * math.exp(activation * state.rho / state.p)
end
local constant = depths[PARTS]

local function exact(x, _, _, t)
  local depth, halvings = constant * (speed * t - x), 0
  for n = 1, #depths do
    local share = (depth - depths[n - 1]) / (depths[n] - depths[n - 1])
    halvings = halvings + math.max(math.min(share, n < #depths and 1 or 1e3), 0)
  end
  return where(less(0, depth), burning(0.5 ^ (halvings / PARTS)), { rho = 1, u = 0, p = 1, fuel = 1 })
end

return case {
  domain = { { -30, 50 } },
  cells = { 1600 },
  gas = { gamma = gamma },
  scalars = { "fuel" },
  bounds = { fuel = { 0, 1 } },
  scheme = "weno5_char_roe",
  source = function(_, _, _, _, s)
    local rate = constant * s.rho * s.fuel * math.exp(-activation / math.max(s.T, 0.5))
    return { fuel = -rate, energy = heat * rate }
  end,
  boundary = { x = { burning(0), "outflow" } },
  initial = function(x) return exact(x, 0, 0, 0) end,
  exact = exact,
  t_end = 5,
  zoom = { { 32, 42 } },
}
