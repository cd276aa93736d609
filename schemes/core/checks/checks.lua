-- Tries a scheme's parts, and a case's physics, on plain numbers. A slip in one would otherwise compile, and the
-- safeguard would then carry the run to a wrong end.
local compiler = require "compiler"
local balance = require "core.rates.balance"
local faces = require "core.faces.faces"
local make_samples = require "core.checks.samples"
local signals = require "core.language.signals"
local stability = require "core.checks.stability"
local states = require "core.physics.states"
local viscous = require "core.rates.viscous"
local errors = compiler.errors
local inspect = compiler.inspect
local program = compiler.program
local symbols = compiler.symbols

local function origin_of(method, kind)
  return errors.origin_of(method[kind] or kind == "flux" and method.stencil) or method.origins[kind] or errors.here()
end

local function require_finite(origin, what, when, _, culprit)
  if not culprit then return end
  local cause = symbols.operators[culprit.operation].undefined
    or ("a '%s' that gives no finite number"):format(culprit.operation)
  errors.fail(culprit.origin or origin, "%s is not finite %s: it takes %s", what, when, cause)
end

local function describe(problem, sample)
  local texts = {}
  for n, name in ipairs(problem.equations.primitives) do
    texts[n] = ("%s = %.3g"):format(name, sample.state[name])
  end
  return table.concat(texts, ", ")
end

-- A function of plain cells, and of the size of the variable.
local function on_numbers(method)
  local probe = program.probe().values
  local function probed(k) return symbols.shift(probe[1], 1, k) end
  local value = { faces.value(method.reconstruction, probed, function() return probe[2] end) }
  return function(cell, scale)
    local numbers, culprit = inspect.evaluate(value, function(_, _, c, k) return c == 1 and cell(k) or scale or 1 end)
    return numbers[1], culprit
  end
end

local STENCILS = {
  { "on a constant", function() return 1 end },
  { "on zeros", function() return 0 end },
  { "on a slope", function(k) return 1 - 0.03 * k end },
  { "on a wave", function(k) return math.cos(0.7 * k + 0.2) end },
  { "at a jump", function(k) return k > 0 and 0.125 or 1 end },
  { "behind a jump", function(k) return k < 0 and -1 or 2 end },
}

local function check_reconstruction(method, reconstruct, samples)
  local origin = origin_of(method, "reconstruction")
  for _, stencil in ipairs(STENCILS) do
    require_finite(origin, "the reconstruction", stencil[1], reconstruct(stencil[2]))
  end
  for _, constant in ipairs { 1, -3.7, 0 } do
    local value = reconstruct(function() return constant end)
    if math.abs(value - constant) > 1e-9 then
      errors.fail(
        origin,
        "a reconstruction must return a constant as it is, but this one turns %g into %.12g; do its weights sum to 1?",
        constant,
        value
      )
    end
  end
  local step = STENCILS[5][2]
  local size = samples.list[1] and samples.list[1].q[1] or 1
  if math.abs(reconstruct(function(k) return size * step(k) end, size) / size - reconstruct(step)) > 0.05 then
    signals.warn(
      origin,
      "the reconstruction acts differently on values near %.3g, as in this case, than near 1; make its thresholds "
        .. "relative to v.scale",
      size
    )
  end
end

