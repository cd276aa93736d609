-- Ordinary states of a case, as plain numbers, and the means to evaluate formulas on them before anything is compiled.
local compiler = require "compiler"
local signals = require "core.language.signals"
local states = require "core.physics.states"
local inspect = compiler.inspect
local program = compiler.program

-- Places in the domain, as shares of its sides, that are unlikely to be special.
local PLACES = { { 0.131, 0.617, 0.283 }, { 0.873, 0.239, 0.719 }, { 0.457, 0.911, 0.541 }, { 0.013, 0.027, 0.041 } }

---@class Sample
---@field q number[]
---@field state table<string, number> primitives and `c`
---@field index integer[] of its cell

---@class Samples
---@field list Sample[]
---@field scalars table<string, number> the constants of the grid and the scheme
---@field is_bare? boolean the states have no velocity
---@field probe Vector a state's components, which `evaluate` fills
---@field evaluate fun(values: number[], cell?: fun(c, i, j, k): number, index?: integer[]): number[], Culprit?
---@field changed fun(sample: Sample, change: fun(state: table)): Sample? nil if that is not physical

local function scalars_of(problem)
  local scalars = {}
  for name, value in pairs(signals.declared.values) do
    scalars[name] = value
  end
  for d, span in ipairs(problem.case.domain) do
    local axis = problem.grid.axes[d]
    local cells = problem.case.cells[d]
    scalars["cells_" .. axis] = cells
    scalars["low_" .. axis] = span[1]
    scalars["high_" .. axis] = span[2]
    scalars["spacing_" .. axis] = (span[2] - span[1]) / cells
  end
  return scalars
end

---@param problem Problem
---@param initial? Vector the initial state, if it is a formula
---@return Samples
return function(problem, initial)
  local equations = problem.equations
  local scalars = scalars_of(problem)
  local samples = { list = {}, probe = vector(#equations.names, function(c) return program.probe().values[c] end) }

  samples.scalars = scalars
  samples.is_bare = equations.is_bare
  function samples.evaluate(values, cell, index)
    return inspect.evaluate(values, function(kind, name, a, i, j, k)
      if kind == "scalar" then return scalars[name] or 0 end
      return kind == "index" and index[name] + a or cell(a, i, j, k)
    end)
  end

  local full = states.of(samples.probe)
  local primitives = {}
  local readings = {}
  for n, name in ipairs(equations.primitives) do
    primitives[name], readings[n] = samples.probe[n], full[name]
  end
  local conserved = equations.conserved(primitives)
  table.insert(readings, full.c)
  for _, bound in ipairs(equations.positive(full)) do
    table.insert(readings, bound.value)
  end

  local function sample_of(q, index)
    local numbers, culprit = samples.evaluate(readings, function(c) return q[c] end)
    local count = #equations.primitives
    local state = { c = numbers[count + 1] }
    for n, name in ipairs(equations.primitives) do
      state[name] = numbers[n]
    end
    local is_physical = not culprit and math.min(table.unpack(numbers, count + 1)) > 0
    return is_physical and { q = q, state = state, index = index } or nil
  end

  function samples.changed(sample, change)
    local state = {}
    for key, value in pairs(sample.state) do
      state[key] = value
    end
    change(state)
    return sample_of(samples.evaluate(conserved, function(n) return state[equations.primitives[n]] end), sample.index)
  end

  -- Nothing is known of a snapshot until the run reads it.
  local function guess_state(state)
    for _, name in ipairs(equations.primitives) do
      state[name] = equations.defaults[name] == 0 and 0 or 1
    end
  end

  local seen = {}
  for _, place in ipairs(PLACES) do
    local index = vector(problem.grid.dimension, function(d) return math.floor(place[d] * problem.case.cells[d]) end)
    local sample
    if initial then
      sample = sample_of(samples.evaluate(initial, nil, index), index)
    else
      sample = samples.changed({ state = {}, index = index }, guess_state)
    end
    local key = sample and ("%.3g"):rep(#sample.q, " "):format(table.unpack(sample.q))
    if sample and not seen[key] then
      samples.list[#samples.list + 1], seen[key] = sample, true
    end
  end
  return samples
end
