-- What a run writes: the fields of its snapshots, their exact values, and the columns of its history.
local compiler = require "compiler"
local states = require "core.physics.states"
local errors = compiler.errors
local program = compiler.program
local symbols = compiler.symbols

local COLUMNS_A_KERNEL = 24

-- A list of named things, in which a name can stand only once.
local function named_list(what, ...)
  local list = {}
  local seen = {}
  for _, reserved in ipairs { ... } do seen[reserved] = true end
  return list, function(item, origin)
    if seen[item.name] then errors.fail(origin, "there already is %s named '%s'", what, item.name) end
    list[#list + 1] = item
    seen[item.name] = true
  end
end

local function own(problem, key, flow, action)
  for name, formula in pairs(problem.case[key]) do
    local origin = errors.locate(problem.origins[key], name)
    action(name, states.number_from(("'%s'"):format(name), formula, flow), origin)
  end
end

local function add_fields(problem, flow, has_sigma, names)
  local fields, add = named_list("a field", "x", "y", "z", "exact", "case", "scheme")
  for _, list in ipairs { problem.equations.primitives, problem.equations.outputs } do
    for _, name in ipairs(list) do add({ name = name, value = flow[name], of_state = true }, problem.origins.scalars) end
  end
  if has_sigma then add({ name = "sigma", value = flow.sigma }, problem.origins.scalars) end
  own(problem, "fields", flow, function(name, value, origin) add({ name = name, value = value }, origin) end)
  for n, field in ipairs(fields) do
    program.sample("field_" .. field.name, field.value)
    names.fields[n] = field.name
    if field.of_state then table.insert(names.measured, field.name) end
  end
  return fields
end

local function add_exact(problem, fields, names)
  local exact, x, y, z = problem.case.exact, table.unpack(problem.grid.position)
  if not exact then return end
  local state = states.complete(symbols.trace(function()
    return states.read(exact(x, y, z, problem.grid.time), true)
  end, errors.origin_of(exact) or problem.origins.exact))
  for _, field in ipairs(fields) do
    if field.of_state then
      program.sample("exact_" .. field.name, state[field.name])
      table.insert(names.exact, field.name)
    end
  end
end

local function add_probes(problem, fields, add)
  local grid = problem.grid
  for name, point in pairs(problem.case.probes) do
    local origin = errors.locate(problem.origins.probes, name)
    local inside = 1
    if #point ~= grid.dimension then errors.fail(origin, "the probe '%s' needs %d coordinates", name, grid.dimension) end
    for d, coordinate in ipairs(point) do
      local span = problem.case.domain[d]
      if coordinate < span[1] or coordinate > span[2] then errors.fail(origin, "the probe '%s' is outside the domain", name) end
      local cell = math.min(math.floor((coordinate - grid.low[d]) / grid.spacing[d]), grid.cells[d] - 1)
      inside = where(less(math.abs(grid.index[d] - cell), 0.5), inside, 0)
    end
    for _, field in ipairs(fields) do
      add({ name = name .. "_" .. field.name, sum = where(less(0, inside), field.value, 0), scale = 1 }, origin)
    end
  end
end

local function history_columns(problem, flow, fields)
  local grid = problem.grid
  local columns, add = named_list("a history column", "step", "time", "dt", "sigma_residual")
  for c, name in ipairs(problem.equations.names) do add { name = name, sum = flow.q[c], scale = grid.volume } end
  local kinetic = flow.rho * grid.sum(function(d) return flow.velocity[d] ^ 2 end) / 2
  add { name = "kinetic_energy", sum = kinetic, scale = grid.volume }
  add { name = "mean_kinetic_energy", sum = kinetic, scale = 1 / grid.count }
  for _, bound in ipairs(problem.equations.positive(flow)) do
    add { name = "min_" .. bound.name, max = -flow[bound.name], scale = -1 }
    add { name = "max_" .. bound.name, max = flow[bound.name], scale = 1 }
  end
  add { name = "max_speed", max = flow.speed, scale = 1 }
  own(problem, "integrals", flow, function(name, value, origin) add({ name = name, sum = value, scale = grid.volume }, origin) end)
  own(problem, "maxima", flow, function(name, value, origin) add({ name = name, max = value, scale = 1 }, origin) end)
  add_probes(problem, fields, add)
  return columns
end

local function add_history(columns, names)
  program.procedure("observe", function()
    for first = 1, #columns, COLUMNS_A_KERNEL do
      local batch = { table.unpack(columns, first, math.min(first + COLUMNS_A_KERNEL - 1, #columns)) }
      local results = {}
      for n, column in ipairs(batch) do
        column.scalar = program.scalar("history_" .. column.name)
        results[n] = column.sum and { sum = column.scalar, column.sum } or { max = column.scalar, column.max }
        table.insert(names.history, column.name)
      end
      program.launch(program.kernel("history", results))
      for _, column in ipairs(batch) do program.assign(column.scalar, column.scale * column.scalar) end
    end
  end)
end

---The names of what is written, under the manifest's keys.
---@class Outputs
---@field fields string[]
---@field measured string[]
---@field exact string[]
---@field positive { name: string, about: string }[]
---@field history string[]

---Adds the samples, and the procedures `observe` and `refresh`.
---@param problem Problem
---@param flow table with `sigma`
---@param has_sigma boolean
---@return Outputs
return function(problem, flow, has_sigma)
  local names = { fields = {}, measured = {}, exact = {}, positive = {}, history = {} }
  local fields = add_fields(problem, flow, has_sigma, names)
  add_exact(problem, fields, names)
  for n, bound in ipairs(problem.equations.positive(flow)) do
    program.sample("positive_" .. bound.name, bound.value)
    names.positive[n] = { name = bound.name, about = bound.about }
  end
  add_history(history_columns(problem, flow, fields), names)
  program.procedure("refresh", function() end, "refresh")
  return names
end
