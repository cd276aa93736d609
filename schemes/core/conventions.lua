-- What the driver's studies and figures know of physics and of the shipped schemes. It knows nothing else of them.
local benchmark = require "core.benchmark"

-- The square of an ideal gas's speed of sound is γp/ρ, with γ = 1 + p/(ρe).
local function mach_number(velocities, dimension)
  return {
    label = "Mach number",
    components = vector(dimension, function(d) return { { of = velocities[d] } } end),
    over_root_of = { { p = 1, rho = -1 }, { p = 2, rho = -2, e = -1 } },
    eos = "ideal",
    otherwise = "the Mach number can be found only for a state that is known to be of one ideal gas; give the case "
      .. "fields = { mach = function(flow) return flow.speed / flow.c end }",
  }
end

-- A derived field has components, each a sum of stored fields or of their derivatives. One that is not `signed` is
-- their length.
local function derived_fields(dimension)
  local velocities = { "u", "v", "w" }
  local gradient = {}
  local curl = {}
  for d = 1, dimension do
    local a = d % 3 + 1
    local b = (d + 1) % 3 + 1
    gradient[d] = { { of = "rho", along = d, weight = 1 } }
    curl[d] = { { of = velocities[b], along = a, weight = 1 }, { of = velocities[a], along = b, weight = -1 } }
  end
  local plane_curl = { { { of = "v", along = 1, weight = 1 }, { of = "u", along = 2, weight = -1 } } }
  local vorticities = {
    [2] = { label = "vorticity", palette = "diverging", signed = true, components = plane_curl },
    [3] = { label = "|vorticity|", components = curl },
  }
  return {
    schlieren = { label = "|∇ρ|", palette = "shadow", components = gradient },
    vorticity = vorticities[dimension],
    mach = mach_number(velocities, dimension),
  }
end

return function()
  return {
    main_field = "rho",
    velocity = { "u", "v", "w" },
    fields = {
      rho = { label = "density ρ" },
      u = { label = "velocity u", palette = "diverging" },
      v = { label = "velocity v", palette = "diverging" },
      w = { label = "velocity w", palette = "diverging" },
      p = { label = "pressure p" },
      e = { label = "internal energy e" },
      sigma = { label = "Σ" },
      Cp = { label = "pressure coefficient Cp", points_down = true },
      Cf = { label = "skin friction coefficient Cf" },
    },
    steady = { residual = "residual" },
    derived = { derived_fields(1), derived_fields(2), derived_fields(3) },
    spectrum = { components = { "u", "v", "w" }, weight = "rho", slope = -5 / 3, slope_label = "slope −5/3" },
    compare = {
      schemes = "igr,lad,weno5_rusanov,weno5_hllc,igr_fast",
      same_data = "case.smooth_data=true",
      same_width = "--set jump_width=2",
    },
    -- A regularization's strength is its `relative` setting times Δ², or else its `absolute` one.
    converge = {
      regimes = "joint, fixed-alpha, fixed-grid",
      symbol = "α",
      relative = "alpha",
      absolute = "fixed_alpha",
      -- With a strength far above Δ², a fixed count of sweeps does not solve for Σ.
      settings = "solver=cg,tolerance=1e-8,sweeps=10",
    },
    bench = benchmark.steps,
    race = benchmark.race(),
    accuracy = benchmark.accuracy(),
    gradients = benchmark.gradients,
    help = {
      regimes = "joint (the default), fixed-alpha or fixed-grid",
      fields = "a field such as rho, e or sigma, or mach, schlieren or vorticity",
    },
  }
end
