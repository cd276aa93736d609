-- One stencil flux where the flow is smooth, passing gradually into another where it is rough or Σ marks a shock.
local limiters = require "core.faces.limiters"
local parts, schema = require "core.language.parts", require "core.language.schema"

-- Each is a size, and the scale that it is measured against.
local function measures(c)
  local function positive(k) return c[k].equations.positive(c[k]) end
  local list = { { size = c[0].sigma + c[1].sigma, scale = math.min(c[0].rho, c[1].rho) * (c[0].c * c[1].c) } }
  for n in ipairs(positive(0)) do
    local function value(k) return positive(k)[n].value end
    table.insert(list, { size = limiters.roughness(value), scale = math.min(value(0), value(1)) })
  end
  return list
end

local function flux(c, options)
  local excess = nil
  local ratio = 0
  for _, measure in ipairs(measures(c)) do
    local own = measure.size - options.roughness * measure.scale
    excess = excess and math.max(excess, own) or own
    ratio = math.max(ratio, measure.size / measure.scale)
  end
  local share = limiters.clamp((ratio / options.roughness - 1) / (options.ramp - 1), 0, 1)
  local smooth = c.across(options.smooth)
  local rough = c.across(options.rough)
  return rarely(less(0, excess), where(less(share, 1), smooth + share * (rough - smooth), rough), smooth)
end

return parts.define {
  options = {
    smooth = { schema.part, "acoustic" },
    rough = { schema.part, "monotone" },
    -- Below this relative fourth difference of ρ and p, the ripples of a linear flux stay under 1 %. With less,
    -- the limiter clips vortices that are only a few cells wide.
    roughness = { schema.positive, 0.02 },
    -- The rough flux stands alone at this many times that. A shorter ramp amplifies round-off.
    ramp = { schema.above_one, 5 },
  },
  build = function(options)
    return stencil(function(c) return flux(c, options) end)
  end,
}
