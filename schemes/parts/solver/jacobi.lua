-- Jacobi sweeps.
return require("core.sigma.elliptic").stationary(1, function(problem, x) return problem.relax(x) end)
