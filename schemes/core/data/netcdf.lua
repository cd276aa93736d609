-- The variables of a NetCDF or HDF5 file, each with the coordinates that its dimensions stand for.
local compiler = require "compiler"
local errors = compiler.errors
local files = compiler.data

local COORDINATES = { "x", "y", "z", "t" }
local MEANINGS = { x = "x", y = "y", z = "z", t = "t", time = "t" }

-- A T is a temperature, unless it names its own dimension.
local function meaning_of(name, shape)
  if #shape ~= 1 then return nil end
  local is_temperature = name == "T" and shape[1].name ~= "T"
  return MEANINGS[shape.axis:lower()] or not is_temperature and MEANINGS[name:lower()] or nil
end

-- For each of x, y, z and t, the variables that may hold it. One of that very name comes first.
local function find_coordinates(shapes)
  local found = { x = {}, y = {}, z = {}, t = {} }
  for _, name in ipairs(errors.names(shapes)) do
    local meaning = meaning_of(name, shapes[name])
    if meaning then table.insert(found[meaning], name == meaning and 1 or #found[meaning] + 1, name) end
  end
  return found
end

local function listed(list, of)
  return table.concat(vector(#list, function(n) return of(list[n]) end), ", ")
end

-- With no names for its dimensions, a dataset has all the coordinates, with x last.
local function by_position(file, name)
  local dimensions = {}
  for _, meaning in ipairs(COORDINATES) do
    local variable = file.coordinates[meaning][1]
    local length = variable and file.shapes[variable][1].length or 0
    if length > 0 then table.insert(dimensions, 1, { meaning = meaning, variable = variable, length = length }) end
  end
  local function length_of(dimension) return dimension.length end
  local found = listed(file.shapes[name], length_of)
  local wanted = listed(dimensions, length_of)
  if found == wanted then return dimensions end
  local message = "'%s' in %s has the shape (%s), but its coordinates ask for (%s), with x last"
  errors.fail(nil, message, name, file.path, found, wanted)
end

local function coordinate_along(file, dimension)
  for _, meaning in ipairs(COORDINATES) do
    for _, variable in ipairs(file.coordinates[meaning]) do
      if file.shapes[variable][1].name == dimension.name then return meaning, variable end
    end
  end
end

-- Each is a `length`, with its `meaning` and its coordinate `variable` if it is longer than 1.
local function dimensions_of(file, name)
  local shape = file.shapes[name]
  if shape[1] and shape[1].name == "" then return by_position(file, name) end
  local dimensions = {}
  local taken = {}
  for n, dimension in ipairs(shape) do
    local meaning, variable = coordinate_along(file, dimension)
    if dimension.length == 0 then errors.fail(nil, "'%s' in %s is empty", name, file.path) end
    if dimension.length > 1 and (not meaning or taken[meaning]) then
      local message = "'%s' in %s varies along '%s', which has no coordinate of its own; give that dimension a "
        .. "variable x, y, z or t, or one with the attribute axis"
      errors.fail(nil, message, name, file.path, dimension.name)
    end
    taken[meaning or ""] = true
    dimensions[n] = { meaning = meaning, variable = variable, length = dimension.length }
  end
  return dimensions
end

-- A coordinate that falls is turned round, and its axis then steps backward through the values.
local function read_axis(file, dimension, stride)
  local stored, complaint = files.numbers(file.path, dimension.variable)
  if not stored then errors.fail(nil, "'%s' in %s %s", dimension.variable, file.path, complaint) end
  local sign = stored[2] < stored[1] and -1 or 1
  for n = 2, #stored do
    if sign * (stored[n] - stored[n - 1]) <= 0 then
      local message = "the coordinate '%s' in %s must rise or fall throughout, but its value number %d does not"
      errors.fail(nil, message, dimension.variable, file.path, n)
    end
  end
  local values = vector(#stored, function(n) return stored[sign > 0 and n or #stored + 1 - n] end)
  return { name = dimension.meaning, values = values, stride = sign * stride, stored = stored }
end

local function describe_place(axes, place)
  local function text_of(axis)
    return ("%s = %g"):format(axis.name, axis.stored[place // math.abs(axis.stride) % #axis.stored + 1])
  end
  return place and #axes > 0 and ", at " .. listed(axes, text_of) or ""
end

local function keep(file, name)
  local dimensions = dimensions_of(file, name)
  local by_meaning = {}
  local stride = 1
  for n = #dimensions, 1, -1 do
    if dimensions[n].length > 1 then by_meaning[dimensions[n].meaning] = read_axis(file, dimensions[n], stride) end
    stride = stride * dimensions[n].length
  end
  local axes = {}
  local first = 0
  for _, meaning in ipairs(COORDINATES) do
    local axis = by_meaning[meaning]
    axes[#axes + 1] = axis
    if axis and axis.stride < 0 then first = first - axis.stride * (#axis.values - 1) end
  end
  local start, hash, place = files.keep_dataset(file.path, name)
  if not start then errors.fail(nil, "'%s' in %s %s%s", name, file.path, hash, describe_place(axes, place)) end
  return { axes = axes, start = start + first, hash = hash }
end

---@param path string
---@return DataFile
return function(path)
  local shapes, cause = files.shapes(path)
  if not shapes then errors.fail(nil, "cannot read %s: %s", path, cause) end
  local file = { path = path, shapes = shapes, coordinates = find_coordinates(shapes) }
  local all = errors.names(shapes)
  local names = {}
  for _, name in ipairs(all) do
    if not meaning_of(name, shapes[name]) or not name:find("^[xyzt]$") then table.insert(names, name) end
  end
  local coordinates = file.coordinates
  if not (coordinates.x[1] or coordinates.y[1] or coordinates.z[1] or coordinates.t[1]) then
    local held = #all > 0 and table.concat(all, ", ") or "nothing, or is truncated"
    errors.fail(nil, "%s has no 1D dataset x, y, z or t for its coordinates; it holds %s", path, held)
  end
  return { names = names, keep = function(name) return keep(file, name) end }
end
