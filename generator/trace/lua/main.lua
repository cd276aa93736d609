-- Starts the front end: loads the prelude, which alone sees `debug` and the native functions, and then
-- hands the request to schemes/core/init.lua inside the sandbox.
local native, root, request, round = ...

local prelude = { native = native, root = root, round = round }
local MODULES = { "errors", "vector", "inspect", "symbols", "program", "params", "data", "instrument", "sandbox" }
for _, name in ipairs(MODULES) do
  local text = assert(native.read(root .. "/generator/trace/lua/" .. name .. ".lua"))
  prelude[name] = assert(load(text, "=" .. name, "t"))(prelude)
end

local ok, answer = xpcall(
  function() return prelude.sandbox.require(request.conventions and "core.conventions" or "core.init")(request) end,
  prelude.errors.place
)
if prelude.params.need_another_round(ok) then native.again() end
if ok then return answer end

-- Lua calls no handler when memory runs out.
if answer == "not enough memory" then
  answer = ("%s: Lua went past the limit of %d MB of memory"):format(prelude.errors.here().file, native.megabytes)
end
error(type(answer) == "table" and answer.message or answer, 0)
