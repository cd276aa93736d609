-- Information geometric regularization with third-order linear faces.
return scheme {
  reconstruction = linear { -1 / 6, 5 / 6, 2 / 6 },
  flux = "rusanov",
  regularization = igr { alpha = 2, solver = "jacobi", sweeps = 5, first_sweeps = 100 },
  integrator = "ssprk3",
}
