std = "lua54"
max_line_length = 120
exclude_files = { "build", "runs" }

-- The language's names are those of its definitions file.
local names = {}
for line in io.lines("share/lua/fluxsmith.lua") do
  names[#names + 1] = line:match("^([%w_]+) = nil") or line:match("^function ([%w_]+)")
end
names.math = { fields = { "sinh", "cosh", "tanh", "pow" } }

for _, folder in ipairs { "cases", "schemes", "tests/cases" } do files[folder] = { read_globals = names } end
files["share/lua"] = { allow_defined_top = true, unused_args = false, ignore = { "131" } }
