-- `analyze`: what a scheme does to small waves in a gas, from the derivative of its own flux. That is taken on a faint
-- ramp, where a limiter acts as it does in any smooth flow.
local compiler = require "compiler"
local faces = require "core.faces.faces"
local stability = require "core.checks.stability"
local states = require "core.physics.states"
local tableau = require "core.language.tableau"

local inspect = compiler.inspect

local RAMP = 1e-7
-- The curves are those of the fastest wave at the first of these Mach numbers, and the step is stable at all.
local MACHS = { 0.5, 0.1, 2 }
local WAVES = 200
-- An error term or a growth below these is the ramp's own.
local NO_TERM = 1e-5
local NO_GROWTH = 1e-7

local function times(a, b) return vector { a[1] * b[1] - a[2] * b[2], a[1] * b[2] + a[2] * b[1] } end
local function norm(a) return math.sqrt(a[1] ^ 2 + a[2] ^ 2) end

-- weights[k][i][j] is what wave j in cell k adds to the flux of wave i, over the fastest speed.
local function linearize(problem, slope, mach)
  local equations = problem.equations
  local state = states.complete(states.read { rho = 1.4, u = mach, p = 1 })
  local q = equations.conserved(state)
  local waves = equations.waves(state, state, 1)
  local numbers = { 1, 2, #q }
  local weights = {}
  local function flux_of(offset, change)
    return waves.split((inspect.evaluate(slope, function(kind, name, c, k)
      if kind ~= "load" then return kind == "scalar" and 1 or 0 end
      if name ~= "probe" then return q[c] * (1 + RAMP * k * math.sqrt(c + 1)) end
      weights[k] = weights[k] or { {}, {}, {} }
      return k == offset and change[c] or 0
    end)))
  end
  flux_of()
  for k, rows in pairs(weights) do
    for j, wave in ipairs(numbers) do
      local flux = flux_of(k, waves.join(vector(#q, function(n) return n == wave and 1 or 0 end)))
      for i, other in ipairs(numbers) do
        rows[i][j] = flux[other] / (mach + 1)
      end
    end
  end
  return weights, { (mach - 1) / (mach + 1), mach / (mach + 1), 1 }
end

-- Durand and Kerner's iteration on the characteristic polynomial, from the diagonal; so the last one is the fastest
-- wave's.
local function eigenvalues(m)
  local roots = vector(3, function(i) return m[i][i] + vector { 1e-9 * i, 2e-9 * i ^ 2 } end)
  for _ = 1, 60 do
    local moved = 0
    for n, z in ipairs(roots) do
      local function at(i, j) return i == j and z - m[i][j] or -m[i][j] end
      local function minor(a, b) return times(at(2, a), at(3, b)) - times(at(2, b), at(3, a)) end
      local value = times(at(1, 1), minor(2, 3)) - times(at(1, 2), minor(1, 3)) + times(at(1, 3), minor(1, 2))
      local slope = times(z - roots[n % 3 + 1], z - roots[(n + 1) % 3 + 1])
      local step = times(value, { slope[1], -slope[2] }) / math.max(norm(slope) ^ 2, 1e-300)
      roots[n] = z - step
      moved = moved + norm(step)
    end
    if moved < 1e-11 then break end
  end
  return roots
end

local function rates_of_wave(method, weights, angle)
  local m = vector(3, function()
    return vector(3, function() return vector { 0, 0 } end)
  end)
  for k, rows in pairs(weights) do
    local at_low_face = vector { math.cos(angle * (k - 1)), math.sin(angle * (k - 1)) }
    local net = at_low_face - vector { math.cos(angle * k), math.sin(angle * k) }
    net = net * stability.gain_of_solve(method, angle)
    for at = 0, 8 do
      local entry = m[at // 3 + 1][at % 3 + 1]
      for part = 1, 2 do
        entry[part] = entry[part] + net[part] * rows[at // 3 + 1][at % 3 + 1]
      end
    end
  end
  return eigenvalues(m)
end

-- The first power whose derivative comes out wrong. A compact scheme's is weighed as its faces are.
local function order_in_space(method, weights, speeds)
  local spread = stability.stencil_of_solve(method)
  local factorial = 1
  for power = 1, 12 do
    factorial = factorial * power
    local exact = 0
    for k, weight in pairs(spread) do
      exact = exact + weight * power * k ^ (power - 1)
    end
    for at = 0, 8 do
      local i = at // 3 + 1
      local j = at % 3 + 1
      local found = 0
      for k, rows in pairs(weights) do
        found = found + rows[i][j] * (k ^ power - (k - 1) ^ power)
      end
      if math.abs(found - (i == j and speeds[i] * exact or 0)) > NO_TERM * factorial then return power - 1 end
    end
  end
  return 12
end

local function longest_step(polynomial, rates)
  local function is_stable(cfl)
    for _, rate in ipairs(rates) do
      local re = 0
      local im = 0
      for n = #polynomial, 1, -1 do
        local sum = re + polynomial[n]
        re, im = cfl * (sum * rate[1] - im * rate[2]), cfl * (sum * rate[2] + im * rate[1])
      end
      if math.sqrt((1 + re) ^ 2 + im ^ 2) > 1 + NO_GROWTH * cfl then return false end
    end
    return true
  end
  local cfl = 0
  for _, step in ipairs { 0.2, 0.02, 0.002 } do
    while cfl < 30 and is_stable(cfl + step) do
      cfl = cfl + step
    end
  end
  return cfl
end

---@param problem Problem of a gas
---@param method Method
---@return table
return function(problem, method)
  local q = problem.state.values
  local probe = compiler.program.probe().values
  local flux = faces.flux(faces.at({ problem = problem, method = method, q = q, sigma = 0 }, 1), {})
  local slope = vector(#q, function(c) return inspect.change(flux[c], q, probe) end)
  local rows = tableau.of(method.integrator)
  local result = { stages = #rows - 1, order_in_time = tableau.order(rows), cfl = method.cfl }
  result.wavenumber = {}
  result.dispersion = {}
  result.dissipation = {}
  local rates = {}
  for n, mach in ipairs(MACHS) do
    local weights, speeds = linearize(problem, slope, mach)
    result.order_in_space = math.min(result.order_in_space or 12, order_in_space(method, weights, speeds))
    for wave = 1, WAVES do
      local angle = math.pi * (wave - 0.5) / WAVES
      local roots = rates_of_wave(method, weights, angle)
      table.move(roots, 1, 3, #rates + 1, rates)
      if n == 1 then
        result.wavenumber[wave] = angle
        result.dispersion[wave] = -roots[3][2]
        result.dissipation[wave] = -roots[3][1]
        local is_off = norm(roots[3] + vector { 0, angle }) > 0.01 * angle
        result.cells_a_wave = result.cells_a_wave or is_off and 2 * math.pi / angle or nil
      end
    end
  end
  result.largest_cfl = longest_step(tableau.polynomial(rows), rates)
  return result
end
