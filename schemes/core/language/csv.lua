-- Reads a table of numbers as people save it: with commas, semicolons, tabs or spaces, decimal commas, titles and blank
-- rows.
local errors = require("compiler").errors

local csv = {}

local COORDINATES = { x = true, y = true, z = true, t = true }

local function trimmed(text) return text:match("^%s*(.-)%s*$") end

local function split(line, delimiter)
  local cells = {}
  if delimiter == " " then line = trimmed(line):gsub("%s+([%(%[])", "%1"):gsub("%s+", " ") end
  -- A delimiter within quotes stands aside until the line is cut.
  line = line:gsub('"([^"]*)"', function(inside) return (inside:gsub(delimiter, "\1")) end)
  for cell in (line .. delimiter):gmatch("(.-)" .. delimiter) do
    cells[#cells + 1] = trimmed(cell:gsub("\1", delimiter))
  end
  while cells[#cells] == "" do
    cells[#cells] = nil
  end
  return cells
end

-- Without a unit in brackets.
local function name_of(heading)
  local name = trimmed(heading:gsub("%b()%s*$", ""):gsub("%b[]%s*$", ""))
  return name ~= "T" and COORDINATES[name:lower()] and name:lower() or name
end

local function number_of(cell)
  local value = tonumber(cell) or tonumber((cell:gsub("−", "-"):gsub("^([^.,]*),([^.,]*)$", "%1.%2")))
  return value and math.abs(value) < math.huge and value + 0.0 or nil
end

local function as_header(line)
  for _, delimiter in ipairs { "\t", ";", ",", " " } do
    local names = split(line:gsub("^%s*#", ""), delimiter)
    local has_coordinate = false
    for n, heading in ipairs(names) do
      names[n] = name_of(heading)
      has_coordinate = has_coordinate or COORDINATES[names[n]]
    end
    if has_coordinate and #names > 1 then return names, delimiter end
  end
end

local function has_number(cells)
  for _, cell in ipairs(cells) do
    if number_of(cell) then return true end
  end
end

local function add_row(sheet, cells, origin)
  if #cells > #sheet.names then
    errors.fail(
      origin,
      "this row has %d cells, but the header names %d; with decimal commas, separate the cells by semicolons",
      #cells,
      #sheet.names
    )
  end
  table.insert(sheet.lines, origin.line)
  for n, name in ipairs(sheet.names) do
    local value = number_of(cells[n] or "")
    sheet.columns[name][#sheet.lines] = value or 0
    if not value and not sheet.faults[name] then
      local complaint = "the column '%s' holds '%s', which is not a number"
      if (cells[n] or "") == "" then complaint = "the column '%s' is empty here" end
      sheet.faults[name] = { origin, complaint, name, cells[n] }
    end
  end
end

local function new_sheet(names, delimiter, origin)
  local sheet = { names = names, delimiter = delimiter, columns = {}, faults = {}, lines = {} }
  for _, name in ipairs(names) do
    if sheet.columns[name] and name ~= "" then errors.fail(origin, "two columns are named '%s'", name) end
    sheet.columns[name] = {}
  end
  return sheet
end

---@class Sheet
---@field names string[]
---@field columns table<string, number[]>
---@field faults table<string, table> for a column that is not all numbers, the arguments of `errors.fail`
---@field lines integer[] of the rows

---The header is the last line before the numbers that names a coordinate.
---@param text string
---@param path string
---@return Sheet
function csv.read(text, path)
  local sheet
  local line_number = 0
  for line in (text .. "\n"):gmatch("(.-)\n") do
    line_number = line_number + 1
    local origin = { file = path, line = line_number }
    local is_started = sheet and #sheet.lines > 0
    local names = nil
    local delimiter = nil
    if not is_started then
      names, delimiter = as_header(line)
    end
    local cells = sheet and not names and not line:find("^%s*#") and split(line, sheet.delimiter) or {}
    if names then sheet = new_sheet(names, delimiter, origin) end
    if is_started and #cells > 0 or has_number(cells) then add_row(sheet, cells, origin) end
  end
  if not sheet then
    errors.fail(
      { file = path, line = 1 },
      "no line names the columns; a header needs x, y, z or t, and the names of the values"
    )
  end
  if #sheet.lines == 0 then
    errors.fail({ file = path, line = line_number - 1 }, "there are no rows of numbers below the header")
  end
  return sheet
end

return csv
