-- Your own flux from the cells around a face: stencil(function(c) ... end), c[k] being k cells from the low one.
-- With `sides`, it is also given the two sides that the scheme's reconstruction finds.
local parts, schema = require "core.language.parts", require "core.language.schema"

return parts.define {
  items = "formula",
  options = {
    formula = {
      schema.list(schema.callback, "one function of the cells", 1, 1),
      schema.REQUIRED,
      lua = "(fun(c: Cells, L: Side, R: Side): Vector)",
    },
    sides = { schema.boolean, false },
  },
  build = function(options) return { stencil = options.formula[1], takes_sides = options.sides } end,
}
