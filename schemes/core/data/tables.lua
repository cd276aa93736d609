-- The rows of a table, put in the order of the grid that their coordinates make.
local compiler = require "compiler"
local csv = require "core.data.csv"

local errors = compiler.errors
local files = compiler.data

-- The distinct values of a column in rising order, and the rank of each from 0.
local function sorted_values(column)
  local ranks = {}
  local values = {}
  for _, value in ipairs(column) do
    if not ranks[value] then values[#values + 1] = value end
    ranks[value] = true
  end
  table.sort(values)
  for n, value in ipairs(values) do
    ranks[value] = n - 1
  end
  return values, ranks
end

-- Returns the axes, each row's place on the grid, and the count of places.
local function place_rows(sheet)
  local axes = {}
  local places = vector(#sheet.lines, function() return 1 end)
  local count = 1
  for _, name in ipairs { "x", "y", "z", "t" } do
    local column = sheet.places[name] and csv.column(sheet, name) or {}
    local values, ranks = sorted_values(column)
    for row, value in ipairs(column) do
      places[row] = places[row] + count * ranks[value]
    end
    if #values > 1 then table.insert(axes, { name = name, values = values, stride = count }) end
    count = count * math.max(#values, 1)
  end
  return axes, places, count
end

local function rows_by_place(sheet, axes, places, count)
  local rows = {}
  local function origin_of(row) return { file = sheet.path, line = sheet.lines[row] } end
  for row, place in ipairs(places) do
    local earlier = rows[place]
    if earlier then errors.fail(origin_of(row), "this point is already given in line %d", sheet.lines[earlier]) end
    rows[place] = row
  end
  if #places < count then
    local names = table.concat(vector(#axes, function(n) return axes[n].name end), ", ")
    local message = "the %d rows are not a whole grid: the values of their coordinates %s combine to %d points"
    errors.fail(origin_of(1), message, #places, names, count)
  end
  return rows
end

---@param path string
---@return DataFile
return function(path)
  local text, cause = files.text(path)
  if not text then errors.fail(nil, "cannot read %s: %s", path, cause) end
  local sheet = csv.read(text, path)
  local axes, places, count = place_rows(sheet)
  local rows = rows_by_place(sheet, axes, places, count)
  local file = { names = {} }
  for _, name in ipairs(sheet.names) do
    if not name:find("^[xyzt]?$") then table.insert(file.names, name) end
  end
  function file.keep(name)
    local values = csv.column(sheet, name)
    local start, hash = files.keep(vector(count, function(place) return values[rows[place]] end))
    return { axes = axes, start = start, hash = hash }
  end
  return file
end
