-- Pirozzoli's central split form of order 2, 4 or 6, whose transport keeps kinetic energy.
-- It has no dissipation at all.
local errors = require("compiler").errors
local parts, schema = require "core.language.parts", require "core.language.schema"

-- Twice the weights of the central difference.
local WEIGHTS = { [2] = { 1 }, [4] = { 4 / 3, -1 / 6 }, [6] = { 3 / 2, -3 / 10, 1 / 30 } }

-- The mean density, times the mean velocity, times the mean of what a unit of mass carries.
local function between(a, b)
  local equations = a.equations
  local function carried(side)
    local q = vector(side.q)
    q[equations.energy] = q[equations.energy] + side.p + side.sigma
    return q / side.rho
  end
  local flux = (a.rho + b.rho) * (a.un + b.un) / 8 * (carried(a) + carried(b))
  local normal = equations.momentum + a.direction
  flux[normal] = flux[normal] + ((a.p + a.sigma) + (b.p + b.sigma)) / 2
  return flux
end

return parts.define {
  options = { order = { schema.number_that("2, 4 or 6", function(order) return WEIGHTS[order] ~= nil end), 6 } },
  build = function(options, setup)
    if setup.equations.own_flux or setup.equations.advected then errors.fail(nil, "split_form needs a single gas") end
    return stencil(function(c)
      local flux = 0 * c[0].q
      for apart, weight in ipairs(WEIGHTS[options.order]) do
        -- The two outermost pairs come first, so that the sum is the same from either side.
        local sum = between(c[0], c[apart])
        if apart > 1 then sum = sum + between(c[1 - apart], c[1]) end
        if apart > 2 then sum = sum + between(c[-1], c[2]) end
        flux = flux + weight * sum
      end
      return flux
    end)
  end,
}
