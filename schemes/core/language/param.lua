-- `param`: a case's or a scheme's own values for `--set`.
local compiler = require "compiler"
local schema = require "core.language.schema"
local errors = compiler.errors
local param = {}

local KINDS = { number = schema.number, boolean = schema.boolean, string = schema.of("a text", "string") }

---All that have been declared, as plain values.
---@type table<string, number|string|boolean>
param.values = {}

---@type table<string, Origin>
param.origins = {}

---Declares a value that `--set NAME=VALUE` overrides. A number comes as a run-time symbol where it can.
---@generic T: number|string|boolean
---@param name string
---@param default T
---@return T
function param.declare(name, default)
  default = compiler.params.settle(default)
  local kind = KINDS[type(default)]
  if not schema.name.accept(name) or not kind then
    errors.fail(nil, "param takes a name, and a default that is a number, a text or a boolean")
  end
  local value, given = schema.override(name, kind)
  if not given then value = default end
  param.values[name] = value
  param.origins[name] = errors.here()
  return type(value) == "number" and math.abs(value) < math.huge and compiler.params.symbol(name, value) or value
end

return param
