-- The waves of a user's system, from the eigenvectors that it gives.
local compiler = require "compiler"
local schema = require "core.language.schema"
local dot = require("core.language.vectors").dot

local errors = compiler.errors

-- By cofactors, which need no pivot and so serve symbols.
local LARGEST_INVERSE = 5

local function determinant(rows, skipped_row, skipped_column)
  local minor = {}
  for i, row in ipairs(rows) do
    local kept = {}
    for j, value in ipairs(row) do
      kept[#kept + 1] = j ~= skipped_column and value or nil
    end
    minor[#minor + 1] = i ~= skipped_row and kept or nil
  end
  local sum = #minor == 0 and 1 or 0
  for j, value in ipairs(minor[1] or {}) do
    if value ~= 0 then sum = sum + (-1) ^ (j + 1) * value * determinant(minor, 1, j) end
  end
  return sum
end

local function left_of(right)
  local whole = determinant(right)
  local function row(k)
    return vector(#right, function(c) return (-1) ^ (k + c) * determinant(right, k, c) / whole end)
  end
  return vector(#right, row)
end

---@param formula fun(a: table, b: table, d: integer): { speeds: number[], right: number[][], left?: number[][] }
---@param count integer of components
---@return fun(a: table, b: table, d: integer): Waves
return function(formula, count)
  local numbers = schema.list(schema.or_formula(schema.number), ("a list of %d numbers"):format(count), count, count)
  local about = ("a list of %d vectors of %d numbers, one a wave"):format(count, count)
  local vectors = schema.list(numbers, about, count, count)
  local keys = { speeds = { numbers, schema.REQUIRED }, right = { vectors, schema.REQUIRED } }
  keys.left = { vectors, count > LARGEST_INVERSE and schema.REQUIRED or nil }
  return function(a, b, d)
    local given = compiler.symbols.trace(
      function() return (schema.check(formula(a, b, d), keys, "the result of 'eigenvectors'", errors.here(), true)) end,
      errors.origin_of(formula)
    )
    local left = given.left or left_of(given.right)
    local waves = { speeds = vector(given.speeds), c = math.max(a.c, b.c) }
    waves.acoustic = vector(count, function() return true end)
    function waves.mean(key) return (a[key] + b[key]) / 2 end
    function waves.split(q)
      return vector(count, function(k) return dot(left[k], q) end)
    end
    function waves.join(w)
      return vector(count, function(c)
        return dot(vector(count, function(k) return given.right[k][c] end), w)
      end)
    end
    return waves
  end
end
