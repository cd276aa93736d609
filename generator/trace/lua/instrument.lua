-- Lua lets no value intercept `if`, `and`, `or`, `not`, `==` with a number, or its own use as a key. So a
-- user's file is parsed, and a call is put around each of those places. Lines keep their numbers.
local instrument = {}

local function set_of(words)
  local set = {}
  for word in words:gmatch("%S+") do
    set[word] = true
  end
  return set
end

local KEYWORDS = set_of [[and break do else elseif end false for function goto if in local nil not or repeat
                          return then true until while]]
local LITERALS = set_of "<number> <string> nil true false ..."
local UNARY = set_of "not - # ~"
local UNARY_PRIORITY = 12
local TESTS = set_of "if elseif while until"
local LONG_OPERATORS = set_of ".. == ~= <= >= << >> // ::"
local RIGHT_ASSOCIATIVE = set_of ".. ^"

local OPERATORS = { "or", "and", "< > <= >= ~= ==", "|", "~", "&", "<< >>", "", "..", "+ -", "* / // %", "", "^" }
local PRIORITY = {}
for priority, operators in ipairs(OPERATORS) do
  for operator in pairs(set_of(operators)) do
    PRIORITY[operator] = priority
  end
end

local function long_bracket_end(text, at)
  local level = text:match("^%[(=*)%[", at)
  return level and select(2, text:find("]" .. level .. "]", at, true))
end

local function string_end(text, at)
  local stops = "[\\" .. text:sub(at, at) .. "]"
  repeat
    at = text:find(stops, at + 1)
    local escaped = text:sub(at, at) == "\\"
    if escaped then at = at + 1 end
  until not escaped
  return at
end

local function number_end(text, at)
  local exponent = text:find("^0[xX]", at) and "^[pP][+-]" or "^[eE][+-]"
  local _, last = text:find("^[%w.]+", at)
  if text:find(exponent, last) then return select(2, text:find("^%d+", last + 2)) end
  return last
end

-- The kind of the token at `at`, or nil for a comment or an attribute; and its last character.
local function scan(text, at)
  local word = text:match("^[%a_][%w_]*", at)
  if word then return KEYWORDS[word] and word or "<name>", at + #word - 1 end
  if text:find("^%.?%d", at) then return "<number>", number_end(text, at) end
  if text:find("^%-%-", at) then return nil, long_bracket_end(text, at + 2) or text:find("\n", at, true) or #text end
  if text:find("^[\"']", at) then return "<string>", string_end(text, at) end
  if text:find("^%[=*%[", at) then return "<string>", long_bracket_end(text, at) end
  local attribute, after = text:match("^<%s*(%a+)%s*>()", at)
  if attribute == "const" or attribute == "close" then return nil, after - 1 end
  if text:sub(at, at + 2) == "..." then return "...", at + 2 end
  local pair = text:sub(at, at + 1)
  if LONG_OPERATORS[pair] then return pair, at + 1 end
  return text:sub(at, at), at
end

-- Each token's kind, its text, and what stands between it and the one before.
local function tokenize(text)
  local kinds = {}
  local texts = {}
  local gaps = {}
  local done = 0
  local at = text:find("%S")
  while at do
    local kind, last = scan(text, at)
    if kind then
      local n = #kinds + 1
      kinds[n] = kind
      texts[n] = text:sub(at, last)
      gaps[n] = text:sub(done + 1, at - 1)
      done = last
    end
    at = text:find("%S", last + 1)
  end
  return kinds, texts, gaps
end

