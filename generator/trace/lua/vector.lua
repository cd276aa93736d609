-- Short vectors of numbers or symbols, with arithmetic that acts on each component.

---@class Vector: number[]
---@operator add(Vector): Vector
---@operator sub(Vector): Vector
---@operator mul(number): Vector
---@operator div(number): Vector
local Vector = { __name = "vector" }

---From a list, or from a length and a function of the index.
---@param items number[]|integer
---@param component? fun(index: integer): number
---@return Vector
local function vector(items, component)
  local result = {}
  for n = 1, component and items or #items do
    if component then
      result[n] = component(n)
    else
      result[n] = items[n]
    end
  end
  return setmetatable(result, Vector)
end

local function componentwise(combine, takes_scalar)
  return function(a, b)
    local many_a = type(a) == "table"
    local many_b = type(b) == "table"
    if not (many_a and many_b or takes_scalar) then error("a vector and a number cannot be added or subtracted") end
    if many_a and many_b and #a ~= #b then error(("vectors of %d and %d components do not match"):format(#a, #b)) end
    return vector(many_a and #a or #b, function(n) return combine(many_a and a[n] or a, many_b and b[n] or b) end)
  end
end

Vector.__add = componentwise(function(a, b) return a + b end)
Vector.__sub = componentwise(function(a, b) return a - b end)
Vector.__mul = componentwise(function(a, b) return a * b end, true)
Vector.__div = componentwise(function(a, b) return a / b end, true)
Vector.__unm = function(a) return a * -1 end

return vector
