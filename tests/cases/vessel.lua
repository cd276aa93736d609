-- A sealed round vessel with a slanted plate across it. A blast on one side must not reach the other.
local dimension, geometry = param("dimension", 2), param("geometry", "cartesian")
local cells_thick, angle, blast = param("cells_thick", 0.3), param("angle", 0.35), param("blast", 50)
local half = cells_thick * 1.1 / 40

local function across(x, y, z) return (x - 0.11) * math.cos(angle) + (y + 0.4 * z) * math.sin(angle) end

return case {
  domain = { { -1.1, 1.1 }, { geometry == "cartesian" and -1.1 or 0, 1.1 }, dimension == 3 and { -1.1, 1.1 } or nil },
  cells = dimension == 3 and { 24, 22, 20 } or { 40, 36 },
  stretch = param("stretched", false) and { x = cluster { at = 0.3, ratio = 2 }, y = cluster { at = 0.5, ratio = 2 } }
    or nil,
  geometry = geometry,
  boundary = {
    x = "wall",
    y = { geometry == "cartesian" and "wall" or "axis", "wall" },
    z = dimension == 3 and "wall" or nil,
  },
  scheme = "igr_fast",
  solid = function(x, y, z) return math.min(1 - math.sqrt(x * x + y * y + z * z), math.abs(across(x, y, z)) - half) end,
  initial = function(x, y, z)
    local charge = blast * math.exp(-20 * ((x + 0.5) ^ 2 + (y - 0.2) ^ 2 + z * z))
    return { rho = 1, p = 1 + where(less(across(x, y, z), 0), charge, 0) }
  end,
  maxima = { beyond = function(flow) return where(less(0, across(flow.x, flow.y, flow.z)), flow.speed, 0) end },
  t_end = 0.6,
}
