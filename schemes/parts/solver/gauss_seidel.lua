-- Red-black Gauss-Seidel sweeps.
return require("core.elliptic").red_black(1)
