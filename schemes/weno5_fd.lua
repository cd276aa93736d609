-- Jiang and Shu's finite-difference WENO5, which is of fifth order on nonlinear flows in any dimension.
return scheme {
  flux = flux_splitting { halves = "weno5" },
  integrator = "ssprk3",
}
