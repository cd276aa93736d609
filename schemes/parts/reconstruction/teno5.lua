-- Fifth-order targeted ENO (Fu, Hu and Adams): a candidate has its ideal weight, or none.
local parts, schema = require "core.language.parts", require "core.language.schema"
local weno = require "core.faces.weno"

return parts.define {
  options = { cutoff = { schema.number_that("between 0 and 1/3", function(c) return c > 0 and c < 1 / 3 end), 1e-5 } },
  build = function(options, setup)
    return function(v)
      local stencils = weno.fifth_order(v)
      local z = weno.z(stencils, weno.threshold(setup, v, weno.TINY))
      local threshold = options.cutoff * (z[1] ^ 6 + z[3] ^ 6 + z[2] ^ 6)
      return weno.blend(v, stencils, vector(3, function(k) return where(less(z[k] ^ 6, threshold), 0, 1) end))
    end
  end,
}
