-- Ketcheson's low-storage, strong-stability-preserving method of ten stages and fourth order.
-- It takes two registers besides the step's start.
local a, b = {}, {}
for stage = 1, 10 do
  a[stage] = vector(stage, function(j) return j == stage and 1 or 0 end)
  b[stage] = a[stage] / 6
end
a[5][1], a[5][5], b[5][5] = 3 / 5, 2 / 5, 1 / 15
-- The published last stage has the fifth one's Euler step, which is recovered here from that stage and the start.
a[10][1], a[10][6], a[10][10], b[10][10] = -1 / 2, 9 / 10, 3 / 5, 1 / 10

return shu_osher { a = a, b = b }
