-- Component-wise WENO5 with the HLLC flux.
return scheme {
  reconstruction = "weno5",
  flux = "hllc",
  integrator = "ssprk3",
}
