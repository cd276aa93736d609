-- Products of vectors, of numbers or of symbols.
local vectors = {}

---@param a number[]
---@param b number[] at least as long
---@return number
function vectors.dot(a, b)
  local sum = 0
  for d, value in ipairs(a) do
    sum = sum + value * b[d]
  end
  return sum
end

---@param a number[]
---@param b number[]
---@return Vector
function vectors.cross(a, b)
  return vector(3, function(i)
    local j = i % 3 + 1
    local k = j % 3 + 1
    return a[j] * b[k] - a[k] * b[j]
  end)
end

---With 0 for the components that it lacks.
---@param point number[]
---@return Vector
function vectors.in_3d(point)
  return vector(3, function(d) return point[d] or 0 end)
end

return vectors
