-- Liou's AUSM+-up. With `mach`, the flow's Mach number if that is small, its damping of sound is scaled for slow flows.
local errors = require("compiler").errors
local parts, schema = require "core.language.parts", require "core.language.schema"

local PRESSURE_DAMPING, VELOCITY_DAMPING = 0.25, 0.75

-- The shares of the Mach number and of the pressure that a side sends along `sign`.
local function split(mach, sign, alpha)
  local own, other = sign * (mach + sign) ^ 2 / 4, -sign * (mach - sign) ^ 2 / 4
  local is_subsonic = less(math.abs(mach), 1)
  return where(is_subsonic, own * (1 - 2 * sign * other), (mach + sign * math.abs(mach)) / 2),
    where(is_subsonic, own * (2 * sign - mach - 16 * sign * alpha * mach * other), where(less(0, sign * mach), 1, 0))
end

local function flux(L, R, least_mach)
  local c = (L.c + R.c) / 2
  local square = (L.un ^ 2 + R.un ^ 2) / (2 * c ^ 2)
  local reference = least_mach == 1 and 1 or math.sqrt(math.min(1, math.max(square, least_mach ^ 2)))
  local scale = reference * (2 - reference)
  local alpha = 3 / 16 * (5 * scale ^ 2 - 4)
  local mach_left, share_left = split(L.un / c, 1, alpha)
  local mach_right, share_right = split(R.un / c, -1, alpha)
  local p_left, p_right, rho = L.p + L.sigma, R.p + R.sigma, (L.rho + R.rho) / 2
  local mean_speed = c * (mach_left + mach_right)
  local u = mean_speed - PRESSURE_DAMPING / scale * math.max(1 - square, 0) * (p_right - p_left) / (rho * c)
  local mean_pressure = share_left * p_left + share_right * p_right
  local p = mean_pressure - 2 * VELOCITY_DAMPING * share_left * share_right * rho * scale * c * (R.un - L.un)
  local F = u * where(less(0, u), L.q, R.q)
  local normal, energy = L.equations.momentum + L.direction, L.equations.energy
  F[normal] = F[normal] + p
  F[energy] = F[energy] + u * where(less(0, u), p_left, p_right)
  return F
end

return parts.define {
  options = { mach = { schema.share, 1 } },
  build = function(options, setup)
    if setup.equations.own_flux then
      errors.fail(nil, "ausm_up needs the pressure and the energy equation of a gas; use hll or rusanov")
    end
    return function(L, R) return flux(L, R, options.mach) end
  end,
}
