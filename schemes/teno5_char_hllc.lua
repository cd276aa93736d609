-- Characteristic TENO5 with the HLLC flux.
return scheme {
  reconstruction = "teno5",
  variables = "characteristic",
  flux = "hllc",
  integrator = "ssprk3",
}
