-- The positivity-preserving flux limiter of Hu, Adams and Shu, for steps that came out unphysical.
--
-- A stage is a mean of 2 * dimension one-sided updates. Each face moves its flux towards first-order Rusanov
-- just as far as the two updates that it enters need. Both cells see one flux, so conservation holds.
local compiler = require "compiler"
local faces = require "core.faces"
local program, shift = compiler.program, compiler.symbols.shift

-- How much of its first-order value a positive quantity keeps. Much less leaves near-vacuums that stall the run.
local KEEP = 0.1

-- From this attempt on, the step is first order everywhere.
local LAST_RESORT = 4

-- What so much more flux does to the cell on one side, up to a factor.
local function effect(equations, side, excess)
  excess = vector(excess)
  for _, c in ipairs(equations.advected or {}) do excess[c] = excess[c] - side.q[c] * excess[#excess] end
  return excess
end

local function safe_share(equations, low, change, factor, share)
  for n, bound in ipairs(equations.positive(equations.primitive(low))) do
    local safe, reached = bound.value, equations.positive(equations.primitive(low + share * factor * change))[n].value
    share = share * where(less_equal(KEEP * safe, reached), 1, (1 - KEEP) * safe / (safe - reached))
    -- Also catches a flux that is not a number.
    share = where(less(0, share) & less(0, safe), share, 0)
  end
  return share
end

---@param setup Setup
---@param q Vector
---@param d integer
---@param flux Vector
---@param dt number the length of the stage's Euler step
---@return Vector
return function(setup, q, d, flux, dt)
  local equations = setup.equations
  local left, right = faces.side(setup, d, 0, q), faces.side(setup, d, 0, shift(q, d, 1))
  local low = setup.robust_flux(left, right)
  local share = where(less(program.scalar("attempt"), LAST_RESORT), 1, 0)
  for n, side in ipairs { left, right } do
    local factor = (2 * n - 3) * 2 * setup.grid.dimension * dt / setup.grid.spacing[d]
    local update = side.q + factor * effect(equations, side, low - side.f)
    share = safe_share(equations, update, effect(equations, side, flux - low), factor, share)
  end
  return where(less(0, share), low + share * (flux - low), low)
end
