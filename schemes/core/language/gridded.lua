-- `data`: the columns of a CSV file, or the datasets of an HDF5 file, as functions of position.
local compiler = require "compiler"
local csv = require "core.language.csv"

local errors = compiler.errors
local files = compiler.data
local gridded = {}

local COORDINATES = { "x", "y", "z", "t" }

---A hash of the numbers that were taken from each file and column.
---@type table<string, string>
gridded.hashes = {}

---While this is a list, a point outside the data gives NaN and is noted here. Otherwise it gets the nearest value.
---@type { is_outside: Condition, point: table<string, number>, text: string }[]?
gridded.lookups = nil

-- A source is `axes`, each a coordinate's `name` and rising `values`, the first one fastest; the `names` of its values;
-- and `keep(name)`, which returns where they start among the program's data, and their hash.
local function sorted_values(column)
  local seen = {}
  local values = {}
  for _, value in ipairs(column) do
    if not seen[value] then values[#values + 1] = value end
    seen[value] = true
  end
  table.sort(values)
  for n, value in ipairs(values) do
    seen[value] = n - 1
  end
  return values, seen
end

local function from_csv(path)
  local text, cause = files.text(path)
  if not text then errors.fail(nil, "cannot read %s: %s", path, cause) end
  local sheet = csv.read(text, path)
  local source = { axes = {}, names = {} }
  local places = vector(#sheet.lines, function() return 1 end)
  local count = 1
  local function column(name)
    if sheet.faults[name] then errors.fail(table.unpack(sheet.faults[name])) end
    return sheet.columns[name]
  end
  for _, name in ipairs(COORDINATES) do
    local values, ranks = sorted_values(sheet.columns[name] and column(name) or { 0 })
    for row, value in ipairs(sheet.columns[name] or {}) do
      places[row] = places[row] + count * ranks[value]
    end
    if #values > 1 then table.insert(source.axes, { name = name, values = values }) end
    count = count * #values
  end
  local rows = {}
  for row, place in ipairs(places) do
    if rows[place] then
      errors.fail(
        { file = path, line = sheet.lines[row] },
        "this point is already given in line %d",
        sheet.lines[rows[place]]
      )
    end
    rows[place] = row
  end
  if #places < count then
    errors.fail(
      { file = path, line = sheet.lines[1] },
      "the %d rows are not a whole grid: their coordinates' values combine to %d points",
      #places,
      count
    )
  end
  for _, name in ipairs(sheet.names) do
    source.names[#source.names + 1] = not name:find("^[xyzt]?$") and name or nil
  end
  function source.keep(name)
    local values = column(name)
    return files.keep(vector(count, function(place) return values[rows[place]] end))
  end
  return source
end

local function from_hdf(path)
  local shapes, cause = files.shapes(path)
  if not shapes then errors.fail(nil, "cannot read %s: %s", path, cause) end
  local source = { axes = {}, names = {} }
  local lengths = {}
  for _, name in ipairs(COORDINATES) do
    local values = shapes[name] and #shapes[name] == 1 and files.numbers(path, name) or {}
    for n = 2, #values do
      local rises = values[n] > values[n - 1]
      if not rises then
        errors.fail(nil, "the coordinate '%s' in %s must rise, but its value number %d does not", name, path, n)
      end
    end
    if #values > 0 then table.insert(lengths, 1, #values) end
    if #values > 1 then table.insert(source.axes, { name = name, values = values }) end
  end
  if #lengths == 0 then
    errors.fail(
      nil,
      "%s has no 1D dataset x, y, z or t for its coordinates; it holds %s",
      path,
      table.concat(errors.names(shapes), ", ")
    )
  end
  for _, name in ipairs(errors.names(shapes)) do
    source.names[#source.names + 1] = not name:find("^[xyzt]$") and name or nil
  end
  function source.keep(name)
    local found = table.concat(shapes[name], ", ")
    local wanted = table.concat(lengths, ", ")
    if found ~= wanted then
      errors.fail(
        nil,
        "'%s' in %s has the shape (%s), but its coordinates ask for (%s), with x last",
        name,
        path,
        found,
        wanted
      )
    end
    local start, hash = files.keep_dataset(path, name)
    return start or errors.fail(nil, "'%s' in %s %s", name, path, hash), hash
  end
  return source
end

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
  local stride = 1
  for n = 1, count - 1 do
    stride = stride * #axes[n].values
  end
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

local function function_of(source, name)
  local start, hash = source.keep(name)
  gridded.hashes[("'%s' of %s"):format(name, source.path:match("[^/]*$"))] = hash
  return function(...)
    local point = point_of(source, name, ...)
    local value = interpolate(source.axes, point, start, #source.axes)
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

local READERS = { csv = from_csv, tsv = from_csv, txt = from_csv, dat = from_csv }
READERS.h5 = from_hdf
READERS.hdf5 = from_hdf
READERS.nc = from_hdf

---@param path string relative to the file that names it
---@return table<string, fun(x: number, y: number, z: number, t: number): number>
function gridded.data(path)
  local ending = type(path) == "string" and path:lower():match("%.(%w+)$")
  local read = READERS[ending or ""]
  if not read then errors.fail(nil, "data takes the path of a .csv or .h5 file") end
  path = path:find("^/") and path or (errors.here().file:match("^(.*/)") or "") .. path
  local source = read(path)
  source.path = path
  return setmetatable({}, {
    __index = function(functions, name)
      local found = spelling_of(source.names, name)
      if found then functions[name] = function_of(source, found) end
      if rawget(functions, name) then return functions[name] end
      local hint = errors.suggest(name, source.names):match("^; did.*") or ""
      errors.fail(nil, "%s has no '%s'%s (it holds %s)", path, name, hint, table.concat(source.names, ", "))
    end,
  })
end

return gridded
