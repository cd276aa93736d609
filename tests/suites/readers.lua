-- Users' files, as other programs write them. A case prints what it reads, so nothing is compiled.
local t = require "support"

local PRINTER = [[local given = data("%s")
print(("%%.12g"):format(given.p(0.75, 0.25, 0, 0)))
return case { domain = { { 0, 1 } }, cells = { 4 }, boundary = "wall", steps = 0, initial = { rho = 1, p = 1 },
  scheme = scheme { reconstruction = "linear1", flux = "rusanov", safeguard = false } }]]

local function command(file) return "generate " .. t.write("case.lua", PRINTER:format(file)) .. " --show trace" end
local function read(file) return tonumber(t.exits(0, t.fluxsmith(command(file))).err) end
local function table_file(text) return t.write("table.csv", text) end

t.test("tables of Fortran, MATLAB, COMSOL, NumPy and spreadsheets", function()
  for _, text in ipairs {
    "! made by a solver\n x p\n 0.0D+00 1.0D+03\n 1.0d0 0.5Q+04\n",
    " x  p  tiny\n 0.0 1.0E+03 1.0-101\n 1.0 0.5+004 0.5+100\n",
    "% x p T\n0 1000 300\n1 5000 320\n",
    "%\tx\tp\n0\t1000\n1\t5000\n",
    "% Model: duct.mph\n% Dimension: 1\n% X     p (kg m^-1 s^-2) @ t=0.1     T (K) @ t=0.1\n0  1000  1\n1  5000  2\n",
    "% Nodes,2\n% x,p (Pa) @ t=0\n0,1000\n1,5000\n",
    "# x, p\n0.000000e+00 1.000000e+03\n1.000000e+00 5.000000e+03\n",
    'VARIABLES = "x" "p"\n0 1000\n1 5000\n',
    "x,p,note\n0,1000,low\n1,5000,high\n",
    "x;p\n0,0;1.000\n1;5.000\n",
    ",x,p\n0,0,1000\n1,1,5000\n",
    'x,p\n0,"1,000"\n0.5,"3,000"\n1,"5,000"\n',
    "x;p\n0;1.000\n0,5;3.000\n1;5.000\n",
    "x;p\n0;1\u{a0}000,0\n1;5'000\n",
    'x,p\n0,"1,000.00"\n1,"5,000.00"\n',
  } do
    t.equal(read(table_file(text)), 4000, text)
  end
  t.equal(read(table_file("x,p\n0,1.000\n1,5.000\n")), 4)
  t.equal(read(table_file("x;p\n0;1,000\n0,5;3,000\n1;5,000\n")), 4)
end)

t.test("a table that could be misread is refused, with the doubt", function()
  local function refuses(text, ...) t.refuses(command(table_file(text)), ...) end
  refuses('x,p\n0,"101,325"\n1,"101,325"\n', "table.csv:2", "may be 101325 or 101.325")
  refuses("x;p\n0;101.325\n1;101.325\n", "table.csv:2", "may be 101.325 or 101325")
  refuses("columns x p T\n0 2 300\n1 4 320\n", "table.csv:2", "3 cells, but the header names 4")
  refuses("x,p\n0,1\n#N/A,7\n1,2\n", "table.csv:3", "'#N/A'")
  refuses("x,p\n0,none\n1,2\n", "table.csv:2", "'none'")
  refuses("x p\n0 1\n1 ******\n", "table.csv:3", "'******'")
end)

-- Each holds p = 1 + 2x + y, which is 2.75 at the point.
local function netcdf(kind, dimensions, variables, values)
  t.write("flow.cdl", ("netcdf flow { dimensions: %s variables: %s data: %s }"):format(dimensions, variables, values))
  t.sh(("ncgen -k %s -o flow.nc flow.cdl"):format(kind))
  return "flow.nc"
end

local SQUARE = "x = 2; y = 2;"
local AXES = "double x(x); double y(y); "
local RISING = "x = 0, 1; y = 0, 1; "

