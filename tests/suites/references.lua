-- A reference along the radius, as the truth for a 2D or 3D case.
local t = require "support"
t.compile_quickly()

-- Cell means of r² exceed its value at the centre by Δ²/12 a direction, and those of the velocity are its value there.
local BOWL = [[
local dimension, radial = param("dimension", 2), param("radial", false)
local side = { 0, 1 }
return case {
  domain = radial and { { 0, 2 } } or { side, side, dimension == 3 and side or nil },
  cells = radial and { 10 } or { 5, 5, dimension == 3 and 5 or nil },
  geometry = radial and (dimension == 2 and "cylindrical" or "spherical") or nil,
  boundary = "wall", steps = 0, smoothing = 0,
  initial = function(x, y, z) return { rho = 1 + x ^ 2 + y ^ 2 + z ^ 2, u = x, v = y, w = z, p = 1 } end,
  reference = { scheme = "muscl_hllc", cells = 20000, params = { radial = true, %s } },
}
]]

t.test("a radial reference is averaged over each cell, and its velocity is turned", function()
  t.write("bowl.lua", BOWL:format(""))
  for dimension = 2, 3 do
    t.sh(('"$F" compare bowl.lua --schemes muscl_hllc --set dimension=%d --out in%d'):format(dimension, dimension))
    local row = t.csv(("in%d/compare.csv"):format(dimension))[1]
    t.within(row.l1_rho, dimension * 0.2 ^ 2 / 12, 0.02)
    t.below(math.max(row.linf_u, row.linf_v), 1e-4)
  end
end)

t.test("one that falls short of the corners is refused, and so is a param that the case lacks", function()
  t.write("bowl.lua", (BOWL:format(""):gsub("{ 0, 2 }", "{ 0, 1.2 }")))
  t.refuses("compare bowl.lua --schemes muscl_hllc", "farthest corner")
  t.refuses("check " .. t.write("bowl.lua", BOWL:format("radail = true")), "bowl.lua:9", "no param 'radail'")
end)
