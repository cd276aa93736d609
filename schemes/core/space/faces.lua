-- The numerical flux through a cell's high face: from its two sides, or from the cells around it.
local compiler = require "compiler"
local cells_of = require "core.space.cells"
local sides = require "core.space.sides"

local shift = compiler.symbols.shift
local faces = { side = sides.of, value = sides.value }

---Whether the reconstruction is a sum of weighted cells.
---@param reconstruction function
---@return boolean
function faces.is_linear(reconstruction)
  local cell = compiler.program.probe().values[1]
  return compiler.inspect.is_linear(faces.value(reconstruction, function(k) return shift(cell, 1, k) end, function() return 1 end))
end

---The scheme's flux between two sides.
---@param method Method
---@param left Side
---@param right Side
---@return Vector
function faces.between(method, left, right) return sides.traced_flux(method.flux, #left.q, left, right) end

---The scheme's flux from the cells around the face.
---@param problem Problem
---@param method Method
---@param q Vector
---@param sigma number
---@param d integer
---@param predicts? boolean
---@return Vector
function faces.from_cells(problem, method, q, sigma, d, predicts)
  local cells = cells_of(problem, method, q, sigma, d, predicts)
  if not method.takes_sides then return sides.traced_flux(method.stencil, #cells[0].q, cells) end
  return sides.traced_flux(method.stencil, #cells[0].q, cells, cells.sides(method.reconstruction, method.variables))
end

-- A regularization smooths shocks, but nothing smooths a material interface. So near one, a linear scheme gives way
-- to limited primitives, which keep a light fluid positive, and to a flux that does not mix the two at the speed of sound.
local function at_interfaces(problem, method, q, sigma, d, flux)
  local state = problem.equations.primitive(q)
  local near = 0
  local crossed = where(problem.equations.differ(state, shift(state, d, 1)), 1, 0)
  for k = -2, 2 do near = math.max(near, shift(crossed, d, k)) end
  local cautious = problem.equations.interface_scheme
  return rarely(less(0, near), cautious.flux(sides.reconstructed(problem, method, q, sigma, d, "primitive", cautious.reconstruction)), flux)
end

local function from_sides(problem, method, q, sigma, d, correction)
  if correction then
    q = vector(#q, function(c) return q[c] + correction[c] end)
    if method.regularization and method.regularization.faces ~= "constant" then sigma = sigma + correction[#q + 1] end
  end
  return faces.between(method, sides.reconstructed(problem, method, q, sigma, d, method.variables, method.reconstruction))
end

---@param problem Problem
---@param method Method
---@param q Vector
---@param sigma number
---@param d integer
---@param update Update or an empty table, for a flux that no stage uses
---@return Vector
function faces.flux(problem, method, q, sigma, d, update)
  local flux = method.stencil and faces.from_cells(problem, method, q, sigma, d, update.predicts)
    or from_sides(problem, method, q, sigma, d, update.corrections and update.corrections[d])
  return problem.equations.differ and method.is_linear and at_interfaces(problem, method, q, sigma, d, flux) or flux
end

return faces
