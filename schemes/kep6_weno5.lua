-- A sixth-order split form, and finite-difference WENO5 where Ducros' sensor finds shocks.
return scheme {
  flux = hybrid { smooth = "split_form", rough = "flux_splitting" },
  integrator = "ssprk3",
}
