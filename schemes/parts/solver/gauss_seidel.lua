-- Red-black Gauss-Seidel sweeps.
return require("core.sigma.elliptic").red_black(1)
