-- The tests in tests/tools/unit.c.
local t = require "support"

t.test("graph, simplifier, scheduler, partition, restriction and half precision", function()
  t.contains(t.sh('"$R/build/unit" 2>&1'), "PASSED  ] 7 test")
end)
