-- Characteristic WENO5 with Roe's flux.
return scheme {
  reconstruction = "weno5",
  variables = "characteristic",
  flux = "roe",
  integrator = "ssprk3",
}
