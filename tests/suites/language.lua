-- A function means on symbols what it means on numbers, or is refused with its line; and so is a part with a slip in
-- it.
local t = require "support"
t.compile_quickly()

local WAYS = {
  "if less(x, 0.2) then return 2 end",
  "if not less(x, 0.2) then return 2 elseif less_equal(x, 0.1) then return 3 end",
  "do return where(less(0.4, x) and less(x, 0.6), 2, 1) end",
  "do return where(less(x, 0.1) or less(0.7, x), 2, 1) end",
  "do return less(x, 0.3) and 2 or 3 end",
  "do return where(not less(x, 0.3), 2, 1) end",
  "if math.floor(50 * x) == 7 then return 2 end",
  "if 2 ~= math.floor(5 * x) then return 2 end",
  "if less(x, 0.3) == less(0.1, x) then return 2 end",
  "if less(x, 0.3) == false or less(2, 1) then return 2 end",
  "local n = 1 while less(n / 5, x) and n < 9 do n = n + 1 end repeat n = n + 1 until less(2.5, n) do return n end",
  "if type(x) == 'number' and tonumber(x) < 0.5 and not math.tointeger(x) then return 2 end",
  "local s <const> = [==[if a == b]==] --[[ not ]] if #s == 0x9p+0 and x < 5e-1 and ({ ['\\\"'] = 1 "
    .. "})['\\\"'] == 1 then return 2 end",
}

t.test("conditions, equality and logic do what they do on numbers", function()
  local functions = {}
  for n, way in ipairs(WAYS) do
    functions[n] = ("function(x) %s\n return 1 end"):format(way)
  end
  local list = "{ " .. table.concat(functions, ",\n") .. " }"
  t.write(
    "case.lua",
    ([[local ways, fields = %s, {}
    for n, way in ipairs(ways) do fields["way" .. n] = function(flow) return way(flow.x) end end
    return case { domain = { { 0, 1 } }, cells = { 100 }, boundary = "periodic", steps = 0, scheme = "muscl_hllc",
      fields = fields,
      initial = function(x) return { rho = ways[3](x), p = 1 } end }]]):format(list)
  )
  local numbers = setmetatable({
    less = function(a, b) return a < b end,
    less_equal = function(a, b) return a <= b end,
    where = function(condition, a, b) return condition and a or b end,
  }, { __index = _G })
  local run = t.solve("case.lua --set safeguard=false")
  t.near(run.history()[1].mass, 1.2, 1e-14, "the mass")
  for n, way in ipairs(load("return " .. list, "ways", "t", numbers)()) do
    local x = run.field("x")
    t.equal(t.largest(run.field("way" .. n), function(value, cell) return value - way(x[cell]) end), 0, WAYS[n])
  end
end)

local function region(body)
  return t.write(
    "case.lua",
    ([[return case { domain = { { 0, 1 } }, cells = { 100 }, boundary = "periodic", steps = 0, scheme = "muscl_hllc",
    initial = function(x)
      %s
    end }]]):format(body)
  )
end

t.test("a condition that is built up from nil keeps its meaning", function()
  local run = t.solve(region([[local any, all
    for n = 1, 20 do local here = less(math.abs(x - n / 25), 0.01) any = any and (any | here) or here end
    for _, here in ipairs { less(0.2, x), less(x, 0.5) } do if not all then all = here else all = all & here end end
    return { rho = 1 + where(any, 1, 0) + where(all, 10, 0), p = 1 }]]) .. " --set safeguard=false")
  t.near(run.history()[1].mass, 1 + 0.4 + 3, 1e-13, "the mass")
end)

t.test("a symbol as a key is refused", function()
  for _, use in ipairs { "({ 2, 3 })[math.floor(2 * x) + 1] or 1", "rawget({ 2 }, x // 1) or 1", "#{ [x] = 1 } + 1" } do
    t.refuses("check " .. region("return { rho = " .. use .. ", p = 1 }"), "case.lua:3", "cannot index a table")
  end
end)

local RUSANOV = "(L.f + R.f - math.max(L.speed + L.c, R.speed + R.c) * (R.q - L.q)) / 2"

local function scheme(key, value, extra)
  local parts = { reconstruction = "'linear5'", flux = "'rusanov'", regularization = "'igr'" }
  parts[key] = nil
  local lines = { "return scheme {", ("%s = %s,"):format(key, value), extra or "" }
  for name, text in pairs(parts) do
    table.insert(lines, ("%s = %s,"):format(name, text))
  end
  return " --scheme " .. t.write("own.lua", table.concat(lines, "\n") .. "}")
end

