-- The numerical flux through a cell's high face: reconstruction, the two sides, and the flux function.
local compiler = require "compiler"
local schema, states = require "core.schema", require "core.states"
local errors, symbols = compiler.errors, compiler.symbols
local shift = symbols.shift
local faces = {}

local function memoized(make)
  return setmetatable({}, {
    __index = function(known, k)
      if not math.tointeger(k) or math.abs(k) > 15 then
        errors.fail(nil, "a reconstruction reads v[k] for whole k from -15 to 15, not v[%s]", k)
      end
      known[k] = make(math.tointeger(k))
      return known[k]
    end,
  })
end

-- `cells[k]` is a vector, k cells along from the one on the low side of the face.
local function reconstruct(setup, cells)
  local function side(first, step)
    return vector(#cells[0], function(c)
      local stencil = memoized(function(k) return cells[first + step * k][c] end)
      return states.number_from("a reconstruction", setup.reconstruction, stencil)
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
---@param setup Setup
---@param d integer
---@param sigma number
---@param q Vector? either this
---@param primitives table? or this
---@return Side
function faces.side(setup, d, sigma, q, primitives)
  local equations = setup.equations
  primitives = primitives or equations.primitive(q)
  equations.floor(primitives)
  local side = states.complete(primitives)
  side.q = vector(q or equations.conserved(primitives))
  -- The flux of a constant 1 is the face velocity that matches the flux function, whichever that is.
  if equations.advected then side.q[#side.q + 1] = 1 end
  side.un, side.sigma, side.direction, side.equations = side.velocity[d], sigma, d, equations
  side.push = equations.push(side, side.q, d, sigma)
  side.f = side.un * side.q + side.push
  return errors.strict(side, "a side of a face")
end

local face_states = {}

function face_states.conserved(setup, q, d)
  local left, right = reconstruct(setup, along(q, d))
  return { left }, { right }
end

function face_states.primitive(setup, q, d)
  local names, state = setup.equations.primitives, setup.equations.primitive(q)
  local function named(values)
    local primitives = {}
    for n, name in ipairs(names) do primitives[name] = values[n] end
    return { nil, primitives }
  end
  local left, right = reconstruct(setup, along(vector(#names, function(n) return state[names[n]] end), d))
  return named(left), named(right)
end

function face_states.characteristic(setup, q, d)
  local state = states.of(q)
  local waves = setup.equations.waves(state, shift(state, d, 1), d)
  local left, right = reconstruct(setup, memoized(function(k) return waves.split(shift(q, d, k)) end))
  return { waves.join(left) }, { waves.join(right) }
end

---@param setup Setup
---@param q Vector
---@param sigma number
---@param d integer
---@return Vector
function faces.flux(setup, q, sigma, d)
  local left, right = face_states[setup.variables](setup, q, d)
  local sigma_left, sigma_right = { sigma }, { shift(sigma, d, 1) }
  if setup.regularization and setup.regularization.faces ~= "constant" then
    sigma_left, sigma_right = reconstruct(setup, along({ sigma }, d))
  end
  left, right = faces.side(setup, d, sigma_left[1], left[1], left[2]), faces.side(setup, d, sigma_right[1], right[1], right[2])
  return symbols.trace(function()
    local flux = setup.flux(left, right)
    local valid = type(flux) == "table" and #flux == #left.q
    for c = 1, valid and #flux or 0 do valid = valid and symbols.is_number(flux[c]) end
    if not valid then errors.fail(nil, "a flux must return a vector of %d numbers, like L.f, not %s", #left.q, schema.show(flux)) end
    return vector(flux)
  end, errors.origin_of(setup.flux))
end

return faces
