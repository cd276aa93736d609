-- Second-order MUSCL on primitive variables with the HLLC flux.
return scheme {
  reconstruction = muscl { limiter = "van_leer" },
  variables = "primitive",
  flux = "hllc",
  integrator = "ssprk3",
}
