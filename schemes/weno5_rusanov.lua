-- Component-wise WENO5 with the Rusanov flux.
return scheme {
  reconstruction = "weno5",
  flux = "rusanov",
  integrator = "ssprk3",
}
