-- Every shipped case runs to its end with its own scheme, on a small grid; long/fast_cases has those whose scheme is
-- igr_fast.
local t = require "support"
t.compile_quickly()

require "small_cases" ""

t.test("jets has 1, 3 or 33 engines", function()
  t.sh('"$F" check jets --set engines=1 && "$F" check jets --set engines=3')
  t.refuses("check jets --set engines=2", "jets.lua:4", "1, 3 or 33")
end)

t.test("list names every case, scheme and part", function()
  local listed = t.sh('"$F" list')
  for name in t.sh('basename -s .lua "$R"/cases/*.lua "$R"/schemes/*.lua "$R"/schemes/parts/*/*.lua'):gmatch("%S+") do
    assert(listed:find("\n  " .. name .. " +%S"), name .. " is not listed with a description")
  end
end)