-- A function of two samples and Σ, which gives the flux and the left side's physical flux. The first sample fills the
-- cells on the low side, and the second the others; or else `a` is a function that gives each cell's.
local function flux_on_numbers(problem, method, samples, d)
  local equations = problem.equations
  local sigma = program.probe().values[#samples.probe + 1]
  local left = faces.side(equations, d, sigma, samples.probe)
  local face = faces.at({ problem = problem, method = method, q = samples.probe, sigma = sigma }, d)
  local flux = method.stencil and faces.from_cells(face)
    or faces.between(method, left, faces.side(equations, d, sigma, symbols.shift(samples.probe, d, 1)))
  return function(a, b, pressure, physical)
    local cell = type(a) == "function" and a or function(k) return k <= 0 and a or b end
    local function value_of(c, ...) return cell((select(d, ...)))[c] or pressure or 0 end
    return samples.evaluate(physical and left.f or flux, value_of, samples.list[1].index)
  end
end

local function moving(samples, sample, d, mach)
  if samples.is_bare then return sample end
  return samples.changed(sample, function(state) state[states.VELOCITIES[d]] = mach * state.c end)
end

-- The first component in which two fluxes differ.
local function disagreement(problem, sample, found, expected)
  local speed = sample.state.c
  for d = 1, problem.grid.dimension do
    speed = speed + math.abs(sample.state[states.VELOCITIES[d]] or 0)
  end
  for c, name in ipairs(problem.equations.names) do
    local is_momentum = c > problem.equations.momentum and c <= problem.equations.momentum + problem.grid.dimension
    local size = math.abs(expected[c]) + speed * (math.abs(sample.q[c]) + (is_momentum and sample.q[1] * speed or 0))
    if math.abs(found[c] - expected[c]) > 1e-7 * size and size > 0 then return name, found[c], expected[c] end
  end
end

local function check_state_of_flux(problem, method, flux, sample, neighbor)
  local origin = origin_of(method, "flux")
  local q = sample.q
  require_finite(origin, "the flux", "between equal states with " .. describe(problem, sample), flux(q, q))
  for _, pair in ipairs(neighbor and { { q, neighbor.q }, { neighbor.q, q } } or {}) do
    require_finite(origin, "the flux", "between states near " .. describe(problem, sample), flux(pair[1], pair[2]))
  end
  local name, found, expected = disagreement(problem, sample, flux(q, q), (flux(q, q, 0, true)))
  if name then
    errors.fail(
      origin,
      "between equal states a flux must be the physical one, L.f; but with %s its %s is %.9g, not %.9g",
      describe(problem, sample),
      name,
      found,
      expected
    )
  end
  local sigma = 0.1 * q[1] * sample.state.c ^ 2
  name = method.regularization and disagreement(problem, sample, flux(q, q, sigma), (flux(q, q, sigma, true)))
  if name then
    errors.fail(
      origin,
      "the flux of %s leaves out Σ, so the regularization would not act as it should; build it from L.f and R.f, "
        .. "or use L.p + L.sigma for the pressure",
      name
    )
  end
end

local function check_flux(problem, method, samples, flux, d)
  local density = problem.equations.primitives[1]
  for n, sample in ipairs(samples.list) do
    for _, mach in ipairs(n == 1 and { 0, 0.3, -0.3, 1.7, -1.7 } or { 0.3 }) do
      local state = moving(samples, sample, d, mach)
      local neighbor = state
        and samples.changed(state, function(s)
          s[density], s.p = 0.8 * s[density], s.p and 1.1 * s.p
          if not samples.is_bare then s[states.VELOCITIES[d]] = (mach - 0.2) * s.c end
        end)
      if state then check_state_of_flux(problem, method, flux, state, neighbor) end
    end
  end
end

local function check_stability(problem, method, samples, reconstruct, flux)
  local first = samples.list[1]
  local mach = math.max(-2, math.min(2, (first.state.u or 0) / first.state.c)) + 0.13
  if problem.equations.is_bare then mach = 0 end
  local sample = moving(samples, first, 1, mach)
  -- A hypersonic flow across x would turn the least nudge of a momentum into a large one of the pressure.
  for d = 2, problem.grid.dimension do
    sample = sample and moving(samples, sample, d, 0)
  end
  if not sample then return end
  -- A fixed step is of unknown length, and a sum over directions leaves one only its share.
  local cfl = problem.case.dt and 0.1 or method.cfl * method.step_control.share_of_direction
  local slopes = stability.linearize(problem, flux, sample, cfl / ((1 + math.abs(mach)) * sample.state.c))
  local growth, wavelength = stability.worst_wave(slopes, reconstruct, method)
  -- A limiter may sharpen a wave a little, and still be stable.
  if growth > (method.is_linear and 1.002 or 1.05) then
    local origin = errors.origin_of(method.reconstruction) or origin_of(method, "flux")
    local message = "the scheme is linearly unstable: at a CFL number of %.3g, and with no viscosity, a wave "
      .. "%.3g cells long grows by %.2g %% a step; is the stencil upwind, the flux dissipative, and 'cfl' "
      .. "within the integrator's limit?"
    signals.warn(origin, message, cfl, wavelength, 100 * (growth - 1))
  end
end

-- Each of a user's right eigenvectors must change the flux by its speed times itself, and the left ones must find it.
local function check_waves(problem, samples, d)
  local equations = problem.equations
  local side = faces.side(equations, d, 0, samples.probe)
  local waves = equations.waves(side, side, d)
  for k = 1, #side.q do
    local right = waves.join(vector(#side.q, function(n) return n == k and 1 or 0 end))
    local miss = vector(#right, function(c)
      local flux_change = inspect.change(side.f[c], samples.probe, right)
      return flux_change - waves.speeds[k] * right[c]
    end)
    local strengths = vector(#right, function(n) return waves.split(miss)[n] / (math.abs(side.un) + side.c) end)
    for n, strength in ipairs(waves.split(right)) do
      table.insert(strengths, strength - (n == k and 1 or 0))
    end
    for _, sample in ipairs(samples.list) do
      local state = moving(samples, sample, d, 0.3) or sample
      for _, value in ipairs((samples.evaluate(strengths, function(c) return state.q[c] end, state.index))) do
        local fits = math.abs(value) < 1e-6
        if not fits then
          errors.fail(
            equations.waves_origin,
            "wave %d is no eigenvector of the flux along %s with that speed, at %s",
            k,
            problem.grid.axes[d],
            describe(problem, state)
          )
        end
      end
    end
  end
end

-- The user's own conversions must undo each other.
local function check_conversions(problem, samples, sample)
  local again = samples.changed(sample, function() end)
  for c, name in ipairs(again and problem.equations.names or {}) do
    local size = math.abs(sample.q[c])
    local share = size > 0 and math.abs(again.q[c] - sample.q[c]) / size or 0
    local origin = problem.origins.equations or problem.gas_origins.eos or errors.here()
    local complaint =
      "converting a state to primitives and back changes its %s by %.3g %%; the two conversions must undo each other"
    if share > 1e-2 then errors.fail(origin, complaint, name, 100 * share) end
    if share > 1e-6 then return signals.warn(origin, complaint, name, 100 * share) or true end
  end
end

local function check_cell_formulas(problem, method, sigma, samples)
  local q = problem.state.values
  local formulas = {}
  local function add(origin, what, values) table.insert(formulas, { origin = origin, what = what, values = values }) end
  if problem.source then add(problem.origins.source, "the source", balance.sources(problem, states.of(q))) end
  if viscous.is_used(problem, method) then
    add(problem.origins.gas or errors.here(), "the viscosity", { viscous.diffusivity(problem, states.of(q)) })
  end
  if method.subgrid then
    add(origin_of(method, "subgrid"), "the subgrid model", { viscous.eddy_diffusivity(problem, method, q) })
  end
  if sigma then add(origin_of(method, "regularization"), "the regularization", sigma.formulas) end
  for _, sample in ipairs(samples.list) do
    local forward = moving(samples, sample, 1, 0.1) or sample
    local backward = moving(samples, sample, 1, -0.2) or sample
    local cells = { [0] = sample, forward, backward }
    for _, formula in ipairs(formulas) do
      for direction = -1, 1 do
        local function cell(c, i, j, k) return cells[direction * (i + j + k) % 3].q[c] end
        local when = (direction == 0 and "in a uniform flow with " or "in a flow near ") .. describe(problem, sample)
        require_finite(formula.origin, formula.what, when, samples.evaluate(formula.values, cell, sample.index))
      end
    end
  end
end

---@param problem Problem
---@param method Method
---@param sigma? Sigma
---@param initial? Vector the initial state, if it is a formula
---@param may_be_unstable? boolean
return function(problem, method, sigma, initial, may_be_unstable)
  local samples = make_samples(problem, initial)
  local reconstruct = method.reconstruction and on_numbers(method)
  if reconstruct then check_reconstruction(method, reconstruct, samples) end
  for _, sample in ipairs(samples.list) do
    if check_conversions(problem, samples, sample) then break end
  end
  check_cell_formulas(problem, method, sigma, samples)
  for d = problem.grid.dimension, 1, -1 do
    if problem.equations.waves_origin then check_waves(problem, samples, d) end
    local flux = flux_on_numbers(problem, method, samples, d)
    check_flux(problem, method, samples, flux, d)
    if d == 1 and samples.list[1] and not may_be_unstable then
      check_stability(problem, method, samples, reconstruct, flux)
    end
  end
end
