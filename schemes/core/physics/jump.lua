-- `jump` and `spacing`: data that are sharp or smooth on the grid, as the scheme needs them.
local compiler = require "compiler"
local schema = require "core.language.schema"
local states = require "core.physics.states"
local errors = compiler.errors
local inspect = compiler.inspect
local symbols = compiler.symbols
local jump = {}

-- States whose shares of the volume differ by less are of one material.
local ONE_MATERIAL = 0.01

local cells = 0
local used = false

---@param width integer of a jump that gives none, in cells; 0 keeps it sharp
function jump.set_width(width) cells = width end

---That width, if any jump has been smoothed over it; or else 0.
---@return number
function jump.width_used() return used and cells or 0 end

---`a` where `distance` is negative and `b` elsewhere; smoothed over `width`, or for a regularized scheme within one material.
---@generic T: table|number
---@param distance number
---@param a T
---@param b T
---@param width? number a length; 0 keeps the jump sharp for every scheme
---@return T
function jump.between(distance, a, b, width)
  local equations = states.setup().equations
  local grid = states.setup().grid
  if not symbols.is_number(distance) then errors.fail(nil, "jump takes a distance first, not %s", schema.show(distance)) end
  if width ~= nil then
    width = schema.nonnegative.accept(width) or errors.fail(nil, "the width of a jump must be a number, at least 0, not %s", schema.show(width))
  end
  local plain = symbols.is_number(a) and symbols.is_number(b)
  if not plain then a, b = states.read(a), states.read(b) end
  local function sharp() return where(less(distance, 0), a, b) end
  if (width or cells) == 0 then return sharp() end
  local sign = math.tanh(distance / (width or cells * grid.delta))
  local function mix(low, high) return (1 - sign) / 2 * low + (1 + sign) / 2 * high end
  local mixed = plain and mix(a, b) or equations.primitive(mix(equations.conserved(a), equations.conserved(b)))
  if width then return mixed end
  -- A layer of mixture between two materials would be a third, with a speed of sound of its own.
  local parted = not plain and equations.share and less(ONE_MATERIAL, math.abs(equations.share(a) - equations.share(b)))
  if parted and not inspect.varies(parted) then parted = symbols.truth(parted) end
  used = used or parted ~= true
  return parted and where(parted, sharp(), mixed) or mixed
end

---The largest cell size Δ, for data whose width should follow the grid.
---@return number
function jump.spacing() return states.setup().grid.delta end

return jump
