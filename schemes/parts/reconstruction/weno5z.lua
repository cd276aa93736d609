-- Fifth-order WENO with the Z weights of Borges and others.
return weno5 { weights = "z" }
