-- A closed outline from a file of points: an airfoil in Selig's or Lednicer's format, or any table with x and y.
local compiler = require "compiler"
local csv = require "core.data.csv"

local errors = compiler.errors
local outlines = {}

-- Points that are nearer than this share of the outline's size are one.
local SAME_POINT = 1e-9
-- An outline of more points is not searched for crossings, which would take long.
local MOST_SEARCHED = 2000

local function read_points(path)
  local text, cause = compiler.data.text(path)
  if not text then errors.fail(nil, "cannot read %s: %s", path, cause) end
  if not text:find("%S") then errors.fail(nil, "%s is empty", path) end
  local sheet = csv.read(text, path, { "x", "y" })
  local x, y = csv.column(sheet, "x"), csv.column(sheet, "y")
  return vector(#x, function(n) return { x[n], y[n], origin = { file = path, line = sheet.lines[n] } } end)
end

local function distance(a, b) return math.sqrt((a[1] - b[1]) ^ 2 + (a[2] - b[2]) ^ 2) end

-- Lednicer's first row counts the points of the two sides, and the airfoil after it has a chord of 1.
local function is_count(points)
  local upper, lower = table.unpack(points[1])
  local is_whole = upper % 1 == 0 and lower % 1 == 0 and upper > 2 and lower > 2
  for n = 2, #points do
    if math.abs(points[n][1]) > 1.1 or math.abs(points[n][2]) > 1 then return false end
  end
  return is_whole
end

-- Returns where the second side starts, if both run from the leading edge.
local function second_side(points)
  if is_count(points) then
    local counts = table.remove(points, 1)
    if counts[1] + counts[2] == #points then return math.tointeger(counts[1]) + 1 end
    local message = "these counts promise %d points, but %d follow; is the file cut short?"
    errors.fail(counts.origin, message, counts[1] + counts[2], #points)
  end
  for n = 4, #points - 2 do
    local starts_again = distance(points[n], points[1]) == 0
    local ends_alike = distance(points[#points], points[n - 1]) < distance(points[1], points[n - 1]) / 4
    if starts_again and ends_alike then return n end
  end
end

local function in_order_around(points)
  local second = second_side(points)
  if not second then return points end
  return vector(#points, function(n) return n < second and points[second - n] or points[n] end)
end

local function size_of(points)
  local size = 0
  for _, point in ipairs(points) do
    size = math.max(size, distance(point, points[1]))
  end
  return size
end

local function without_repeats(points)
  local least = SAME_POINT * size_of(points)
  local kept = {}
  for n, point in ipairs(points) do
    if distance(point, points[n % #points + 1]) > least then table.insert(kept, point) end
  end
  return kept
end

local function turn(a, b, c) return (b[1] - a[1]) * (c[2] - a[2]) - (b[2] - a[2]) * (c[1] - a[1]) end

-- A trailing edge may cross itself by the rounding of its digits, which does no harm.
local function check_crossings(points)
  local slight = (1e-4 * size_of(points)) ^ 2
  local function straddles(a, b, c, d)
    local first, second = turn(a, b, c), turn(a, b, d)
    return first * second < 0 and first ^ 2 > slight * distance(a, b) ^ 2 and second ^ 2 > slight * distance(a, b) ^ 2
  end
  for n = 3, #points <= MOST_SEARCHED and #points or 0 do
    local c, d = points[n], points[n % #points + 1]
    for other = 1, n - 2 do
      local a, b = points[other], points[other + 1]
      if straddles(a, b, c, d) and straddles(c, d, a, b) then
        local message = "the outline crosses itself near (%g, %g); give the points in their order around the body"
        errors.fail(c.origin, message, c[1], c[2])
      end
    end
  end
end

-- In a file that is cut short, the last point is far from the first. A polygon's sides are all long.
local function check_closing(points)
  local longest = 0
  for n = 2, #points do
    longest = math.max(longest, distance(points[n - 1], points[n]))
  end
  local gap = distance(points[#points], points[1])
  if gap <= 4 * longest or gap < size_of(points) / 4 then return end
  local message = "the outline ends here, %.3g from its start; is the file cut short? To close it with a straight "
    .. "line, repeat the first point at the end"
  errors.fail(points[#points].origin, message, gap)
end

local function has_area(points)
  for n = 3, #points do
    if turn(points[1], points[2], points[n]) ~= 0 then return true end
  end
  return false
end

local function segments_of(given, name)
  local points = without_repeats(given)
  if not has_area(points) then
    errors.fail(nil, "%s has no outline: that needs three points that are not in line", name)
  end
  check_crossings(points)
  local ends = {}
  for n, point in ipairs(points) do
    table.move(point, 1, 2, #ends + 1, ends)
    table.move(points[n % #points + 1], 1, 2, #ends + 1, ends)
  end
  return ends
end

---@param path string
---@return number[] the two ends of each segment in turn
function outlines.from_file(path)
  local points = in_order_around(read_points(path))
  check_closing(points)
  return segments_of(points, path)
end

---@param list number[][]
---@return number[] likewise
function outlines.from_points(list)
  local origin = errors.here()
  return segments_of(vector(#list, function(n) return { list[n][1], list[n][2], origin = origin } end), "this list")
end

return outlines
