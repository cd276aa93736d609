-- Sedov's point blast in space, along the radius (dimension = 1) or around an axis (2), against the exact solution.
local dimension, width, gamma = param("dimension", 1), param("width", 2), 1.4
assert(dimension == 1 or dimension == 2, "dimension must be 1 or 2")

-- Sedov's closed form, in the speed V = 5 t u / (2 r), from 1 / gamma at the centre to 2 / (gamma + 1) at the shock.
local n1 = -(13 * gamma ^ 2 - 7 * gamma + 12) / ((3 * gamma - 1) * (2 * gamma + 1))
local n2 = 5 * (gamma - 1) / (2 * gamma + 1)
local function factors(core)
  local V = (1 + core * (gamma - 1) / (gamma + 1)) / gamma
  return V, (gamma + 1) / (7 - gamma) * (5 - (3 * gamma - 1) * V)
end

local function exact(x, y, _, t)
  local r, shock = math.sqrt(x ^ 2 + y ^ 2), t ^ 0.4
  local logarithm = 0
  for n = 7, -30, -1 do
    local V, outer = factors(math.exp(logarithm - 2 ^ n))
    local place = ((gamma + 1) / 2 * V) ^ -2 * outer ^ n1 * math.exp(n2 * (logarithm - 2 ^ n))
    logarithm = where(less((r / shock) ^ 5, place), logarithm - 2 ^ n, logarithm)
  end
  local core = math.exp(logarithm)
  local V, outer = factors(core)
  local compression = (gamma + 1) / (gamma - 1)
  local profile = compression * core ^ (3 / (2 * gamma + 1)) * outer ^ (-n1 / (2 - gamma))
  local rho = profile * (compression * (1 - V)) ^ (-2 / (2 - gamma))
  local p = rho * (0.4 * r / t) ^ 2 * (gamma + 1) * (1 - V) * V ^ 2 / (2 * core)
  local inside = { rho = rho, u = 0.4 * V * x / t, v = dimension == 2 and 0.4 * V * y / t or 0, p = p }
  return where(less(r, shock), inside, { rho = 1, u = 0, v = 0, p = 1e-6 })
end

local radial = { "axis", "outflow" }

return case {
  domain = { { 0, 1.2 }, dimension == 2 and { 0, 1.2 } or nil },
  cells = ({ { 480 }, { 160, 160 } })[dimension],
  geometry = dimension == 1 and "spherical" or "axisymmetric",
  scheme = "igr_fast",
  boundary = dimension == 1 and { x = radial } or { x = { "wall", "outflow" }, y = radial },
  initial = function(x, y)
    -- Values at the cells' centres weigh a narrow charge a little too much.
    local radius = width * spacing()
    local peak = 0.851072 / (math.sqrt(math.pi) * radius) ^ 3 / (1 + 1 / (dimension == 1 and 6 or 12) / width ^ 2)
    return { rho = 1, p = 1e-6 + 0.4 * peak * math.exp(-(x ^ 2 + y ^ 2) / radius ^ 2) }
  end,
  smoothing = 0,
  exact = exact,
  t_end = 1,
  history_every = 100,
}
