-- An isothermal atmosphere, five scale heights deep, that stays at rest; or carries a weak pulse, if `pulse` is given.
local pulse = param("pulse", 0)
local function at_rest(x) return { rho = math.exp(-x), p = math.exp(-x) } end

return case {
  domain = { { 0, 5 } },
  cells = { 64 },
  source = gravity { -1 },
  equilibrium = at_rest,
  boundary = "wall",
  initial = function(x) return { rho = math.exp(-x), p = math.exp(-x) * (1 + pulse * math.exp(-4 * (x - 2) ^ 2)) } end,
  t_end = 20,
}
