-- A finite-difference flux of high order that damps sound at its speed, and contacts and shear only at the flow's.
local parts, schema = require "core.language.parts", require "core.language.schema"

-- On the pairs of cells around a face, from the nearest: the central value of sixth order, and the jump that upwinding
-- adds.
local CENTRAL = { 37 / 60, -8 / 60, 1 / 60 }
local JUMP = { 10 / 60, -5 / 60, 1 / 60 }
-- The most that `near_shocks` adds to the damping, as a share of the speed of sound.
local MOST = 0.5

local function pairwise(c, key, weights, sign)
  local function pair(n) return c[n][key] + sign * c[1 - n][key] end
  return weights[1] * (pair(1) + weights[2] / weights[1] * pair(2) + weights[3] / weights[1] * pair(3))
end

-- What a face velocity carries, less the jump at a damping speed. The product of two central values is of second order,
-- and the term in the velocity's own step makes it fourth. The weights come from the farthest pair's, which takes few
-- constants.
local function transport(c, velocity, damping)
  local even, odd = CENTRAL[3] * velocity, JUMP[3] * damping
  local high, low = (even - odd) * c[3].q, (even + odd) * c[-2].q
  for n = 2, 1, -1 do
    local near_even = CENTRAL[n] / CENTRAL[3] * even
    local near_odd = JUMP[n] / JUMP[3] * odd + (n == 1 and (c[1].un - c[0].un) / 12 or 0)
    high = high + (near_even - near_odd) * c[n].q
    low = low + (near_even + near_odd) * c[1 - n].q
  end
  return high + low
end

-- Beside a much denser gas, a linear stencil's ripples would empty the light cells. So what the high order adds to the
-- first may drain a cell only in proportion to its own density. All components give way alike, which keeps a contact a
-- contact.
local function spare_light_cells(c, flux, velocity, damping, drain)
  local speed = math.max(damping, math.abs(velocity))
  local low = (velocity + speed) / 2 * c[0].q + (velocity - speed) / 2 * c[1].q
  local excess = flux[1] - low[1]
  local allowed = drain * speed * where(less(0, excess), c[0].rho, c[1].rho)
  return rarely(less(allowed, math.abs(excess)), low + allowed / math.abs(excess) * (flux - low), flux)
end

local function of_gas(c, options)
  local strength = options.damping
  local un, p = pairwise(c, "un", CENTRAL, 1), pairwise(c, "p", CENTRAL, 1)
  local sigma = (c[0].sigma + c[1].sigma) / 2
  local speed = math.max(c[0].c, c[1].c)
  local impedance = speed * (c[0].rho + c[1].rho) / 2
  local velocity = un - strength * pairwise(c, "p", JUMP, -1) / impedance
  local pressure = p + sigma - strength * pairwise(c, "un", JUMP, -1) * impedance
  local slow = math.max(math.abs(c[0].un), math.abs(c[1].un))
  if options.near_shocks > 0 then slow = slow + math.min(options.near_shocks * sigma / impedance, MOST * speed) end
  local flux = transport(c, velocity, strength * slow)
  if options.drain > 0 and not c.predicts then
    flux = spare_light_cells(c, flux, velocity, strength * slow, options.drain)
  end
  local equations = c[0].equations
  local normal = equations.momentum + c[0].direction
  flux[normal] = flux[normal] + pressure
  flux[equations.energy] = flux[equations.energy] + pressure * velocity - (c[1].un - c[0].un) / 12 * (c[1].p - c[0].p)
  return flux
end

-- Of a user's system only the fastest wave is known.
local function of_any_system(c, options)
  local speed = math.max(math.abs(c[0].un) + c[0].c, math.abs(c[1].un) + c[1].c)
  return transport(c, pairwise(c, "un", CENTRAL, 1), options.damping * speed) + pairwise(c, "push", CENTRAL, 1)
end

return parts.define {
  options = {
    damping = { schema.positive, 0.8 },
    -- Near shocks, contacts and shear are damped by this times Σ/ρc more. That keeps the cells along a shock together.
    near_shocks = { schema.nonnegative, 3 },
    -- The proportion of `spare_light_cells`, or 0 for no limit. At 1.5 it acts from a fourfold step in the density on.
    drain = { schema.nonnegative, 1.5 },
  },
  build = function(options, setup)
    local formula = setup.equations.own_flux and of_any_system or of_gas
    return { stencil = function(c) return formula(c, options) end }
  end,
}
