-- A density wave that a uniform flow carries along.
local function wave(x, _, _, t) return { rho = 1 + 0.5 * math.sin(2 * math.pi * (x - t)), u = 1, p = 1 } end

return case {
  domain = { { 0, 1 } },
  cells = { 32 },
  boundary = { x = "periodic" },
  initial = function(x) return wave(x, 0, 0, 0) end,
  exact = wave,
  t_end = 0.25,
}
