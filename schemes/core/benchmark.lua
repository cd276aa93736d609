-- What `fluxsmith bench` runs: its flows, its grids and its entrants.
local catalog = require "core.language.catalog"
local benchmark = {}

benchmark.steps = {
  schemes = "igr,lad,weno5_rusanov,weno5_hllc,weno5_char_roe,igr_fast",
  plane = "isentropic_vortex",
  box = "taylor_green",
  settings = "mu=0,steps=10,first_sweeps=5",
}

benchmark.gradients = {
  flows = { { case = "isentropic_vortex", cells = 384 }, { case = "taylor_green", cells = 64 } },
  settings = "mu=0,steps=500,t_end=1000,history_every=500",
  adjoint = { mode = "adjoint", of = "kinetic_energy", over = "end", wrt = { "initial" } },
  tangent = { mode = "tangent", of = "kinetic_energy", over = "end", wrt = { "gamma" } },
}

local function muscl_variants()
  local variants = {}
  for _, limiter in ipairs { "van_leer", "mc", "superbee" } do
    for _, integrator in ipairs { "ssprk2", "ssprk3" } do
      table.insert(variants, ("muscl_hllc, limiter=%s, integrator=%s"):format(limiter, integrator))
    end
  end
  return variants
end

local function other_schemes()
  local entered = { igr_fast = true, weno5_hllc = true, muscl_hllc = true }
  local others = {}
  for _, name in ipairs(catalog.names("schemes")) do
    if not entered[name] then table.insert(others, name) end
  end
  return others
end

local function race_flow(title, case, settings, cells)
  return { title = title, case = case, settings = settings, cells = cells, shocked = case ~= "isentropic_vortex" }
end

-- The grids are primes, so that no jump falls on a face and no wave fits the cells.
---@return table
function benchmark.race()
  return {
    same_data = "smooth_data=true,jump_width=0.3,smoothing=0,history_every=100000",
    steps = { "cfl=0.5", "cfl=0.7", "cfl=0.9", "cfl=1.1", "cfl=1.3", "cfl=1.5", "cfl=1.8" },
    -- The first is the baseline. Its `scheme` gives the order of convergence, which the choices of `best_of` need.
    entrants = {
      { name = "best weno5_hllc", scheme = "weno5_hllc, cfl=0.9", best_of = { "weno5_hllc" } },
      { name = "weno5_hllc, cfl=0.9", scheme = "weno5_hllc, cfl=0.9" },
      { name = "best MUSCL", best_of = muscl_variants() },
      { name = "best other scheme", best_of = other_schemes() },
      { name = "igr_fast, alpha=0", scheme = "igr_fast, alpha=0" },
      { name = "igr_fast", scheme = "igr_fast" },
    },
    flows = {
      race_flow("1D shu_osher", "shu_osher", "", { 307, 503, 811 }),
      race_flow("2D explosion", "explosion", "dimension=2", { 83, 127, 191 }),
      race_flow("3D explosion", "explosion", "dimension=3", { 37, 53, 71 }),
      race_flow("2D shock_vortex", "shock_vortex", "", { 67, 97, 139 }),
      race_flow("2D isentropic_vortex", "isentropic_vortex", "periods=0.05,cell_averages=true", { 47, 67, 97 }),
    },
  }
end

---@return table
function benchmark.accuracy()
  local flows = {}
  local function add(case, cells, settings)
    local title = settings and case .. ", " .. settings or case
    local all_settings = "cell_averages=true," .. (settings or "")
    table.insert(flows, { title = title, case = case, cells = cells, settings = all_settings })
  end
  for _, case in ipairs { "sod", "lax", "noh", "shu_osher", "blast_waves", "spherical_noh", "spherical_sedov" } do
    add(case, 401)
  end
  add("leblanc", 907, "epsilon=0.003")
  add("oblique_tube", 101)
  add("explosion", 101)
  add("shock_vortex", 101)
  add("isentropic_vortex", 53, "periods=0.1")
  for tube = 1, 40 do
    add("random_tube", 401, "tube=" .. tube)
  end
  return { schemes = "igr_fast", baseline = "weno5_hllc", flows = flows }
end

return benchmark
