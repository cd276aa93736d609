-- Information geometric regularization with Pirozzoli's fifth-order compact upwind faces.
return scheme {
  reconstruction = compact { faces = { 3 / 10, 6 / 10, 1 / 10 }, cells = { 1 / 30, 19 / 30, 10 / 30 } },
  flux = "rusanov",
  regularization = igr { alpha = 2, solver = "jacobi", sweeps = 5, first_sweeps = 100 },
  integrator = "ssprk3",
}
