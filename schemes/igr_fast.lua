-- This project's IGR, for the shortest time to an answer: long steps, limited faces, and Σ only in strong shocks.
-- The parts' other constants, and their reasons, are in their own files; docs/method.md explains the whole.
return scheme {
  -- The smooth flux never meets a shock or a jump, so it does without its guards against them.
  flux = blended { smooth = acoustic { near_shocks = 0, drain = 0 }, rough = "monotone" },
  -- Σ spreads over a cell or two, so two sweeps are enough. Found twice a step, it keeps up with a fast shock.
  regularization = igr { source = "shocks", alpha = 0.5, sweeps = 2, first_sweeps = 2, every = 3 },
  -- Of fourth order on linear waves; at third order, such long steps would damp them more than WENO does.
  integrator = "ssprk53",
  -- At 1.3, small disturbances grow behind the limiter, and so do derivatives.
  cfl = 1.15,
  step_control = courant {
    -- Keeps sound that runs along a diagonal within the integrator's stability.
    cfl_diagonal = 1.32,
    -- The gas moves under half a cell in a stage, which keeps a contact monotone at any speed.
    cfl_flow = 0.85,
    -- The first step from a jump cannot know the speeds that the jump will release.
    cfl_growth = 1.15,
  },
  -- Wide enough to tell where in a cell a jump lies.
  jump_width = 0.3,
  widths = "gradient",
}
