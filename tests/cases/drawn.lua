-- A lopsided blast with whatever features the params ask for, in any units, mirrored along x, or with x and y swapped.
local dimension, geometry = param("dimension", 2), param("geometry", "cartesian")
local length, density, speed = param("length", 1.0), param("density", 1.0), param("speed", 1.0)
local sign, strength = param("sign", 1.0), param("strength", 1.0)
local order = param("swapped", false) and { 2, 1, 3 } or { 1, 2, 3 }
local AXES = { "x", "y", "z" }
local VELOCITIES = { "u", "v", "w" }

local still = { rho = density, p = density * speed ^ 2 }
local BOUNDARIES = { farfield = farfield(still), outlet = outlet { p = still.p } }

-- In the units and directions of the plain flow.
local function plain(...)
  local position = { ... }
  return sign * position[order[1]] / length, (position[order[2]] or 0) / length, (position[3] or 0) / length
end

local function square_distance(center, ...)
  local point = { plain(...) }
  local square = 0
  for d = 1, dimension do
    square = square + (point[d] - center[d]) ^ 2
  end
  return square
end

local function initial(...)
  local bump = strength * math.exp(-square_distance({ 0.31, 0.42, -0.1 }, ...) / 0.09)
  local state = { rho = density * (1 + bump), p = still.p * (1 + 4 * bump) }
  state[VELOCITIES[order[1]]] = sign * speed * bump / 2
  return state
end

local function pebble(...) return math.sqrt(square_distance({ -0.23, 0.17, 0.05 }, ...)) - 0.37 end

local keys = { domain = {}, cells = {}, boundary = {}, stretch = {}, geometry = geometry, initial = initial, steps = 8 }
for d = 1, dimension do
  local is_radius = geometry ~= "cartesian" and d == dimension
  local name = param("boundary" .. d, "wall")
  local boundary = BOUNDARIES[name] or name
  keys.domain[order[d]] = { is_radius and 0 or -length, length }
  keys.cells[order[d]] = ({ 17, 14, 9 })[d]
  keys.boundary[AXES[order[d]]] = is_radius and { "axis", boundary } or boundary
end
if param("stretched", false) then keys.stretch[AXES[order[1]]] = cluster { at = 0, ratio = 1.8 } end
if param("body", false) then keys.solid = pebble end
if param("viscous", false) then keys.gas = { mu = 0.01 * density * speed * length, prandtl = 0.7 } end
return case(keys)
