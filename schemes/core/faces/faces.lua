-- The numerical flux through a cell's high face: from its two sides, or from the cells around it.
local compiler = require "compiler"
local cells_of = require "core.faces.cells"
local sides = require "core.faces.sides"

local shift = compiler.symbols.shift
local faces = { side = sides.of, value = sides.value, gain = sides.gain }

---The flow that a scheme works on, as seen from the current cell. Shifted, its values are those of the neighbours.
---@class Solution
---@field problem Problem
---@field method Method
---@field q Vector the conserved variables
---@field sigma number

---The current cell's high face along one direction, in that flow.
---@class Face: Solution
---@field direction integer

---@param solution Solution
---@param d integer
---@return Face
function faces.at(solution, d)
  return { problem = solution.problem, method = solution.method, q = solution.q, sigma = solution.sigma, direction = d }
end

---Whether the reconstruction is a sum of weighted cells.
---@param reconstruction function
---@return boolean
function faces.is_linear(reconstruction)
  local probe = compiler.program.probe().values[1]
  local function cell(k) return shift(probe, 1, k) end
  return compiler.inspect.is_linear(faces.value(reconstruction, cell, function() return 1 end))
end

---The scheme's flux between two sides.
---@param method Method
---@param left Side
---@param right Side
---@return Vector
function faces.between(method, left, right) return sides.traced_flux(method.flux, #left.q, left, right) end

---The scheme's flux from the cells around the face.
---@param face Face
---@param stage? Stage
---@return Vector
function faces.from_cells(face, stage)
  local method = face.method
  local cells = cells_of(face, stage)
  if not method.takes_sides then return sides.traced_flux(method.stencil, #cells[0].q, cells) end
  return sides.traced_flux(method.stencil, #cells[0].q, cells, cells.sides(method.reconstruction, method.variables))
end

-- A regularization smooths shocks, but nothing smooths a material interface. So near one, a linear scheme gives way to
-- limited primitives, which keep a light fluid positive, and to a flux that does not mix the two at the speed of sound.
local function at_interfaces(face, flux)
  local equations = face.problem.equations
  local d = face.direction
  local state = equations.primitive(face.q)
  local near = 0
  local crossed = where(equations.differ(state, shift(state, d, 1)), 1, 0)
  for k = -2, 2 do
    near = math.max(near, shift(crossed, d, k))
  end
  local cautious = equations.interface_scheme
  return rarely(less(0, near), cautious.flux(sides.reconstructed(face, "primitive", cautious.reconstruction)), flux)
end

-- A compact reconstruction is its explicit stencil, on a flow that its line solves have corrected.
local function corrected(face, correction)
  local result = faces.at(face, face.direction)
  local regularization = face.method.regularization
  result.q = vector(#face.q, function(c) return face.q[c] + correction[c] end)
  if regularization and regularization.faces ~= "constant" then result.sigma = face.sigma + correction[#face.q + 1] end
  return result
end

local function from_sides(face, corrections)
  local method = face.method
  if corrections then face = corrected(face, corrections[face.direction]) end
  return faces.between(method, sides.reconstructed(face, method.variables, method.reconstruction))
end

---@param face Face
---@param update Update or an empty table, for a flux that no stage uses
---@return Vector
function faces.flux(face, update)
  local flux = face.method.stencil and faces.from_cells(face, update.stage) or from_sides(face, update.corrections)
  if face.problem.equations.differ and face.method.is_linear then return at_interfaces(face, flux) end
  return flux
end

return faces
