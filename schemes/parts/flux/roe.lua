-- Roe's flux, with Harten's entropy fix on the acoustic waves.
local errors = require("compiler").errors
local parts, schema = require "core.language.parts", require "core.language.schema"

return parts.define {
  options = { entropy_fix = { schema.nonnegative, 0.1 } },
  build = function(options, setup)
    if not setup.equations.waves then
      errors.fail(nil, "roe needs eigenvectors, which these equations do not have; use hllc, hll or rusanov")
    end
    return function(L, R)
      local waves = L.equations.waves(L, R, L.direction)
      local delta = options.entropy_fix * waves.c
      local damping = vector(#waves.speeds, function(k)
        local speed = math.abs(waves.speeds[k])
        if not waves.acoustic[k] or options.entropy_fix == 0 then return speed end
        return where(less(speed, delta), (speed ^ 2 + delta ^ 2) * (0.5 / options.entropy_fix) / waves.c, speed)
      end)
      return (L.f + R.f - waves.join(damping * waves.split(R.q - L.q))) / 2
    end
  end,
}
