-- What the driver's studies and figures know of physics and of the shipped schemes. It knows nothing else of them.

-- A derived field has components, each a sum of derivatives of stored fields. One that is not `signed` is their length.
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
  return {
    schlieren = { label = "|∇ρ|", palette = "shadow", components = gradient },
    vorticity = dimension == 2 and { label = "vorticity", palette = "diverging", signed = true, components = plane_curl }
      or dimension == 3 and { label = "|vorticity|", components = curl } or nil,
  }
end

return function()
  return {
    main_field = "rho",
    fields = {
      rho = { label = "density ρ" },
      u = { label = "velocity u", palette = "diverging" },
      v = { label = "velocity v", palette = "diverging" },
      w = { label = "velocity w", palette = "diverging" },
      p = { label = "pressure p" },
      e = { label = "internal energy e" },
      sigma = { label = "Σ" },
    },
    derived = { derived_fields(1), derived_fields(2), derived_fields(3) },
    spectrum = { components = { "u", "v", "w" }, weight = "rho", slope = -5 / 3, slope_label = "slope −5/3" },
    compare = { schemes = "igr,lad,weno5_rusanov,weno5_hllc,igr_fast", same_data = "case.smooth_data=true" },
    -- A regularization's strength is its `relative` setting times Δ², or else its `absolute` one.
    converge = {
      regimes = "joint, fixed-alpha, fixed-grid",
      symbol = "α", relative = "alpha", absolute = "fixed_alpha",
      -- With a strength far above Δ², a fixed count of sweeps does not solve for Σ.
      settings = "solver=cg,tolerance=1e-8,sweeps=10",
    },
    bench = {
      schemes = "igr,lad,weno5_rusanov,weno5_hllc,weno5_char_roe,igr_fast",
      plane = "isentropic_vortex", box = "taylor_green",
      settings = "mu=0,steps=10,first_sweeps=5",
    },
    -- WENO runs at its default step, and at two longer ones; the last is near its limit of stability.
    race = {
      entrants = { "igr_fast", "igr", "lad", "weno5_hllc", "weno5_hllc, cfl=0.9", "weno5_hllc, cfl=1.4", "weno5_char_roe, cfl=0.9" },
      baseline = "weno5_hllc, cfl=0.9",
      flows = {
        { title = "1D shu_osher", case = "shu_osher", settings = "history_every=1000", cells = { 200, 400, 800, 1600 } },
        { title = "2D isentropic_vortex", case = "isentropic_vortex", settings = "periods=0.05", cells = { 48, 64, 96, 128 } },
        { title = "2D oblique_tube", case = "oblique_tube", settings = "dimension=2", cells = { 80, 120, 200, 320 } },
        { title = "3D oblique_tube", case = "oblique_tube", settings = "dimension=3", cells = { 32, 44, 60, 80 } },
      },
    },
    gradients = {
      flows = { { case = "isentropic_vortex", cells = 384 }, { case = "taylor_green", cells = 64 } },
      settings = "mu=0,steps=500,t_end=1000,history_every=500",
      adjoint = { mode = "adjoint", of = "kinetic_energy", over = "end", wrt = { "initial" } },
      tangent = { mode = "tangent", of = "kinetic_energy", over = "end", wrt = { "gamma" } },
    },
    help = {
      regimes = "joint (the default), fixed-alpha or fixed-grid",
      fields = "a field such as rho, e or sigma, or schlieren or vorticity",
    },
  }
end
