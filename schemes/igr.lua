-- Information geometric regularization with fifth-order linear faces.
return scheme {
  reconstruction = linear { 2 / 60, -13 / 60, 47 / 60, 27 / 60, -3 / 60 },
  flux = "rusanov",
  regularization = igr { alpha = 2, solver = "jacobi", sweeps = 5, first_sweeps = 100 },
  integrator = "ssprk3",
}
