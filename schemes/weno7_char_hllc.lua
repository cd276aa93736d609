-- Characteristic WENO7 with the HLLC flux.
return scheme {
  reconstruction = "weno7",
  variables = "characteristic",
  flux = "hllc",
  integrator = "ssprk3",
}
