-- Characteristic MP5 with the HLLC flux.
return scheme {
  reconstruction = "mp5",
  variables = "characteristic",
  flux = "hllc",
  integrator = "ssprk3",
  cfl = 0.4,
}
