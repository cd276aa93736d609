-- One stencil flux where the flow is smooth, and another near shocks, which Ducros' sensor finds, and near contacts.
local parts, schema = require "core.language.parts", require "core.language.schema"

-- The sensor's floor, as a step of the velocity across a cell over c; and the bend of the density that marks a contact.
local QUIET, CONTACT = 0.05, 0.05

local function is_rough(flow, direction, threshold)
  local J = flow.gradient
  local spin = flow.sum(function(i)
    return flow.sum(function(j) return j < i and (J[i][j] - J[j][i]) ^ 2 or 0 end)
  end)
  local ducros = flow.div ^ 2 / (flow.div ^ 2 + spin + (QUIET * flow.c / flow.delta) ^ 2)
  local around = flow.shift(flow.rho, direction, 1) + flow.shift(flow.rho, direction, -1)
  return less(threshold, ducros) | less(CONTACT * flow.rho, math.abs(around - 2 * flow.rho))
end

return parts.define {
  options = {
    smooth = { schema.part, "split_form" },
    rough = { schema.part, "flux_splitting" },
    threshold = { schema.positive, 0.1 },
  },
  build = function(options)
    return stencil(function(c)
      local near = 0
      for k = -2, 3 do
        near = math.max(near, where(is_rough(c.flow(k), c.direction, options.threshold), 1, 0))
      end
      return rarely(less(0, near), c.across(options.rough), c.across(options.smooth))
    end)
  end,
}
