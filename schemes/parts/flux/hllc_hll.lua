-- HLLC with no carbuncle: as Quirk proposed, faces that run across a strong shock take HLL, which damps shear.
local parts, schema = require "core.language.parts", require "core.language.schema"

-- The largest step of the pressure along the face, in either of its cells, as a share of ρc².
local function steepest_along(c)
  local steepest = 0
  for k = 0, 1 do
    local flow = c.flow(k)
    local stiffness = flow.rho * flow.c ^ 2
    for d = 1, flow.dimension do
      local step = math.abs(flow.shift(flow.p, d, 1) - flow.shift(flow.p, d, -1))
      local least = math.min(flow.shift(stiffness, d, 1), flow.shift(stiffness, d, -1))
      steepest = d == c.direction and steepest or math.max(steepest, step / least)
    end
  end
  return steepest
end

return parts.define {
  options = { threshold = { schema.positive, 0.5 } },
  build = function(options)
    local function flux(c, L, R)
      local runs_across_shock = less(options.threshold, steepest_along(c))
      return rarely(runs_across_shock, c.between("hll", L, R), c.between("hllc", L, R))
    end
    return stencil { flux, sides = true }
  end,
}