for _, kind in ipairs { "classic", "netCDF-4" } do
  t.test(kind .. " files: packed, in any order and letter case, and with coordinates that fall", function()
    t.equal(read(netcdf(kind, SQUARE, AXES .. "float p(x, y);", RISING .. "p = 1, 2, 3, 4;")), 2.75)
    t.equal(read(netcdf(kind, SQUARE, AXES .. "int p(y, x);", "x = 0, 1; y = 1, 0; p = 2, 4, 1, 3;")), 2.75)
    local packed = "short p(y, x); p:scale_factor = 0.5; p:add_offset = 2.;"
    t.equal(read(netcdf(kind, SQUARE, AXES .. packed, RISING .. "p = -2, 2, 0, 4;")), 2.75)
    local unsigned = 'byte p(y, x); p:_Unsigned = "true"; p:scale_factor = 0.02;'
    t.equal(read(netcdf(kind, SQUARE, AXES .. unsigned, RISING .. "p = 50, -106, 100, -56;")), 2.75)
    t.equal(read(netcdf(kind, "t = 2;", "double t(t); double p(t);", "t = -1, 1; p = 2, 3.5;")), 2.75)
    local others = 'double Time(Time); double X(X); double north(north); north:axis = "Y"; double P(Time, X, north);'
    local values = "Time = 0; X = 1, 0.5, 0; north = 0, 1; P = 3, 4, 2, 3, 1, 2;"
    t.equal(read(netcdf(kind, "Time = UNLIMITED; X = 3; north = 2;", others, values)), 2.75)
  end)

  t.test(kind .. " files: a missing value, an unknown dimension and a short file are refused", function()
    for _, attribute in ipairs { "p:_FillValue = 9.;", "p:missing_value = 8., 9.;", "p:valid_max = 5.;" } do
      local file = netcdf(kind, SQUARE, AXES .. "double p(x, y);" .. attribute, RISING .. "p = 1, 9, 3, 4;")
      t.refuses(command(file), "case.lua:2", "missing", "at x = 0, y = 1")
    end
    t.refuses(command(netcdf(kind, SQUARE, AXES .. "float p(y, x);", RISING .. "p = 1, _, 2, 4;")), "at x = 1, y = 0")
    local layered = netcdf(kind, SQUARE .. "level = 2;", AXES .. "float p(level, x);", RISING .. "p = 1, 2, 3, 4;")
    t.refuses(command(layered), "varies along 'level'")
    netcdf(kind, SQUARE, AXES .. "double p(y, x);", RISING .. "p = 1, 3, 2, 4;")
    t.sh("truncate -s -8 flow.nc")
    t.refuses(command("flow.nc"), "truncated")
  end)
end

-- Datasets with no dimension scales, from pairs of a name with its shape, and the values.
local function plain_hdf(datasets)
  local words = {}
  for n, dataset in ipairs(datasets) do
    local name, shape = dataset[1]:match("(%S+) (.*)")
    local _, rank = shape:gsub("%d+", "")
    local settings = "PATH %s\nINPUT-CLASS TEXTFP\nRANK %d\nDIMENSION-SIZES %s\nOUTPUT-CLASS FP\nOUTPUT-SIZE 64\n"
    t.write(name .. ".set", settings:format(name, rank, shape))
    words[n] = ("%s -c %s.set"):format(t.write(name .. ".txt", dataset[2]), name)
  end
  t.sh("rm -f flow.h5 && h5import " .. table.concat(words, " ") .. " -o flow.h5")
  return "flow.h5"
end

t.test("a plain HDF5 dataset has x last, and another shape is refused", function()
  t.equal(read(plain_hdf { { "x 2", "0 1" }, { "y 2", "0 1" }, { "p 2 2", "1 3 2 4" } }), 2.75)
  local turned = plain_hdf { { "x 3", "0 0.5 1" }, { "y 2", "0 1" }, { "p 3 2", "1 2 2 3 3 4" } }
  t.refuses(command(turned), "has the shape (3, 2)", "ask for (2, 3)")
end)

t.test("a file's own function may be the body", function()
  t.write("wall.csv", "x,distance\n0,0.625\n1,-0.375\n")
  t.write("case.lua", [[return case { domain = { { 0, 1 } }, cells = { 10 }, boundary = "wall", steps = 0,
    initial = { rho = 1, p = 1 }, solid = data("wall.csv").distance,
    scheme = scheme { reconstruction = "linear1", flux = "rusanov", safeguard = false } }]])
  t.near(t.solve("case.lua").history()[1].mass, 0.625, 1e-12)
end)
