-- Any Riemann problem on the unit interval, as left = "rho,u,p" and right likewise.
local function state(text)
  local rho, u, p = text:match("(.*),(.*),(.*)")
  return { rho = tonumber(rho), u = tonumber(u), p = tonumber(p) }
end

local left, right, at = state(param("left", "1,0,1")), state(param("right", "0.125,0,0.1")), param("at", 0.5)

return case {
  domain = { { 0, 1 } },
  cells = { 400 },
  boundary = { x = "outflow" },
  initial = function(x) return jump(x - at, left, right) end,
  exact = riemann(left, right, at),
  t_end = 0.2,
}
