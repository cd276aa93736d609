-- A sixth-order split form that preserves kinetic energy; for flows with no shocks.
return scheme {
  flux = split_form { order = 6 },
  integrator = "rk4",
  cfl = 1,
}
