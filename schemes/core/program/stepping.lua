-- The time step: a Runge-Kutta method in Shu-Osher form, on as few registers as it allows.
-- Stage i makes u[i] = sum over j < i of a[i][j + 1] u[j] + b[i][j + 1] dt L(u[j]), from u[0].
local compiler = require "compiler"
local balance, boundaries, limits = require "core.space.balance", require "core.space.boundaries", require "core.program.limits"
local safeguard = require "core.space.safeguard"
local program = compiler.program

local function last_use(rows, j)
  for i = #rows, j + 1, -1 do
    if rows[i][j + 1] ~= 0 then return i end
  end
  return 0
end

-- Hands out registers, and takes each back after its last stage. A kernel may write the one that it reads.
local function register_pool(setup, name, first)
  local pool = { { field = first, busy_until = 0 } }
  return function(stage, busy_until)
    for _, register in ipairs(pool) do
      if register.field and register.busy_until <= stage then
        register.busy_until = busy_until
        return register.field
      end
    end
    pool[#pool + 1] = { field = program.field(name, #setup.state.values), busy_until = busy_until }
    return pool[#pool].field
  end
end

-- Each stage as: its input, its output, the weight of its own rate, other weighted registers, and its time.
local function plan_stages(setup)
  local a, b = setup.integrator.a, setup.integrator.b
  local take_state, take_rate = register_pool(setup, "stage_state", setup.next_state), register_pool(setup, "stage_rate")
  local u, rates, times, stages = { [0] = setup.state }, {}, { [0] = 0 }, {}
  for i = 1, #a do
    local stage = { input = u[i - 1], own = b[i][i], share = a[i][i], states = {}, rates = {}, time = times[i - 1] }
    times[i] = 0
    for j = 0, i - 1 do
      times[i] = times[i] + a[i][j + 1] * times[j] + b[i][j + 1]
      if j < i - 1 and a[i][j + 1] ~= 0 then table.insert(stage.states, { u[j], a[i][j + 1] }) end
      if j < i - 1 and b[i][j + 1] ~= 0 then table.insert(stage.rates, { rates[j], b[i][j + 1] }) end
    end
    -- With a term of no weight, the first stage can share the second one's kernel.
    if #stage.states == 0 and #a > 2 then stage.states[1] = { stage.input, 0 } end
    if last_use(b, i - 1) > i then rates[i - 1] = take_rate(i, last_use(b, i - 1)) end
    u[i] = i == #a and setup.next_state or take_state(i, math.max(i + 1, last_use(a, i)))
    stage.output, stage.keeps_rate, stage.last = u[i], rates[i - 1], i == #a
    stages[i] = stage
  end
  return stages
end

local function stage_kernel(setup, stage, guarded, checks)
  local q, dt, count = setup.state.values, program.scalar("dt"), #setup.state.values
  local kernel = { states = {}, rates = {}, output = program.field("result", count) }
  local tally = { changed = 0 }
  local sigma = setup.sigma and setup.sigma.next.values[1] or 0
  local rate = balance.rate(setup, q, sigma, program.scalar("euler_share") * dt, guarded and tally or nil)
  -- As differences from the input, the weights sum to exactly 1 in any precision.
  local change = program.scalar("own_weight") * dt * rate
  for n = 1, #stage.states do
    kernel.states[n] = program.field("earlier_state", count)
    change = change + program.scalar("state_weight_" .. n) * (kernel.states[n].values - q)
  end
  for n = 1, #stage.rates do
    kernel.rates[n] = program.field("earlier_rate", count)
    change = change + program.scalar("rate_weight_" .. n) * dt * kernel.rates[n].values
  end
  local results = checks and limits.reductions(setup, q + change, q) or guarded and { safeguard.count(tally) } or {}
  table.insert(results, 1, { store = kernel.output, q + change })
  if stage.keeps_rate then
    kernel.rate = program.field("kept_rate", count)
    table.insert(results, { store = kernel.rate, rate })
  end
  kernel.id = program.kernel(guarded and "guarded_stage" or checks and "last_stage" or "stage", results)
  return kernel
end

local function launch_stage(setup, stage, kernel)
  local bindings = { { setup.state, stage.input }, { kernel.output, stage.output } }
  program.assign(program.scalar("own_weight"), stage.own)
  for _, kind in ipairs { "state", "rate" } do
    for n, term in ipairs(stage[kind .. "s"]) do
      program.assign(program.scalar(kind .. "_weight_" .. n), term[2])
      table.insert(bindings, { kernel[kind .. "s"][n], term[1] })
    end
  end
  if stage.keeps_rate then table.insert(bindings, { kernel.rate, stage.keeps_rate }) end
  program.launch(kernel.id, bindings)
end

local function add_step(setup, stages, guarded)
  local time, start, kernels = setup.grid.time, program.scalar("step_start"), {}
  program.assign(start, time)
  if guarded then safeguard.begin(setup) end
  for i, stage in ipairs(stages) do
    -- Guarded stages are rare and slow to compile, so one kernel serves them all, and the checks come after.
    local checks = stage.last and not guarded
    local shape = ("%d %d %s %s"):format(#stage.states, #stage.rates, stage.keeps_rate ~= nil, checks)
    kernels[shape] = kernels[shape] or stage_kernel(setup, stage, guarded, checks)
    program.assign(time, start + stage.time * program.scalar("dt"))
    program.assign(program.scalar("euler_share"), stage.share > 0 and stage.own > 0 and stage.own / stage.share or 1)
    if setup.sigma then setup.sigma.update(stage.input, i == 1, stage.last) end
    launch_stage(setup, stage, kernels[shape])
    safeguard.account(setup, guarded)
  end
  if guarded then
    program.assign(time, start + program.scalar("dt"))
    limits.measure(setup, setup.next_state)
  end
  limits.add_regularization(setup)
end

---Adds the procedures `advance`, `accept` and, with the safeguard, `retry`.
---@param setup Setup
return function(setup)
  local stages, registers = plan_stages(setup), { setup.state }
  for i, stage in ipairs(stages) do registers[i + 1] = stage.output end
  boundaries.attach_state(setup, registers)
  program.procedure("advance", function() add_step(setup, stages, false) end)
  if setup.scheme.safeguard then program.procedure("retry", function() add_step(setup, stages, true) end) end
  program.procedure("accept", function()
    program.swap(setup.state, setup.next_state)
    if setup.sigma then program.swap(setup.sigma.current, setup.sigma.next) end
  end)
  setup.manifest.stages = #stages
end
