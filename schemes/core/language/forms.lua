-- `case` and `scheme`: the keys that each may hold.
local compiler = require "compiler"
local schema = require "core.language.schema"
local errors = compiler.errors
local REQUIRED = schema.REQUIRED
local forms = {}

local function interval(pair)
  pair = schema.list(schema.number, "", 2, 2).accept(pair)
  return pair and pair[1] < pair[2] and pair or nil
end
local intervals = { accept = interval }
local ranges = { accept = function(range) return range == false or interval(range) end }
local formulas = schema.map(schema.callback, "a table of named functions")
local coefficient = schema.either(schema.smooth(schema.nonnegative), schema.part)

forms.keys = {
  case = {
    domain = { schema.list(intervals, "one pair { low, high } a dimension, with low < high", 1, 3), REQUIRED },
    cells = { schema.list(schema.whole(1, 1 << 30), "one positive whole number a dimension, such as { 200 }", 1, 3), REQUIRED },
    stretch = { schema.table, {} },
    geometry = { schema.choice("cartesian", "axisymmetric", "cylindrical", "spherical"), "cartesian" },
    solid = { schema.of("a function of x, y and z, a shape or a body", "function", "table") },
    gas = { schema.table, {} },
    equations = { schema.part, "euler" },
    scalars = { schema.list(schema.name, "a list of names", 0, 32), {} },
    bounds = { schema.map(ranges, "a table from scalars to { low, high } or false"), {} },
    boundary = { schema.of("a table with x, y and z, or one name for all sides", "table", "string"), REQUIRED },
    initial = { schema.of("a function of x, y and z, a state or a snapshot", "function", "table"), REQUIRED },
    source = { schema.part },
    sponge = { schema.table },
    equilibrium = { schema.of("true, a state or a function of x, y and z", "boolean", "function", "table") },
    exact = { schema.callback },
    t_end = { schema.nonnegative },
    steps = { schema.whole(0) },
    cfl = { schema.positive },
    dt = { schema.positive },
    max_dt = { schema.positive },
    scheme = { schema.of("a name, a path or a scheme", "string", "table"), "igr" },
    jump_width = { schema.nonnegative },
    cell_averages = { schema.boolean, false },
    smooth_data = { schema.boolean },
    smoothing = { schema.either(schema.whole(0, 64), schema.choice("auto")), "auto" },
    output_every = { schema.positive },
    checkpoint_every = { schema.whole(1) },
    history_every = { schema.whole(1) },
    wall_time = { schema.duration },
    fields = { formulas, {} },
    integrals = { formulas, {} },
    maxima = { formulas, {} },
    probes = { schema.map(schema.list(schema.number, "", 1, 3), "a table of named points"), {} },
    averages = { schema.table },
    slices = { schema.map(schema.table, "a table of named planes"), {} },
    reference = { schema.table },
    zoom = { schema.list(intervals, "a list of pairs { low, high }", 0, 3), {} },
  },
  gas = {
    gamma = { schema.smooth(schema.above_one), 1.4 },
    R = { schema.smooth(schema.positive), 1 },
    eos = { schema.part, "ideal" },
    mu = { coefficient, 0 },
    bulk = { coefficient, 0 },
    prandtl = { schema.smooth(schema.positive) },
  },
  sponge = {
    rate = { schema.callback, REQUIRED },
    state = { schema.of("a state, or a function of x, y and z", "table", "function"), REQUIRED },
  },
  reference = {
    scheme = { schema.of("a name or a path", "string"), "weno5_char_roe" },
    cells = { schema.whole(1), REQUIRED },
  },
  scheme = {
    reconstruction = { schema.part },
    flux = { schema.part, REQUIRED },
    regularization = { schema.part },
    subgrid = { schema.part },
    integrator = { schema.part, "ssprk3" },
    variables = { schema.choice("conserved", "primitive", "characteristic") },
    dimension = { schema.whole(1, 3) },
    cfl = { schema.positive, 0.5 },
    cfl_diagonal = { schema.number_that("a number, at least 1", function(ratio) return ratio >= 1 end) },
    cfl_shock = { schema.number_that("above 0, and at most 1", function(ratio) return ratio > 0 and ratio <= 1 end) },
    cfl_growth = { schema.above_one },
    jump_width = { schema.nonnegative, 2 },
    widths = { schema.choice("largest", "gradient"), "largest" },
    safeguard = { schema.boolean, true },
  },
}

local Form = {}

local function constructor(kind)
  return function(given)
    return setmetatable({ kind = kind, given = given, origin = errors.locate(errors.here(), kind) }, Form)
  end
end

forms.case = constructor("case")
forms.scheme = constructor("scheme")

---"case", "scheme" or nil.
---@return string?
function forms.kind_of(value) return getmetatable(value) == Form and value.kind or nil end

---@return table settings
---@return table<string, Origin> origins
function forms.check(form) return schema.check(form.given, forms.keys[form.kind], form.kind, form.origin) end

return forms
