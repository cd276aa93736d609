-- Red-black successive over-relaxation by the factor omega.
local parts, schema = require "core.language.parts", require "core.language.schema"

return parts.define {
  options = {
    omega = { schema.number_that("between 0 and 2", function(omega) return omega > 0 and omega < 2 end), 1.3 },
  },
  build = function(options) return require("core.sigma.elliptic").red_black(options.omega) end,
}
