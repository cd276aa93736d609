-- Your own explicit Runge-Kutta method from its Butcher table; with `order`, that is checked.
local errors, tableau = require("compiler").errors, require "core.language.tableau"
local parts, schema = require "core.language.parts", require "core.language.schema"

local ROW = schema.list(schema.number, "a list of numbers, one a stage")

-- A row may be written out to its end, in zeros.
local function below_diagonal(row, stage, origin)
  for j = stage, #row do
    if row[j] ~= 0 then
      errors.fail(
        origin,
        "row %d of 'a' has a weight on or above the diagonal; only explicit methods can be used",
        stage
      )
    end
  end
  if #row < stage - 1 then errors.fail(origin, "row %d of 'a' must have %d numbers, not %d", stage, stage - 1, #row) end
  return { table.unpack(row, 1, stage - 1) }
end

return parts.define {
  options = {
    a = { schema.list(ROW, "a list of rows of numbers, one row a stage, the first one empty", 1, 13), schema.REQUIRED },
    b = { ROW, schema.REQUIRED },
    order = { schema.whole(1, 8) },
  },
  build = function(options, _, origins)
    local stages = #options.a
    if #options.b ~= stages then errors.fail(origins.b, "'a' has %d stages, but 'b' has %d", stages, #options.b) end
    below_diagonal(options.a[1], 1, origins.a)
    local method = { a = {}, b = {} }
    for i = 1, stages do
      method.a[i] = vector(i, function(j) return j == 1 and 1 or 0 end)
      method.b[i] = i < stages and below_diagonal(options.a[i + 1], i + 1, origins.a) or options.b
    end
    local order = tableau.order(tableau.of(method))
    if order == 0 then errors.fail(origins.b, "the weights 'b' must sum to 1") end
    if order < (options.order or 1) then
      errors.fail(origins.order, "this table has order %d, not %d", order, options.order)
    end
    parts.note("order", order)
    return method
  end,
}