-- The text is known to be valid, so statements need no grammar: only expressions, and the ends of functions.
local function parse(kinds, texts)
  local at = 1
  local expression

  local function wrap(first, opening, closing)
    texts[first] = " " .. opening .. texts[first]
    texts[at - 1] = texts[at - 1] .. closing
  end

  -- A condition that is built up in a loop starts as nil, so a test of it there only asks whether it exists.
  local function builds_up(name, from, to)
    for n = from, to do
      if texts[n] == name and (kinds[n + 1] == "&" or kinds[n + 1] == "|") then return true end
    end
    return false
  end

  local function asks_if_it_exists()
    local name = kinds[at] == "not" and at + 1 or at
    if texts[at - 2] == texts[at] and kinds[at - 1] == "=" and kinds[at + 1] == "and" then
      return builds_up(texts[at], at + 2, at + 3)
    end
    if kinds[name + 1] ~= "then" or texts[name + 2] ~= texts[name] or kinds[name + 3] ~= "=" then return false end
    local last = name
    while kinds[last] ~= "end" do
      last = last + 1
    end
    return builds_up(texts[name], name + 4, last)
  end

  local function starts_expression(kind)
    return LITERALS[kind] or UNARY[kind] or kind == "<name>" or kind == "function" or kind == "(" or kind == "{"
  end

  local function test()
    local first = at
    local plain = asks_if_it_exists()
    expression(0)
    if not plain then wrap(first, "__truth(", ")") end
  end

  local function statements()
    local depth = 0
    while kinds[at] and (kinds[at] ~= "end" or depth > 0) do
      local kind = kinds[at]
      if starts_expression(kind) then
        expression(0)
      else
        if kind == "do" or kind == "if" then depth = depth + 1 end
        if kind == "end" then depth = depth - 1 end
        at = at + 1
        if TESTS[kind] then test() end
      end
    end
  end

  local function key()
    at = at + 1
    local first = at
    expression(0)
    if at > first + 1 or not LITERALS[kinds[first]] then wrap(first, "__key(", ")") end
    at = at + 1
  end

  local function enclosed(closing)
    at = at + 1
    while kinds[at] ~= closing do
      if kinds[at] == "[" then
        key()
      elseif starts_expression(kinds[at]) then
        expression(0)
      else
        at = at + 1
      end
    end
    at = at + 1
  end

  local function suffixes()
    while true do
      local kind = kinds[at]
      if kind == "(" or kind == "{" then
        enclosed(kind == "(" and ")" or "}")
      elseif kind == "[" then
        key()
      elseif kind == "." or kind == ":" or kind == "<string>" then
        at = at + (kind == "<string>" and 1 or 2)
      else
        return
      end
    end
  end

  local function operand()
    local kind = kinds[at]
    if kind == "function" then
      while kinds[at] ~= ")" do
        at = at + 1
      end
      statements()
      at = at + 1
    elseif kind == "{" then
      enclosed("}")
    elseif kind == "(" then
      enclosed(")")
      suffixes()
    else
      at = at + 1
      if kind == "<name>" then suffixes() end
    end
  end

  function expression(limit)
    local first = at
    local plain = asks_if_it_exists()
    if UNARY[kinds[at]] then
      at = at + 1
      expression(UNARY_PRIORITY)
      if kinds[first] == "not" and not plain then wrap(first + 1, "__truth(", ")") end
    else
      operand()
    end
    while (PRIORITY[kinds[at]] or 0) > limit do
      local operator = kinds[at]
      local place = at
      if (operator == "and" or operator == "or") and not plain then wrap(first, "__truth(", ")") end
      at = at + 1
      expression(PRIORITY[operator] - (RIGHT_ASSOCIATIVE[operator] and 1 or 0))
      if operator == "==" or operator == "~=" then
        texts[place] = ","
        wrap(first, operator == "==" and "(__equal(" or "(not __equal(", "))")
      end
    end
  end

  statements()
end

---The text of a chunk that takes the functions `truth(value)`, `equal(a, b)` and `key(value)`, and returns the
---file's own chunk.
---@param text string valid Lua
---@return string
function instrument.rewrite(text)
  local kinds, texts, gaps = tokenize(text)
  parse(kinds, texts)
  for n, gap in ipairs(gaps) do
    texts[n] = gap .. texts[n]
  end
  return "local __truth, __equal, __key = ... return function(...) " .. table.concat(texts) .. "\nend"
end

return instrument
