-- Fixed weights on neighbouring cells, from the farthest upwind; or { order = 1, 3, 5 or 7 }.
local errors = require("compiler").errors
local parts, schema = require "core.language.parts", require "core.language.schema"

local UPWIND = {
  [1] = { 1 },
  [3] = { -1 / 6, 5 / 6, 2 / 6 },
  [5] = { 2 / 60, -13 / 60, 47 / 60, 27 / 60, -3 / 60 },
  [7] = { -3 / 420, 25 / 420, -101 / 420, 319 / 420, 214 / 420, -38 / 420, 4 / 420 },
}

return parts.define {
  items = "weights",
  options = {
    weights = { schema.list(schema.number, "from 1 to 15 numbers", 1, 15) },
    order = { schema.number_that("1, 3, 5 or 7", function(order) return UPWIND[order] ~= nil end) },
  },
  build = function(options, _, origins)
    if options.weights and options.order and errors.texts[origins.order.file] then
      errors.fail(origins.order, "give weights or an order, not both")
    end
    local weights, total = UPWIND[options.order] or options.weights or UPWIND[5], 0
    for _, weight in ipairs(weights) do
      total = total + weight
    end
    if math.abs(total - 1) > 1e-12 then errors.fail(nil, "the weights must sum to 1, not %.15g", total) end
    -- An odd count is centred on the cell, and an even one on the face.
    return function(v)
      local value = 0
      for n, weight in ipairs(weights) do
        value = value + weight * v[n - (#weights + 1) // 2]
      end
      return value
    end
  end,
}
