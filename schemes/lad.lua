-- Localized artificial diffusivity with fifth-order linear faces.
return scheme {
  reconstruction = linear { 2 / 60, -13 / 60, 47 / 60, 27 / 60, -3 / 60 },
  flux = "rusanov",
  regularization = lad { alpha = 2 },
  integrator = "ssprk3",
}
