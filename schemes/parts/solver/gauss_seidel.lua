-- Red-black Gauss-Seidel sweeps.
return require("core.space.elliptic").red_black(1)
