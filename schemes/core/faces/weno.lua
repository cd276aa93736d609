-- What the weighted reconstructions share. Smoothness is written the same from either side of a cell, so
-- that the generator computes it once for both faces; and weights are ratios of at most 1, so they never overflow.
local parts = require "core.language.parts"
local schema = require "core.language.schema"
local weno = {}

---An epsilon that only keeps 0 / 0 away.
weno.TINY = 1e-30

---An epsilon in the units of a smoothness. One below 1 is relative to the variable's size, and a larger one can only be
---absolute.
---@param setup Setup
---@param v table
---@param epsilon number
---@return number
function weno.threshold(setup, v, epsilon)
  return epsilon < 1 and math.max(epsilon * v.scale ^ 2, setup.precision.tiny) or epsilon
end

---@class Stencils
---@field ideal number[]
---@field smoothness number[]
---@field change number[] each candidate's value at the face, less v[0]

---@param v table<integer, number>
---@return Stencils
function weno.third_order(v)
  local behind = v[0] - v[-1]
  local ahead = v[1] - v[0]
  return { ideal = { 1 / 3, 2 / 3 }, smoothness = { behind ^ 2, ahead ^ 2 }, change = { behind / 2, ahead / 2 } }
end

---@param v table<integer, number>
---@return Stencils
function weno.fifth_order(v)
  local far_behind = v[-2] - v[-1]
  local behind = v[-1] - v[0]
  local ahead = v[1] - v[0]
  local far_ahead = v[2] - v[1]
  local function one_sided(near, far) return 13 / 12 * (far - near) ^ 2 + (far - 3 * near) ^ 2 / 4 end
  local first = one_sided(behind, far_behind)
  local central = 13 / 12 * (ahead + behind) ^ 2 + (v[1] - v[-1]) ^ 2 / 4
  return {
    ideal = { 0.1, 0.6, 0.3 },
    smoothness = { first, central, one_sided(ahead, far_ahead) },
    change = { far_behind / 3 - 5 / 6 * behind, ahead / 3 - behind / 6, 2 / 3 * ahead - far_ahead / 6 },
  }
end

-- The cubic through four cells, as its slope, bend and twist at cell 0, from the differences outward along `side`.
local function cubic(v, side, is_far)
  local function step(k) return v[side * k] - v[side * (k - 1)] end
  local first = is_far and 1 or 0
  local twist = step(first + 2) - 2 * step(first + 1) + step(first)
  local bend = step(first + 1) - step(first) - first * twist
  return step(1) - bend / 2 - 5 / 24 * twist, bend, twist
end

---@param v table<integer, number>
---@return Stencils
function weno.seventh_order(v)
  local stencils = { ideal = { 1 / 35, 12 / 35, 18 / 35, 4 / 35 }, smoothness = {}, change = {} }
  for k, side in ipairs { -1, -1, 1, 1 } do
    local slope, bend, twist = cubic(v, side, k == 1 or k == 4)
    stencils.smoothness[k] = (slope + twist / 24) ^ 2 + 13 / 12 * bend ^ 2 + 781 / 720 * twist ^ 2
    stencils.change[k] = side * (slope / 2 + twist / 48) + bend / 12
  end
  return stencils
end

local function least(values)
  local ends = math.min(values[1], values[#values])
  return #values > 2 and math.min(ends, math.min(table.unpack(values, 2, #values - 1))) or ends
end

---Jiang and Shu's 1 / (epsilon + smoothness)², times a common factor.
---@param stencils Stencils
---@param epsilon number
---@return number[]
function weno.js(stencils, epsilon)
  local rough = vector(#stencils.ideal, function(k) return stencils.smoothness[k] + epsilon end)
  return vector(#rough, function(k) return (least(rough) / rough[k]) ^ 2 end)
end

---Borges's 1 + tau / (epsilon + smoothness), times a common factor.
---@param stencils Stencils
---@param epsilon number
---@return number[]
function weno.z(stencils, epsilon)
  local rough = vector(#stencils.ideal, function(k) return stencils.smoothness[k] + epsilon end)
  local tau = math.abs(stencils.smoothness[1] - stencils.smoothness[#rough])
  local smooth_share = least(rough) / (least(rough) + tau)
  return vector(#rough, function(k) return smooth_share + (1 - smooth_share) * (least(rough) / rough[k]) end)
end

---@param v table<integer, number>
---@param stencils Stencils
---@param factors number[] on the ideal weights
---@return number
function weno.blend(v, stencils, factors)
  local change = 0
  local total = 0
  for k, ideal in ipairs(stencils.ideal) do
    local weight = ideal / stencils.ideal[1] * factors[k]
    change = change + weight * stencils.change[k]
    total = total + weight
  end
  return v[0] + change / total
end

---The part for one order.
---@param stencils_of fun(v: table): Stencils
---@return table
function weno.part(stencils_of)
  return parts.define {
    options = { weights = { schema.choice("js", "z"), "js" }, epsilon = { schema.positive } },
    build = function(options, setup)
      local epsilon = options.epsilon or options.weights == "js" and 1e-6 or weno.TINY
      return function(v)
        local stencils = stencils_of(v)
        return weno.blend(v, stencils, weno[options.weights](stencils, weno.threshold(setup, v, epsilon)))
      end
    end,
  }
end

return weno
