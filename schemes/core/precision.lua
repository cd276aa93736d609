-- Refuses states that the chosen precision cannot hold.
local compiler = require "compiler"

local RANGES = { single = { 1e-18, 1e18 }, half = { 2 ^ -14, 65504 } }

---Sets `setup.range`, if there is one, and `setup.check_range`, which refuses constants at once.
---@param setup Setup
return function(setup)
  local name = setup.request.precision
  local range = RANGES[name]
  function setup.check_range(q)
    if range and setup.range.outside(q) == 1 then compiler.errors.fail(nil, "%s", setup.range.message) end
  end
  if not range then return end
  setup.range = {
    message = ("%s precision cannot hold this state: conserved values must stay below %g, and mass and energy above %g; "
      .. "rescale the problem or use more precision"):format(name, range[2], range[1]),
  }
  local function exceeds(a, b)
    if type(a) == "number" and type(b) == "number" then return a > b and 1 or 0 end
    return where(less(b, a), 1, 0)
  end
  function setup.range.outside(q)
    local outside = 0
    for c, value in ipairs(q) do
      outside = math.max(outside, exceeds(math.abs(value), range[2]))
      if c == 1 or c == setup.equations.energy then outside = math.max(outside, exceeds(range[1], math.abs(value))) end
    end
    return outside
  end
end
