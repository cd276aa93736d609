-- Your own Runge-Kutta method: stage i is the sum over j of a[i][j] u[j - 1] + b[i][j] dt L(u[j - 1]).
local errors = require("compiler").errors
local parts, schema = require "core.language.parts", require "core.language.schema"

local rows = schema.list(schema.list(schema.number, ""), "a list of rows of numbers, one row a stage", 1, 12)

local function check(a, b, origins)
  if #a ~= #b then errors.fail(origins.b, "'a' has %d stages, but 'b' has %d", #a, #b) end
  local times = { 0 }
  for i = 1, #a do
    if #a[i] ~= i or #b[i] ~= i then errors.fail(origins.a, "row %d of 'a' and of 'b' must have %d numbers", i, i) end
    local total, time = 0, 0
    for j = 1, i do
      total, time = total + a[i][j], time + a[i][j] * times[j] + b[i][j]
    end
    if math.abs(total - 1) > 1e-9 then errors.fail(origins.a, "row %d of 'a' must sum to 1, not %.12g", i, total) end
    times[i + 1] = time
  end
  if math.abs(times[#a + 1] - 1) > 1e-9 then
    errors.fail(origins.b, "these coefficients advance time by %.12g steps, not by 1", times[#a + 1])
  end
end

return parts.define {
  options = { a = { rows, schema.REQUIRED }, b = { rows, schema.REQUIRED } },
  build = function(options, _, origins)
    check(options.a, options.b, origins)
    return options
  end,
}
