-- Jacobi sweeps.
return require("core.space.elliptic").stationary(1, function(problem, x) return problem.relax(x) end)
