-- Runge-Kutta methods as Butcher's tables: their order, and what they do to a linear equation.
local tableau = {}

local HIGHEST = 8
-- Published coefficients are often rounded.
local TOLERANCE = 1e-9

---From Shu and Osher's form. Row i holds the weights of the rates in stage i; the last row is the step's.
---@param method { a: number[][], b: number[][] }
---@return number[][]
function tableau.of(method)
  local rows = { {} }
  for i, weights in ipairs(method.a) do
    rows[i + 1] = vector(i, function(j)
      local sum = method.b[i][j]
      for earlier = j + 1, i do
        sum = sum + weights[earlier] * rows[earlier][j]
      end
      return sum
    end)
  end
  return rows
end

local function integrate(rows, values)
  return vector(#rows, function(i)
    local sum = 0
    for j, weight in ipairs(rows[i]) do
      sum = sum + weight * values[j]
    end
    return sum
  end)
end

-- Each rooted tree is a smaller one with one more branch, which is no later in the list than those that it has.
local function grow(rows, trees, size)
  local count = #trees
  for stem = 1, count do
    for branch = 1, math.min(count, trees[stem].last) do
      if trees[stem].size + trees[branch].size == size then
        local values = trees[stem].values * integrate(rows, trees[branch].values)
        local density = trees[stem].density / trees[stem].size * trees[branch].density * size
        table.insert(trees, { size = size, last = branch, values = values, density = density })
      end
    end
  end
end

---By Butcher's conditions, for nonlinear equations.
---@param rows number[][]
---@return integer
function tableau.order(rows)
  local trees = { { size = 1, last = math.huge, values = vector(#rows, function() return 1 end), density = 1 } }
  for size = 1, HIGHEST do
    grow(rows, trees, size)
    for _, tree in ipairs(trees) do
      if math.abs(integrate(rows, tree.values)[#rows] - 1 / tree.density) > TOLERANCE then return size - 1 end
    end
  end
  return HIGHEST
end

---The coefficients of z, z², ... in the factor by which a step multiplies the solution of u' = z u / dt.
---@param rows number[][]
---@return number[]
function tableau.polynomial(rows)
  local values = vector(#rows, function() return 1 end)
  return vector(#rows - 1, function()
    values = integrate(rows, values)
    return values[#rows]
  end)
end

return tableau
