-- `noise`: a hash of the position, in whole numbers that a double holds exactly, so every back end agrees on it.
local compiler = require "compiler"
local states = require "core.physics.states"

-- A prime below 2^26 that is 2 more than a multiple of 3, so that cubing only shuffles its residues.
local PRIME = 67108859
-- Positions are counted in this many parts of a mean spacing, from a point that no centre of a cell falls on.
local PARTS = 4096
local OFFSET = 0.381966

local function cube(value) return value * value % PRIME * value % PRIME end

local function stir(hash, count) return cube(cube((hash + count % PRIME + 20170419) % PRIME) + 7) end

---Uniform in [-1, 1], and independent from cell to cell and from seed to seed.
---@param x number
---@param y? number
---@param z? number
---@param seed? number
---@return number
return function(x, y, z, seed)
  local position = { x, y or 0, z or 0, seed or 0 }
  local grid = states.setup().grid
  for n = 1, 4 do
    if not compiler.symbols.is_number(position[n]) then
      compiler.errors.fail(nil, "noise takes the numbers x, y, z and a seed")
    end
    -- A cut cell takes formulas at its centroid, which depends on the precision. Its noise is the whole cell's.
    if grid.cut then position[n] = compiler.inspect.without(position[n], grid.cut.places) end
  end
  local hash = stir(0, math.floor(position[4] * PARTS + OFFSET))
  for d = 1, 3 do
    local axis = grid.along[d]
    hash = stir(hash, math.floor((axis and (position[d] - axis.low) / axis.step or position[d]) * PARTS + OFFSET))
  end
  return (2 * hash + 1) / PRIME - 1
end
