-- The tests in tests/tools/unit.c.
local t = require "support"

t.test(
  "graph, slopes, simplifier, scheduler, verifier, manifest, JSON, cgroups, partition, restriction and half precision",
  function() t.contains(t.sh('"$R/build/unit" 2>&1'), "PASSED  ] 12 test") end
)
