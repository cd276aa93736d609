-- Faces from a tridiagonal system along each line.
-- `faces` weighs three faces' values, and `cells` those of the cells around the middle one.
local errors = require("compiler").errors
local parts, schema = require "core.language.parts", require "core.language.schema"

local function sum(list)
  local total = 0
  for _, value in ipairs(list) do
    total = total + value
  end
  return total
end

-- With A the faces' weights and A' their mirror image, a face is cells × A' × (A A')⁻¹ × the flow. The inverse is the
-- same for both sides of a face, and is made of two geometric tails.
return parts.define {
  options = {
    faces = { schema.list(schema.number, "three numbers", 3, 3), { 3 / 10, 6 / 10, 1 / 10 } },
    cells = { schema.list(schema.number, "from 1 to 9 numbers", 1, 9), { 1 / 30, 19 / 30, 10 / 30 } },
  },
  build = function(options, _, origins)
    local behind, own, ahead = table.unpack(options.faces)
    local total = sum(options.faces)
    if math.abs(behind) + math.abs(ahead) > 0.98 * own then
      errors.fail(
        origins.faces,
        "the middle one of 'faces' must outweigh the other two by 2 %% or more, or the system cannot be solved"
      )
    end
    if math.abs(sum(options.cells) / total - 1) > 1e-12 then
      errors.fail(
        origins.cells or origins.faces,
        "'cells' must have the sum of 'faces', %.15g, not %.15g",
        total,
        sum(options.cells)
      )
    end
    local pivot = (own + math.sqrt(own ^ 2 - 4 * behind * ahead)) / 2
    local function explicit(v)
      local value = 0
      for n, weight in ipairs(options.cells) do
        local k = n - (#options.cells + 1) // 2
        value = value + weight / total ^ 2 * (ahead * v[k - 1] + own * v[k] + behind * v[k + 1])
      end
      return value
    end
    return { explicit = explicit, tails = { -behind / pivot, -ahead / pivot } }
  end,
}
