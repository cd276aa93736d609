-- Information geometric regularization: Σ/ρ - α div(∇Σ/ρ) = α (tr(J)² + tr(J²)), with α = alpha Δ².
local errors = require("compiler").errors
local parts, schema = require "core.language.parts", require "core.language.schema"
local solving, strength = require "core.sigma.solving", require "core.sigma.strength"

-- Each gives the source, α along a direction, and perhaps the share of ρc² below which an error in Σ does not matter.
local SOURCES = {}

function SOURCES.paper(flow, alpha)
  local J = flow.gradient
  local trace_of_square = flow.sum(function(i)
    return flow.sum(function(j) return J[i][j] * J[j][i] end)
  end)
  local function alpha_at_face(d) return (alpha + flow.shift(alpha, d, 1)) / 2 end
  return alpha * (flow.div ^ 2 + trace_of_square + flow.hoops * flow.hoop ^ 2), alpha_at_face
end

-- In an expansion Σ is an anti-diffusion, which is kept below this share of ρc².
local CAP = 0.1
-- The velocity is rough if its second difference is this share of its first, or its first this share of c.
local BENT, STEEP = 0.5, 0.3
-- Σ spreads over this share of α, which keeps a shock's foot short.
local SPREAD = 0.6

-- The fall of the velocity across a cell, in which each direction counts by its own width. A vortex has none.
local function compression_of(flow, grid)
  local along_cells = flow.sum(function(d) return flow.spacing[d] * flow.gradient[d][d] end)
  if grid.radial then along_cells = along_cells + flow.spacing[grid.radial] * flow.hoops * flow.hoop end
  return flow.dimension == 1 and -along_cells or math.min(-along_cells, -flow.delta * flow.div)
end

local function alpha_by_direction(flow, relative, grid)
  return function(d) return (relative + flow.shift(relative, d, 1)) / 2 * grid.along[d].gap ^ 2 end
end

-- The paper's source in 1D, for as much of the compression as exceeds `onset` times c. So α rises with a shock's
-- strength.
function SOURCES.shocks(flow, _, relative, grid, options)
  local excess = math.max(compression_of(flow, grid) - options.onset * flow.c, 0)
  return 2 * relative * excess ^ 2, alpha_by_direction(flow, relative, grid), 1e-3
end

-- From the divergence alone, and falling away where the grid resolves the flow.
function SOURCES.capped(flow, _, relative, grid)
  local function squared_bend(d)
    local u = flow.velocity[d]
    return (flow.shift(u, d, 1) + flow.shift(u, d, -1) - 2 * u) ^ 2
  end
  local compression = compression_of(flow, grid)
  local square = math.max(0, compression, grid.finest * flow.div) ^ 2
  local rough = flow.sum(squared_bend) / BENT ^ 2 + (square / STEEP) ^ 2 / flow.c ^ 2
  local source = 2 * relative * math.min(square, rough)
  source = where(less(0, flow.div), math.min(source, CAP * flow.c ^ 2), source)
  return source, alpha_by_direction(flow, SPREAD * relative, grid)
end

return parts.define {
  options = solving.options {
    alpha = { schema.smooth(schema.nonnegative), 2 },
    fixed_alpha = { schema.smooth(schema.nonnegative) },
    source = { schema.choice("paper", "capped", "shocks"), "paper" },
    -- A captured shock of Mach 1.5 has about this compression. Weaker ones stay plane and quiet without Σ.
    onset = { schema.nonnegative, 0.3 },
  },
  build = function(options, setup, origins)
    local alpha, relative = strength(options, setup, origins)
    if setup.equations.is_bare then
      errors.fail(nil, "igr needs a velocity, which this system does not have; choose a scheme such as weno5_rusanov")
    end
    if origins.onset and options.source ~= "shocks" then
      errors.fail(origins.onset, "'onset' needs source = \"shocks\"")
    end
    function options.equation(flow)
      local source, alpha_along, negligible = SOURCES[options.source](flow, alpha, relative, setup.grid, options)
      return {
        source = source,
        mass = 1 / flow.rho,
        conductance = function(d) return 2 * alpha_along(d) / (flow.rho + flow.shift(flow.rho, d, 1)) end,
        negligible = (negligible or 1e-9) * flow.c ^ 2,
      }
    end
    local regularization = elliptic.build(options, setup, origins)
    regularization.by_direction = options.source ~= "paper"
    return regularization
  end,
}
