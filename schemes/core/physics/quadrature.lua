-- Cell averages of formulas of position, by Gauss's rule of three points a direction, which is of sixth order.
local POINTS = { { -math.sqrt(0.15), 5 / 18 }, { 0, 8 / 18 }, { math.sqrt(0.15), 5 / 18 } }

---@param grid Grid
---@param at fun(position: number[]): Vector
---@param centre number[]
---@param width number as a share of the cell
---@return Vector
return function(grid, at, centre, width)
  local function along(d, position)
    if d == 0 then return at(position) end
    local sum = nil
    local total = 0
    for _, point in ipairs(POINTS) do
      local moved = vector(position)
      moved[d] = position[d] + point[1] * width * grid.spacing[d]
      local weight = point[2] * (d == grid.radial and moved[d] ^ grid.hoops or 1)
      local term = weight * along(d - 1, moved)
      sum = sum and sum + term or term
      total = total + weight
    end
    return sum / total
  end
  return along(grid.dimension, centre)
end
