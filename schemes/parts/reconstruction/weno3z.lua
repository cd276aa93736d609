-- Third-order WENO with the Z weights of Borges and others.
return weno3 { weights = "z" }
