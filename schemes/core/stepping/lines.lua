-- The line solves of a compact reconstruction, by cyclic reduction.
--
-- A geometric tail of ratio r is the operator 1 + k(r) δ², with the second difference δ². Times the same with -r, it is
-- that of r² on every second cell; so a few rounds leave a system whose cells hardly touch, and Jacobi sweeps finish it
-- to round-off. All of these are ordinary stencils, so they run on any back end, and give the same bits on any split.
local compiler = require "compiler"
local boundaries = require "core.boundaries.boundaries"

local program = compiler.program
local shift = compiler.symbols.shift

-- The farthest that a kernel reaches.
local REACH = 16

local function coupling(ratio) return -ratio / (1 - ratio) ^ 2 end

local function bend(x, d, apart) return shift(x, d, apart) + shift(x, d, -apart) - 2 * x end

-- What is solved for is the correction to the flow, which a wall mirrors as it does the flow, and other sides copy.
local function new_correction(problem, count)
  local field = program.field("correction", count)
  boundaries.attach(problem, field, function(d, side, mirror, nearest)
    local described = boundaries.side(problem, d, side, problem.state.values, problem.state.values)
    local mirrored = vector(mirror)
    for i = 1, problem.equations.is_bare and 0 or problem.grid.dimension do
      local c = problem.equations.momentum + i
      mirrored[c] = i == d and -mirror[c] or where(less(0, described.sticks), -mirror[c], mirror[c])
    end
    return where(less(0, described.solid), mirrored, vector(nearest))
  end)
  return field
end

-- The launches that undo one tail, as functions of no arguments.
local function add_inverse(launches, correction, guess, d, ratio, accuracy)
  local function add(field, values, bindings)
    local kernel = program.kernel("line_solve", { { store = field, values } })
    table.insert(launches, function() program.launch(kernel, bindings) end)
    return kernel
  end
  local x = correction.values
  local apart = 1
  while apart < REACH and math.abs(ratio) > accuracy do
    x = x + coupling(-ratio) * bend(x, d, apart)
    ratio = ratio ^ 2
    apart = 2 * apart
  end
  if apart > 1 then add(correction, x) end
  if math.abs(ratio) <= accuracy then return end
  local k = coupling(ratio)
  local sweeps = math.ceil(math.log(accuracy) / math.log(2 * ratio / (1 + ratio ^ 2))) - 1
  local swept = (correction.values - k * (shift(guess.values, d, apart) + shift(guess.values, d, -apart))) / (1 - 2 * k)
  local kernel = program.kernel("line_sweep", { { store = guess, swept } })
  add(guess, correction.values - k * bend(correction.values, d, apart))
  table.insert(launches, function()
    program.times(math.max(sweeps - 1, 0), function() program.launch(kernel) end)
    program.swap(correction, guess)
  end)
end

---@class Lines
---@field corrections Vector[] for each direction, what to add to the state and to Σ before the explicit stencil
---@field solve fun(bindings: Field[][]) adds the statements that find them

---@param problem Problem
---@param method Method
---@param sigma? Sigma
---@return Lines?
return function(problem, method, sigma)
  if not method.tails then return nil end
  local flow = vector(problem.state.values)
  flow[#flow + 1] = sigma and sigma.next.values[1] or nil
  local first = new_correction(problem, #flow)
  local guess = program.field_like(first, "guess")
  local accuracy = problem.precision.name == "double" and 1e-16 or 1e-8
  local lines = { corrections = {} }
  local starts = {}
  local launches = {}
  for d = 1, problem.grid.dimension do
    local correction = d == 1 and first or program.field_like(first, "correction")
    local behind = coupling(method.tails[1])
    local ahead = coupling(method.tails[2])
    local bent = bend(flow, d, 1)
    local first_guess = -(behind + ahead) * bent - behind * ahead * bend(bent, d, 1)
    starts[d] = program.kernel("line_start", { { store = correction, first_guess } })
    launches[d] = {}
    for _, ratio in ipairs(method.tails) do
      add_inverse(launches[d], correction, guess, d, ratio, accuracy)
    end
    lines.corrections[d] = correction.values
  end
  function lines.solve(bindings)
    for d, start in ipairs(starts) do
      program.launch(start, bindings)
      for _, launch in ipairs(launches[d]) do
        launch()
      end
    end
  end
  return lines
end
