-- Numbers as people and programs write them: with a decimal point or comma, in groups of three digits, and with
-- Fortran's exponents. Only the whole file can tell what the comma in 101,325 is.
local numerals = {}

local OTHER = { ["."] = ",", [","] = "." }
-- Other marks between groups of digits, and the typographer's minus.
local AS_ASCII = { ["\u{a0}"] = " ", ["\u{202f}"] = " ", ["\u{2009}"] = " ", ["'"] = " ", ["’"] = " ", ["−"] = "-" }

-- The digits of "1,234,567", if that is how `mark` groups them.
local function ungrouped(text, mark)
  local head, groups = text:match("^([1-9]%d?%d?)(%" .. mark .. ".*)$")
  if not head or groups:gsub("%" .. mark .. "%d%d%d", "") ~= "" then return nil end
  return head .. groups:gsub("%D", "")
end

-- Fortran writes D for E, and drops the letter before an exponent of three digits.
local function without_exponent(text)
  local mantissa, exponent = text:match("^(.-)[eEdDqQ]([+-]?%d+)$")
  if not mantissa then
    mantissa, exponent = text:match("^(%d*%.%d+)([+-]%d%d%d)$")
  end
  return mantissa or text, exponent
end

local function value_with(decimal, sign, mantissa, exponent)
  local whole, fraction = mantissa:match("^([^" .. decimal .. "]*)%" .. decimal .. "?(%d*)$")
  if not whole then return nil end
  if whole:find("%D") then whole = not exponent and (ungrouped(whole, OTHER[decimal]) or ungrouped(whole, " ")) end
  local value = whole and tonumber(("%s%s.%se%s"):format(sign, whole, fraction, exponent or 0))
  return value and math.abs(value) < math.huge and value or nil
end

---What a cell is with each of the two decimal marks, or nil where it is no number.
---@param cell string
---@return number? with_point
---@return number? with_comma
function numerals.readings(cell)
  local plain = tonumber(cell)
  if plain and math.abs(plain) == math.huge then return nil, nil end
  if plain and not cell:find(".", 1, true) then return plain + 0.0, plain + 0.0 end
  if plain and not cell:find("^[+-]?[1-9]%d?%d?%.%d%d%d$") then return plain, nil end
  local sign, unsigned = cell:gsub(utf8.charpattern, AS_ASCII):match("^([+-]?)(.*)$")
  local mantissa, exponent = without_exponent(unsigned)
  return value_with(".", sign, mantissa, exponent), value_with(",", sign, mantissa, exponent)
end

---Notes the decimal mark that a cell proves.
---@param marks table<string, true>
---@param with_point? number
---@param with_comma? number
function numerals.note_mark(marks, with_point, with_comma)
  if with_point and not with_comma then marks["."] = true end
  if with_comma and not with_point then marks[","] = true end
end

---@param marks table<string, true>
---@return "."|","|nil the only one
function numerals.only_mark(marks)
  if marks["."] ~= marks[","] then return marks["."] and "." or "," end
end

return numerals
