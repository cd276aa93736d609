-- The scheme igr_fast of release 1.1.0, as a user may have copied it.
return scheme {
  flux = "acoustic",
  regularization = igr { source = "capped", alpha = 0.7, sweeps = 2, first_sweeps = 20, every = 4 },
  integrator = "jameson4",
  cfl = 1.35,
  cfl_diagonal = 1.32,
  cfl_shock = 0.6,
  cfl_growth = 1.15,
  jump_width = 0.3,
  widths = "gradient",
}
