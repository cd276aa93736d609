-- Toro's HLLC, which also resolves contacts and shear.
local errors, parts = require("compiler").errors, require "core.language.parts"

local function flux(L, R)
  local slow, fast = math.min(L.un - L.c, R.un - R.c), math.max(L.un + L.c, R.un + R.c)
  local function wave(side, speed)
    local state = { q = side.q, rho = side.rho, un = side.un, p = side.p + side.sigma, speed = speed }
    state.mass = side.rho * (speed - side.un)
    return state
  end
  local left, right = wave(L, slow), wave(R, fast)
  local contact = ((right.p - left.p) + (left.mass * L.un - right.mass * R.un)) / (left.mass - right.mass)
  local K = where(less_equal(0, slow) | less(0, fast) & less_equal(0, contact), left, right)
  -- Where the outer wave has passed the face too, the star state is the side's own.
  local is_subsonic = less(slow, 0) & less(0, fast)
  local u = where(is_subsonic, contact, K.un)
  -- Either side gives the star pressure, to round-off. Their mean favours neither.
  local star = (left.p + left.mass * (contact - L.un)) + (right.p + right.mass * (contact - R.un))
  local p = where(is_subsonic, star / 2, K.p)
  local compression = where(is_subsonic, u / (K.speed - u), 0)
  local F = (u + compression * (u - K.un)) * K.q
  local normal, energy = L.equations.momentum + L.direction, L.equations.energy
  F[normal] = F[normal] + p + compression * (p - K.p)
  F[energy] = F[energy] + p * u + compression * (p * u - K.p * K.un)
  return F
end

return parts.define {
  build = function(_, setup)
    if setup.equations.own_flux then
      errors.fail(nil, "hllc needs the pressure and the energy equation of a gas; use hll or rusanov")
    end
    return flux
  end,
}
