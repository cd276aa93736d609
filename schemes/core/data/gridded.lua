-- `data`: the columns of a table, or the variables of a NetCDF or HDF5 file, as functions of position.
local compiler = require "compiler"
local from_netcdf = require "core.data.netcdf"
local from_table = require "core.data.tables"

local errors = compiler.errors
local files = compiler.data
local gridded = {}

---@class DataFile
---@field names string[] of what it holds
---@field keep fun(name: string): Gridded adds those values to the program's data

---@class Gridded
---@field axes { name: string, values: number[], stride: integer }[] rising coordinates, in the order x, y, z, t
---@field start integer the place among the program's data of the value at the lowest coordinates
---@field hash string

---A hash of the numbers that were taken from each file and column.
---@type table<string, string>
gridded.hashes = {}

---While this is a list, a point outside the data gives NaN and is noted here. Otherwise it gets the nearest value.
---@type { is_outside: Condition, point: table<string, number>, text: string }[]?
gridded.lookups = nil

-- The interval that holds the coordinate, by bisection, and how far along it that lies.
local function locate(axis, coordinate)
  axis.start = axis.start or files.keep(axis.values)
  local last = #axis.values - 2
  local index = 0
  for power = math.floor(math.log(math.max(last, 1), 2) + 0.5), 0, -1 do
    local further = math.min(index + 2 ^ power, last)
    index = where(less_equal(files.lookup(axis.start + further), coordinate), further, index)
  end
  local low = files.lookup(axis.start + index)
  return index, math.min(math.max((coordinate - low) / (files.lookup(axis.start + index + 1) - low), 0), 1)
end

local function interpolate(axes, point, start, count)
  if count == 0 then return files.lookup(start) end
  local stride = axes[count].stride
  local index, share = locate(axes[count], point[axes[count].name])
  local low = interpolate(axes, point, start + stride * index, count - 1)
  return (1 - share) * low + share * interpolate(axes, point, start + stride * (index + 1), count - 1)
end

-- Data at the centres of cells reach half a cell further, and a little more if the cells grow.
local function note_lookup(source, point, value)
  local is_outside = less(1, 0)
  local spans = {}
  for n, axis in ipairs(source.axes) do
    local values = axis.values
    local coordinate = point[axis.name]
    local low = values[1] - 0.6 * (values[2] - values[1])
    local high = values[#values] + 0.6 * (values[#values] - values[#values - 1])
    is_outside = is_outside | less(coordinate, low) | less(high, coordinate)
    spans[n] = ("%s from %g to %g"):format(axis.name, values[1], values[#values])
  end
  local text = ("%s, which holds %s"):format(source.path, table.concat(spans, " and "))
  table.insert(gridded.lookups, { is_outside = is_outside, point = point, text = text })
  return where(is_outside, 0 / 0, value)
end

-- As (x, y, z, t); or just the file's own coordinates, in that order.
local function point_of(source, name, ...)
  local point = {}
  for n, axis in ipairs(source.axes) do
    local place = select("#", ...) == #source.axes and n or ("xyzt"):find(axis.name)
    point[axis.name] = select(place, ...)
    if not compiler.symbols.is_number(point[axis.name]) then
      errors.fail(
        nil,
        "'%s' in %s depends on %s, so call it with (x, y, z%s)",
        name,
        source.path,
        axis.name,
        axis.name == "t" and ", t" or ""
      )
    end
  end
  return point
end

local function function_of(file, path, name)
  local source = file.keep(name)
  source.path = path
  gridded.hashes[("'%s' of %s"):format(name, path:match("[^/]*$"))] = source.hash
  return function(...)
    local point = point_of(source, name, ...)
    local value = interpolate(source.axes, point, source.start, #source.axes)
    if not compiler.inspect.is_open(value) and not compiler.inspect.is_open(point) then
      local lookups = gridded.lookups
      gridded.lookups = {}
      local number = compiler.params.known(note_lookup(source, point, value))
      local lookup = gridded.lookups[1]
      gridded.lookups = lookups
      if number == number then return number end
      errors.fail(nil, "the point (%s) is outside %s", table.concat({ ... }, ", "), lookup.text)
    end
    return gridded.lookups and note_lookup(source, point, value) or value
  end
end

-- The name itself, or else the only one that differs from it just in its capitals.
local function spelling_of(names, name)
  local alike = {}
  for _, known in ipairs(names) do
    if known == name then return name end
    if known:lower() == tostring(name):lower() then table.insert(alike, known) end
  end
  return #alike == 1 and alike[1] or nil
end

local READERS = {}
for endings, read in pairs { ["csv tsv txt dat"] = from_table, ["h5 hdf5 nc nc4 cdf"] = from_netcdf } do
  for ending in endings:gmatch("%S+") do
    READERS[ending] = read
  end
end

---@param path string relative to the file that names it
---@return table<string, fun(x: number, y: number, z: number, t: number): number>
function gridded.data(path)
  local ending = type(path) == "string" and path:lower():match("%.(%w+)$")
  local read = READERS[ending or ""]
  if not read then errors.fail(nil, "data takes the path of a .csv, .txt, .nc or .h5 file") end
  path = path:find("^/") and path or (errors.here().file:match("^(.*/)") or "") .. path
  local file = read(path)
  return setmetatable({}, {
    __index = function(functions, name)
      local found = spelling_of(file.names, name)
      if found then functions[name] = function_of(file, path, found) end
      if rawget(functions, name) then return functions[name] end
      local hint = errors.suggest(name, file.names):match("^; did.*") or ""
      errors.fail(nil, "%s has no '%s'%s (it holds %s)", path, name, hint, table.concat(file.names, ", "))
    end,
  })
end

return gridded