for _, row in ipairs {
  {
    "flux",
    "function(L, R)\n return (L.f + R.f - math.sqrt(-1.4 * L.p / L.rho) * (R.q - L.q)) / 2 end",
    ":3",
    "root of a negative number",
  },
  {
    "flux",
    "function(L, R) return " .. RUSANOV .. " + 0.1 * L.q * ((R.p - L.p) / (R.rho - L.rho) * 0 + 0 / (R.un - L.un)) end",
    ":2",
    "division by zero",
  },
  { "flux", "function(L, R) return " .. RUSANOV .. " * 1.001 end", ":2", "must be the physical one" },
  {
    "flux",
    "function(L, R) if L.un < -L.c then return -R.f end return " .. RUSANOV .. " end",
    ":2",
    "must be the physical one",
  },
  {
    "flux",
    "function(L, R) return " .. RUSANOV .. " - vector { 0, 1, L.un } * (L.sigma + R.sigma) / 2 end",
    ":2",
    "leaves out Σ",
  },
  {
    "flux",
    "function(L, R) return " .. RUSANOV .. " - vector { 0, 0, L.un * L.sigma } end",
    ":2",
    "flux of energy leaves out Σ",
  },
  {
    "reconstruction",
    "function(v) return (-v[-1] + 5 * v[0] + 2.001 * v[1]) / 6 end",
    ":2",
    "must return a constant as it is",
  },
  {
    "reconstruction",
    "function(v) local r = (v[0] - v[-1]) / (v[1] - v[0]) return v[0] + r / (1 + r ^ 2) * (v[1] - v[0]) end",
    ":2",
    "on a constant",
  },
  {
    "regularization",
    "function(flow) return flow.rho * flow.delta ^ 2 * (-flow.div) ^ 1.5 end",
    ":2",
    "power of a negative number",
  },
} do
  t.test(
    ("a %s is refused as: %s"):format(row[1], row[4]),
    function() t.refuses("run sod" .. scheme(row[1], row[2]), "own.lua" .. row[3], row[4]) end
  )
end

t.test(
  "a slip that shows only along y is refused",
  function()
    t.refuses(
      "check riemann_2d" .. scheme("flux", "function(L, R) return " .. RUSANOV .. " + (L.u - L.un) * L.q end"),
      "own.lua:2",
      "physical one"
    )
  end
)

t.test("a gas whose conversions do not undo each other is refused", function()
  t.write("case.lua", (t.examples("docs/physics.md")["covolume.lua"]:gsub("return p %* %(1 %- b %* rho%)", "return p")))
  t.refuses("check case.lua", "case.lua:8", "must undo each other")
end)

t.study("an unstable scheme gets a warning, and no shipped one does", function()
  local function warning(options) return t.exits(0, t.fluxsmith("check " .. options)).err end
  t.contains(
    warning("sod" .. scheme("reconstruction", "function(v) return (2 * v[0] + 5 * v[1] - v[2]) / 6 end")),
    "own.lua:2",
    "linearly unstable"
  )
  t.contains(
    warning("riemann_2d" .. scheme("flux", "function(L, R) return (L.f + R.f + 0.1 * L.c * (R.q - L.q)) / 2 end")),
    "linearly unstable"
  )
  -- With SSP-RK3, fifth-order upwind faces are stable up to 1.43.
  t.equal(warning("sod --set cfl=1.4"), "")
  t.contains(warning("sod --set cfl=1.5"), "linearly unstable")
  for name in t.sh('basename -s .lua "$R"/schemes/*.lua'):gmatch("%S+") do
    t.equal(warning("noh --set cfl=0.9 --scheme " .. name), "")
  end
  for name in t.sh('basename -s .lua "$R"/cases/*.lua'):gmatch("%S+") do
    t.equal(warning(name), "")
  end
  t.equal(warning("sod --scheme muscl_hllc --set limiter=superbee"), "")
end)

t.test("a reconstruction with an absolute threshold gets a warning in small units", function()
  local limiter = "function(v) local a, b = v[0] - v[-1], v[1] - v[0] return v[0] + (a + b) / 2 * (a * b + "
    .. "e) / (a ^ 2 + "
    .. "b ^ 2 + 2 * e) end"
  t.write(
    "small.lua",
    "return case { domain = { { 0, 1 } }, cells = { 9 }, boundary = 'wall', steps = 1, initial = { rho = "
      .. "1e-9, p = 1e-9 } }"
  )
  local function warning(e)
    local own = limiter:gsub("%f[%w]e%f[%W]", e)
    return t.exits(0, t.fluxsmith("check small.lua" .. scheme("reconstruction", own))).err
  end
  t.contains(warning("1e-6"), "own.lua:2", "v.scale")
  t.equal(warning("1e-6 * v.scale ^ 2"), "")
end)

-- No ordinary state shows this slip, which needs a density below 0.3.
t.test("a scheme that the safeguard carries is reported, in a run and in a study", function()
  local own = scheme(
    "flux",
    "function(L, R) return "
      .. RUSANOV
      .. " * (1 + 0 * math.sqrt(1) + 1e-20 * math.sqrt(math.abs(L.rho - 0.43) - 0.3)) end"
  )
  local run = t.solve("sod" .. own)
  t.contains(run.err, "warning: the safeguard changed the flux at")
  t.below(0.1, run.summary.safeguarded_faces)
  t.contains(t.sh('"$F" compare sod --schemes own.lua --out study 2>/dev/null'), "share of faces limited")
  t.equal(t.csv("study/compare.csv")[1].safeguarded_faces, run.summary.safeguarded_faces)
  t.equal(t.solve("sod").summary.safeguarded_faces, 0)
  t.equal(t.solve("noh").err:find("warning"), nil)
end)
