-- The root of a rising function of plain numbers.

---@param rising fun(x: number): number
---@param low number where it is negative
---@param high number
---@param halvings integer
---@return number the upper end of the last interval
return function(rising, low, high, halvings)
  for _ = 1, halvings do
    local middle = (low + high) / 2
    if rising(middle) < 0 then
      low = middle
    else
      high = middle
    end
  end
  return high
end
