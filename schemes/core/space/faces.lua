-- The numerical flux through a cell's high face: reconstruction, the two sides, and the flux function.
local compiler = require "compiler"
local schema = require "core.language.schema"
local states = require "core.physics.states"
local errors = compiler.errors
local inspect = compiler.inspect
local program = compiler.program
local symbols = compiler.symbols
local shift = symbols.shift
local faces = {}

local function memoized(make, scale, reader)
  return setmetatable({}, {
    __index = function(known, k)
      if k == "scale" and scale then return scale() end
      if not math.tointeger(k) or math.abs(k) > 15 then
        errors.fail(nil, "%s[k] for whole k from -15 to 15, not [%s]", reader or "a reconstruction reads v", k)
      end
      known[k] = make(math.tointeger(k))
      return known[k]
    end,
  })
end

---A reconstruction's value at the high face of cell 0.
---@param reconstruction function
---@param cell fun(k: integer): number
---@param scale fun(): number the size of the variable
---@return number
function faces.value(reconstruction, cell, scale) return states.number_from("a reconstruction", reconstruction, memoized(cell, scale)) end

---Whether the reconstruction is a sum of weighted cells.
---@param reconstruction function
---@return boolean
function faces.is_linear(reconstruction)
  return inspect.is_linear(faces.value(reconstruction, function(k) return shift(program.probe().values[1], 1, k) end, function() return 1 end))
end

-- `cells[k]` is a vector, k cells along from the one on the low side of the face.
local function reconstruct(reconstruction, cells, scale_of)
  local function side(first, step)
    return vector(#cells[0], function(c)
      return faces.value(reconstruction, function(k) return cells[first + step * k][c] end, function() return scale_of(c) end)
    end)
  end
  return side(0, 1), side(1, -1)
end

local function along(values, d) return memoized(function(k) return shift(values, d, k) end) end

---@class Side
---@field q Vector conserved variables
---@field f Vector the physical flux, Σ included
---@field push Vector f - un * q: the part that the flow does not simply carry
---@field un number the normal velocity
---@field sigma number
---@field direction integer
---@field equations Equations

---One side of a face: a complete state, and the keys of `Side`.
---@param equations Equations
---@param d integer
---@param sigma number
---@param q Vector? either this
---@param primitives table? or this
---@return Side
function faces.side(equations, d, sigma, q, primitives)
  primitives = primitives or equations.primitive(q)
  equations.floor(primitives)
  local side = states.complete(primitives)
  side.q = vector(q or equations.conserved(primitives))
  -- The flux of a constant 1 is the face velocity that matches the flux function, whichever that is.
  if equations.advected then side.q[#side.q + 1] = 1 end
  side.un = side.velocity[d]
  side.sigma = sigma
  side.direction = d
  side.equations = equations
  side.push = equations.push(side, side.q, d, sigma)
  side.f = side.un * side.q + side.push
  return errors.strict(side, "a side of a face")
end

local face_states = {}

function face_states.conserved(problem, q, d, reconstruction)
  local left, right = reconstruct(reconstruction, along(q, d), problem.units.conserved)
  return { left }, { right }
end

function face_states.primitive(problem, q, d, reconstruction)
  local names = problem.equations.primitives
  local state = problem.equations.primitive(q)
  local function named(values)
    local primitives = {}
    for n, name in ipairs(names) do primitives[name] = values[n] end
    return { nil, primitives }
  end
  local cells = along(vector(#names, function(n) return state[names[n]] end), d)
  local left, right = reconstruct(reconstruction, cells, problem.units.primitive)
  return named(left), named(right)
end

function face_states.characteristic(problem, q, d, reconstruction)
  local state = states.of(q)
  local waves = problem.equations.waves(state, shift(state, d, 1), d)
  local cells = memoized(function(k) return waves.split(shift(q, d, k)) end)
  local left, right = reconstruct(reconstruction, cells, function(k) return problem.units.characteristic(k, d) end)
  return { waves.join(left) }, { waves.join(right) }
end

local function sigma_states(problem, method, sigma, d, reconstruction)
  if not method.regularization or method.regularization.faces == "constant" then return sigma, shift(sigma, d, 1) end
  local left, right = reconstruct(reconstruction, along({ sigma }, d), problem.units.pressure)
  return left[1], right[1]
end

local function traced_flux(formula, count, ...)
  local arguments = { ... }
  return symbols.trace(function()
    local flux = formula(table.unpack(arguments))
    local valid = type(flux) == "table" and #flux == count
    for c = 1, valid and #flux or 0 do valid = valid and symbols.is_number(flux[c]) end
    if not valid then errors.fail(nil, "a flux must return a vector of %d numbers, like L.f, not %s", count, schema.show(flux)) end
    return vector(flux)
  end, errors.origin_of(formula))
end

---The scheme's flux between two sides.
---@param method Method
---@param left Side
---@param right Side
---@return Vector
function faces.between(method, left, right) return traced_flux(method.flux, #left.q, left, right) end

---The scheme's flux from the cells around the face.
---@param equations Equations
---@param method Method
---@param q Vector
---@param sigma number
---@param d integer
---@param predicts? boolean it serves only to find the next stage's input
---@return Vector
function faces.from_cells(equations, method, q, sigma, d, predicts)
  local cells = memoized(function(k) return faces.side(equations, d, shift(sigma, d, k), shift(q, d, k)) end, nil, "a stencil flux reads c")
  function cells.side(values, pressure) return faces.side(equations, d, pressure or 0, vector(#q, function(c) return values[c] end)) end
  cells.change = inspect.change
  cells.predicts = predicts or false
  return traced_flux(method.stencil, #cells[0].q, cells)
end

local function sides_of(problem, method, q, sigma, d, variables, reconstruction)
  local left, right = face_states[variables](problem, q, d, reconstruction)
  local sigma_left, sigma_right = sigma_states(problem, method, sigma, d, reconstruction)
  return faces.side(problem.equations, d, sigma_left, left[1], left[2]), faces.side(problem.equations, d, sigma_right, right[1], right[2])
end

-- A regularization smooths shocks, but nothing smooths a material interface. So near one, a linear scheme gives way
-- to limited primitives, which keep a light fluid positive, and to a flux that does not mix the two at the speed of sound.
local function at_interfaces(problem, method, q, sigma, d, flux)
  local state = problem.equations.primitive(q)
  local near = 0
  local crossed = where(problem.equations.differ(state, shift(state, d, 1)), 1, 0)
  for k = -2, 2 do near = math.max(near, shift(crossed, d, k)) end
  local cautious = problem.equations.interface_scheme
  return rarely(less(0, near), cautious.flux(sides_of(problem, method, q, sigma, d, "primitive", cautious.reconstruction)), flux)
end

---@param problem Problem
---@param method Method
---@param q Vector
---@param sigma number
---@param d integer
---@param predicts? boolean
---@return Vector
function faces.flux(problem, method, q, sigma, d, predicts)
  local flux = method.stencil and faces.from_cells(problem.equations, method, q, sigma, d, predicts)
    or faces.between(method, sides_of(problem, method, q, sigma, d, method.variables, method.reconstruction))
  return problem.equations.differ and method.is_linear and at_interfaces(problem, method, q, sigma, d, flux) or flux
end

return faces
