-- Steps at the Courant number `cfl`, summed over the directions. Each option changes that limit, or adds another.
local parts, schema = require "core.language.parts", require "core.language.schema"
local program, states = require("compiler").program, require "core.physics.states"

-- A shock begins to count as strong, and does so fully, where Σ is these shares of ρc².
local MILD, STRONG = 0.1, 0.25
-- Data are rough where a second difference is this share of the value.
local ROUGH = 0.2
-- The share of its length that the first step from rough data has, and what each further one adds.
local FIRST_SHARE, SHARE_ADDED = 0.25, 0.05

local function sum(widths, term)
  local total = term(1)
  for d = 2, #widths do
    total = total + term(d)
  end
  return total
end

local function flow_rate(state, widths)
  return sum(widths, function(d) return math.abs(state.velocity[d]) / widths[d] end)
end

local function wave_rate(state, widths, equations, diagonal)
  local function along(d)
    local speed = equations.is_bare and state.speeds[d] or math.abs(state.velocity[d]) + state.c
    return speed / widths[d]
  end
  -- At a material interface the flux falls to first order, whose damping adds up over the directions.
  if not diagonal or equations.differ or equations.is_bare then return sum(widths, along) end
  -- The flow carries a wave along all directions at once, but sound goes only one way.
  local sound = state.c * math.sqrt(sum(widths, function(d) return 1 / widths[d] ^ 2 end))
  local rate = #widths > 1 and (flow_rate(state, widths) + sound) / diagonal or nil
  for d = 1, #widths do
    rate = rate and math.max(rate, along(d)) or along(d)
  end
  return rate
end

local function find_roughness(q, setup)
  local grid = setup.grid
  local rough = 0
  for c = 1, math.min(#q, setup.equations.momentum + grid.dimension + 1) do
    for d = 1, grid.dimension do
      local bend = grid.neighbor(q[c], d, 1) + grid.neighbor(q[c], d, -1) - 2 * q[c]
      rough = where(less(ROUGH * states.magnitude(q, c), math.abs(bend)), 1, rough)
    end
  end
  program.launch(program.kernel("roughness", { { max = program.scalar("data_are_rough"), rough } }))
end

local function add_shock_rules(control, share, setup)
  function control.shortening(state, sigma)
    local strength = (math.abs(sigma) / (state.rho * state.c ^ 2) - MILD) / (STRONG - MILD)
    return 1 + (1 / share - 1) * math.min(math.max(strength, 0), 1)
  end
  -- Jumps have no Σ yet to show that they are shocks, and what a long first step does to them stays.
  function control.measure_start(q) find_roughness(q, setup) end
  function control.ramp(steps)
    return where(less(0, program.scalar("data_are_rough")), math.min(FIRST_SHARE + SHARE_ADDED * steps, 1), 1)
  end
end

-- A predictor's result is only the next stage's input, so its flux may do without guards.
local function describe_stage(stage)
  local is_predictor = stage and stage.from_start and not (stage.keeps_rate or stage.is_guarded or stage.is_last)
  return { predicts = is_predictor or false }
end

return parts.define {
  options = {
    -- `cfl` then limits each direction by itself, and this times `cfl` limits the waves across all.
    cfl_diagonal = { schema.at_least_one },
    -- This times `cfl` limits how far the gas itself moves, summed over the directions.
    cfl_flow = { schema.positive },
    -- Where Σ marks a strong shock, this times `cfl` is the limit.
    cfl_shock = { schema.share },
    -- A step whose Courant number has grown past this times `cfl` by its end is taken again.
    cfl_growth = { schema.above_one },
  },
  build = function(options, setup)
    local control = { growth = options.cfl_growth, describe_stage = describe_stage }
    control.share_of_direction = options.cfl_diagonal and 1 or 1 / setup.grid.dimension
    function control.rate(state, widths)
      local rate = wave_rate(state, widths, setup.equations, options.cfl_diagonal)
      return options.cfl_flow and math.max(rate, flow_rate(state, widths) / options.cfl_flow) or rate
    end
    if options.cfl_shock and setup.has_sigma then add_shock_rules(control, options.cfl_shock, setup) end
    return control
  end,
}
