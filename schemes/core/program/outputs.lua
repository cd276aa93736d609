-- What a run writes: the fields of its snapshots, their exact values, and the columns of its history.
local compiler = require "compiler"
local health, states = require "core.program.health", require "core.physics.states"
local errors, program, symbols = compiler.errors, compiler.program, compiler.symbols

local COLUMNS_A_KERNEL = 24

-- A list of named things, in which a name can stand only once.
local function named_list(what, ...)
  local list, seen = {}, {}
  for _, reserved in ipairs { ... } do seen[reserved] = true end
  return list, function(item, origin)
    if seen[item.name] then errors.fail(origin, "there already is %s named '%s'", what, item.name) end
    list[#list + 1], seen[item.name] = item, true
  end
end

local function own(setup, key, flow, action)
  for name, formula in pairs(setup.case[key]) do
    local origin = errors.locate(setup.origins[key], name)
    action(name, states.number_from(("'%s'"):format(name), formula, flow), origin)
  end
end

local function add_fields(setup, flow)
  local fields, add = named_list("a field", "x", "y", "z", "exact", "case", "scheme")
  for _, names in ipairs { setup.equations.primitives, setup.equations.outputs } do
    for _, name in ipairs(names) do add({ name = name, value = flow[name], of_state = true }, setup.origins.scalars) end
  end
  if setup.sigma then add({ name = "sigma", value = flow.sigma }, setup.origins.scalars) end
  own(setup, "fields", flow, function(name, value, origin) add({ name = name, value = value }, origin) end)
  for n, field in ipairs(fields) do
    program.sample("field_" .. field.name, field.value)
    setup.manifest.fields[n] = field.name
    if field.of_state then table.insert(setup.manifest.measured, field.name) end
  end
  return fields
end

local function add_exact(setup, fields)
  local exact, x, y, z = setup.case.exact, table.unpack(setup.grid.position)
  if not exact then return end
  local state = states.complete(symbols.trace(function()
    return states.read(exact(x, y, z, setup.grid.time), true)
  end, errors.origin_of(exact) or setup.origins.exact))
  for _, field in ipairs(fields) do
    if field.of_state then
      program.sample("exact_" .. field.name, state[field.name])
      table.insert(setup.manifest.exact, field.name)
    end
  end
end

local function add_probes(setup, fields, add)
  local grid = setup.grid
  for name, point in pairs(setup.case.probes) do
    local origin, inside = errors.locate(setup.origins.probes, name), 1
    if #point ~= grid.dimension then errors.fail(origin, "the probe '%s' needs %d coordinates", name, grid.dimension) end
    for d, coordinate in ipairs(point) do
      local span = setup.case.domain[d]
      if coordinate < span[1] or coordinate > span[2] then errors.fail(origin, "the probe '%s' is outside the domain", name) end
      local cell = math.min(math.floor((coordinate - grid.low[d]) / grid.spacing[d]), grid.cells[d] - 1)
      inside = where(less(math.abs(grid.index[d] - cell), 0.5), inside, 0)
    end
    for _, field in ipairs(fields) do
      add({ name = name .. "_" .. field.name, sum = where(less(0, inside), field.value, 0), scale = 1 }, origin)
    end
  end
end

local function history_columns(setup, flow, fields)
  local grid = setup.grid
  local columns, add = named_list("a history column", "step", "time", "dt", "sigma_residual")
  for c, name in ipairs(setup.equations.names) do add { name = name, sum = flow.q[c], scale = grid.volume } end
  local kinetic = flow.rho * grid.sum(function(d) return flow.velocity[d] ^ 2 end) / 2
  add { name = "kinetic_energy", sum = kinetic, scale = grid.volume }
  add { name = "mean_kinetic_energy", sum = kinetic, scale = 1 / grid.count }
  for _, bound in ipairs(setup.equations.positive(flow)) do
    add { name = "min_" .. bound.name, max = -flow[bound.name], scale = -1 }
    add { name = "max_" .. bound.name, max = flow[bound.name], scale = 1 }
  end
  add { name = "max_speed", max = flow.speed, scale = 1 }
  own(setup, "integrals", flow, function(name, value, origin) add({ name = name, sum = value, scale = grid.volume }, origin) end)
  own(setup, "maxima", flow, function(name, value, origin) add({ name = name, max = value, scale = 1 }, origin) end)
  add_probes(setup, fields, add)
  return columns
end

local function add_history(setup, columns)
  program.procedure("observe", function()
    for first = 1, #columns, COLUMNS_A_KERNEL do
      local batch, results = { table.unpack(columns, first, math.min(first + COLUMNS_A_KERNEL - 1, #columns)) }, {}
      for n, column in ipairs(batch) do
        column.scalar = program.scalar("history_" .. column.name)
        results[n] = column.sum and { sum = column.scalar, column.sum } or { max = column.scalar, column.max }
        table.insert(setup.manifest.history, column.name)
      end
      program.launch(program.kernel("history", results))
      for _, column in ipairs(batch) do program.assign(column.scalar, column.scale * column.scalar) end
    end
  end)
end

---Adds the samples and the procedure `observe`.
---@param setup Setup
return function(setup)
  local flow = states.flow(setup.state.values)
  flow.sigma = setup.sigma and setup.sigma.current.values[1] or 0
  errors.strict(flow, "the flow")
  local fields = add_fields(setup, flow)
  add_exact(setup, fields)
  for n, bound in ipairs(setup.equations.positive(flow)) do
    program.sample("positive_" .. bound.name, bound.value)
    setup.manifest.positive[n] = { name = bound.name, about = bound.about }
  end
  add_history(setup, history_columns(setup, flow, fields))
  health.add(setup, flow)
end
