-- Builds the program: scalars, fields, the kernels that compute them, and the procedures that launch those.
local prelude = ...
local native, vector, symbols = prelude.native, prelude.vector, prelude.symbols
local program = {}

---@class Field
---@field id integer
---@field name string
---@field values Vector its components at the current cell

local scalars, scalar_ids, taken = {}, {}, {}
local mirror, nearest, probe

local function unique(name)
  taken[name] = (taken[name] or 0) + 1
  return taken[name] == 1 and name or unique(name .. "_" .. taken[name])
end

---@param name string
---@param components integer
---@param persistent? boolean a restart needs it
---@return Field
function program.field(name, components, persistent)
  name = unique(name)
  local id = native.field(name, components, persistent)
  return { id = id, name = name, values = vector(components, function(c) return native.load(id, c - 1) end) }
end

---Comes before anything else.
---@param periodic boolean[] one a dimension
function program.grid(periodic)
  native.grid(#periodic, table.unpack(periodic))
  mirror, nearest = program.field("mirror", 64), program.field("nearest", 64)
end

---A field that is never stored, to try formulas on.
---@return Field
function program.probe()
  probe = probe or program.field("probe", 64)
  return probe
end

---The run-time value of that name, which starts at zero.
---@param name string
---@return number
function program.scalar(name)
  if not scalars[name] then
    local symbol, id = native.scalar(name)
    scalars[name], scalar_ids[symbol] = symbol, id
  end
  return scalars[name]
end

---The global index of the current cell along direction `d`, from 0.
program.index = native.index

---A value as it would read back from a field.
function program.stored(value) return native.op("stored", value) end

---Results are `{ store = field, values }`, `{ max = scalar, value }` or `{ sum = scalar, value }`.
---A kernel sees only old values, also of the fields that it writes.
---@param name string
---@param results table[]
---@return integer
function program.kernel(name, results)
  local kernel = native.kernel(unique("compute_" .. name), "grid")
  for _, result in ipairs(results) do
    if result.store then
      for c = 1, #result.store.values do native.result(kernel, "store", result[1][c], result.store.id, c - 1) end
    else
      native.result(kernel, result.max and "max" or "sum", result[1], scalar_ids[result.max or result.sum])
    end
  end
  return kernel
end

---Lets the runtime evaluate `value` at any cell, in double precision, as "sample_NAME".
---@param name string
---@param value number
function program.sample(name, value)
  native.result(native.kernel(unique("sample_" .. name), "sample"), "value", value)
end

---A rule for ghost cells. It returns their components, and a label: 0, or one that prescribed cells are smoothed within.
---@param name string
---@param components integer
---@param rule fun(mirror: Vector, nearest: Vector): Vector, number?
---@return integer
function program.ghost_rule(name, components, rule)
  local function first(field) return vector(components, function(c) return field.values[c] end) end
  local values, prescribed = rule(first(mirror), first(nearest))
  local kernel = native.kernel(unique("fill_" .. name), "ghost")
  for c = 1, components do native.result(kernel, "value", values[c]) end
  native.result(kernel, "value", prescribed or 0)
  return kernel
end

---@param field Field
---@param d integer
---@param side 1|2
---@param rule integer
function program.set_ghosts(field, d, side, rule) native.ghosts(field.id, d, side, rule) end

---@param name string
---@param body function adds the statements
function program.procedure(name, body)
  native.procedure(name)
  body()
end

---@param kernel integer
---@param bindings? Field[][] pairs of a field that the kernel was written with, and the one to use now
function program.launch(kernel, bindings)
  local ids = {}
  for n, pair in ipairs(bindings or {}) do ids[2 * n - 1], ids[2 * n] = pair[1].id, pair[2].id end
  native.statement("launch", kernel, table.unpack(ids))
end

function program.assign(scalar, value) native.statement("assign", value, scalar_ids[scalar]) end

---@param a Field
---@param b Field
function program.swap(a, b) native.statement("swap", a.id, b.id) end

local function block(keyword)
  return function(condition, body)
    native.statement(keyword, condition)
    body()
    native.statement("end")
  end
end

program.when = block("if")
program.loop = block("while")

---@param count number plain or symbolic
---@param body function
function program.times(count, body)
  if count == 0 then return end
  if count == 1 then return body() end
  local done = program.scalar(unique("loop_count"))
  program.assign(done, 0)
  program.loop(symbols.less(done, count), function()
    body()
    program.assign(done, done + 1)
  end)
end

return program
