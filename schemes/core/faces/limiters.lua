-- Limited fifth-order faces. Each function gives the value at a cell's face, less the cell's own.
local limiters = {}

---The differences between five cells, going towards the face: `step(0)` is that across the face.
---@alias Steps fun(k: integer): number

---The one nearest to 0 if all have one sign, and otherwise 0.
---@param ... number
---@return number
function limiters.minmod(...) return math.max(math.min(...), 0) + math.min(math.max(...), 0) end

---@param value number
---@param low number
---@param high number
---@return number
function limiters.clamp(value, low, high) return math.min(math.max(value, low), high) end

local function fifth_order(step) return (24 * step(0) + 11 * step(-1) - 3 * step(1) - 2 * step(-2)) / 60 end

---The steepest face that makes no new extremum, at Courant numbers up to 1 / (1 + steepness).
---@param step Steps
---@param steepness number
---@return number
function limiters.steepest(step, steepness) return limiters.minmod(step(0), steepness * step(-1)) end

---The fifth-order face, held between the cell's own value and the steepest face. It clips extrema.
---@param step Steps
---@param steepness number
---@return number
function limiters.tvd(step, steepness)
  local upper = steepness * step(-1)
  local least = math.min(math.max(step(0), upper), 0)
  local most = math.max(math.min(step(0), upper), 0)
  return limiters.clamp(fifth_order(step), least, most)
end

---Suresh and Huynh's wider bounds, which leave a smooth extremum alone.
---@param step Steps
---@param steepness number
---@param curvature number the weight of the second difference behind the cell; theirs is 4/3
---@param most_bend? number the largest second difference that counts
---@return number
function limiters.monotonicity_preserving(step, steepness, curvature, most_bend)
  local function face_bend(k)
    local low = step(k) - step(k - 1)
    local high = step(k + 1) - step(k)
    local bend = limiters.minmod(4 * low - high, 4 * high - low, low, high)
    return most_bend and limiters.clamp(bend, -most_bend, most_bend) or bend
  end
  local upper = steepness * step(-1)
  local median = (step(0) - face_bend(0)) / 2
  local curved = step(-1) / 2 + curvature * face_bend(-1)
  local least = math.max(math.min(0, step(0), median), math.min(0, upper, curved))
  local most = math.min(math.max(0, step(0), median), math.max(0, upper, curved))
  return limiters.clamp(fifth_order(step), least, most)
end

---The sum of the sizes of the fourth differences at the face's two cells. It is 0 for a cubic.
---@param value fun(k: integer): number of the cell k places from the face's low one
---@return number
function limiters.roughness(value)
  local function sum(n) return value(n) + value(1 - n) end
  local function difference(n) return value(n) - value(1 - n) end
  local both = sum(3) - 3 * sum(2) + 2 * sum(1)
  local between = difference(3) - 5 * difference(2) + 10 * difference(1)
  return math.max(math.abs(both), math.abs(between))
end

return limiters
