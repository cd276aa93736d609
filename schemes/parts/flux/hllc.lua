-- Toro's HLLC, which also resolves contacts and shear.
local errors, parts = require("compiler").errors, require "core.language.parts"

local function flux(L, R)
  local slow, fast = math.min(L.un - L.c, R.un - R.c), math.max(L.un + L.c, R.un + R.c)
  local function wave(side, speed)
    return { q = side.q, rho = side.rho, un = side.un, p = side.p + side.sigma, speed = speed, mass = side.rho * (speed - side.un) }
  end
  local left, right = wave(L, slow), wave(R, fast)
  local contact = (right.p - left.p + left.mass * L.un - right.mass * R.un) / (left.mass - right.mass)
  local K = where(less_equal(0, contact), left, right)
  -- Where the outer wave has passed the face too, the star state is the side's own.
  local u = where(less(slow, 0) & less(0, fast), contact, K.un)
  local p, gap = K.p + K.mass * (u - K.un), where(less(slow, 0) & less(0, fast), K.speed - u, 1)
  local F = (u + u * (u - K.un) / gap) * K.q
  local normal, energy = L.equations.momentum + L.direction, L.equations.energy
  F[normal] = F[normal] + p + u * (p - K.p) / gap
  F[energy] = F[energy] + p * u + u * (p * u - K.p * K.un) / gap
  return F
end

return parts.define {
  build = function(_, setup)
    if setup.equations.own_flux then errors.fail(nil, "hllc needs the pressure and the energy equation of a gas; use hll or rusanov") end
    return flux
  end,
}
