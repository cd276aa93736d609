-- Flows around bodies against exact solutions and known values.
local t = require "support"

local GAMMA = 1.4

for _, scheme in ipairs { "igr_fast", "igr", "weno5_hllc" } do
  t.test("the supersonic vortex converges at order 1.8, and 1.3 at the wall, with " .. scheme, function()
    local function errors(cells)
      local run = t.solve(("%s --scheme %s --cells %d"):format(t.case("supersonic_vortex"), scheme, cells))
      local misses = run.field("miss")
      local sum, count = 0, 0
      for n, fraction in ipairs(run.field("fluid_fraction")) do
        if fraction > 0 and fraction < 1 - 1e-9 then
          sum = sum + math.abs(misses[n])
          count = count + 1
        end
      end
      return run.summary["errors.rho.l1"], sum / count
    end
    local coarse, coarse_wall = errors(54)
    local fine, fine_wall = errors(108)
    t.below(1.8, t.order(coarse, fine), "1.8, against the order,")
    t.below(1.3, t.order(coarse_wall, fine_wall), "1.3, against the order at the wall,")
  end)
end

local function root(rising, low, high)
  for _ = 1, 60 do
    local middle = (low + high) / 2
    if rising(middle) < 0 then
      low = middle
    else
      high = middle
    end
  end
  return low
end

local function prandtl_meyer(mach)
  local slope = math.sqrt(mach ^ 2 - 1)
  return math.sqrt(6) * math.atan(slope / math.sqrt(6)) - math.atan(slope)
end

-- The stream after a turn into it, through a shock, or away from it.
local function turned(stream, angle)
  local mach = stream.mach
  if angle <= 0 then
    local after = root(function(m) return prandtl_meyer(m) - prandtl_meyer(mach) + angle end, 1, 20)
    return { mach = after, p = stream.p * ((5 + mach ^ 2) / (5 + after ^ 2)) ^ 3.5 }
  end
  local shock = root(function(beta)
    local lift = 2 / math.tan(beta) * ((mach * math.sin(beta)) ^ 2 - 1)
    return lift / (mach ^ 2 * (GAMMA + math.cos(2 * beta)) + 2) - math.tan(angle)
  end, math.asin(1 / mach), 1.1)
  local normal = (mach * math.sin(shock)) ^ 2
  local after = math.sqrt((5 + normal) / (7 * normal - 1)) / math.sin(shock - angle)
  return { mach = after, p = stream.p * (7 * normal - 1) / 6 }
end

local function coefficients(force_x, force_y, mach, angle)
  local dynamic = GAMMA / 2 * mach ^ 2
  local cos, sin = math.cos(angle), math.sin(angle)
  return (force_y * cos - force_x * sin) / dynamic, (force_x * cos + force_y * sin) / dynamic
end

local function shock_expansion(mach, angle, wedge)
  local force_x, force_y = 0, 0
  for side = -1, 1, 2 do
    local front = turned({ mach = mach, p = 1 }, wedge - side * angle)
    local rear = turned(front, -2 * wedge)
    force_x = force_x + (front.p - rear.p) * math.tan(wedge) / 2
    force_y = force_y - side * (front.p + rear.p) / 2
  end
  return coefficients(force_x, force_y, mach, angle)
end

t.test("a diamond has the lift and drag of shock-expansion theory within 5 %, wherever the grid falls", function()
  local angle = math.rad(5)
  for _, row in ipairs { { 2, 5, 1e-9, 1e-9 }, { 2, 5, 0.5, 0.05 }, { 2.5, 7, -0.2, 0.6 }, { 3, 2, 0.37, 0.2 } } do
    local options = (" --set mach=%g --set wedge=%g --set rise=%g --set lag=%g"):format(table.unpack(row))
    local last = table.remove(t.solve(t.case("diamond") .. options).history())
    local lift, drag = coefficients(last.force_x, last.force_y, row[1], angle)
    local right_lift, right_drag = shock_expansion(row[1], angle, math.rad(row[2]))
    t.within(lift, right_lift, 0.05, "the lift with" .. options)
    t.within(drag, right_drag, 0.05, "the drag with" .. options)
  end
end)

-- The slope of the least-squares line.
local function slope_of(points)
  local mean = 0
  for _, point in ipairs(points) do
    mean = mean + point[1] / #points
  end
  local covariance, variance = 0, 0
  for _, point in ipairs(points) do
    covariance = covariance + (point[1] - mean) * point[2]
    variance = variance + (point[1] - mean) ^ 2
  end
  return covariance / variance
end

t.test("Taylor–Couette flow has the exact velocity, temperature, torque and heat flux", function()
  -- The velocity is swirl (1/r - r), and the temperature 1 + heating (1 - 1/r²) + conduction ln r.
  local swirl = 0.2 / 3
  local heating = 0.72 * swirl ^ 2 / 3.5
  local conduction = (0.1 + 3 * heating) / math.log(0.5)
  local run = t.solve(t.case("taylor_couette"))
  local radii, around, temperatures = run.field("r"), run.field("around"), run.field("T")
  local turning, cooling = {}, {}
  for n, fraction in ipairs(run.field("fluid_fraction")) do
    local r = radii[n]
    if fraction > 0 then
      t.near(around[n], swirl * (1 / r - r), 0.002, "the velocity")
      t.near(temperatures[n], 1 + heating * (1 - r ^ -2) + conduction * math.log(r), 0.001, "the temperature")
      table.insert(turning, { r ^ -2, around[n] / r })
      table.insert(cooling, { math.log(r), temperatures[n] - heating * (1 - r ^ -2) })
    end
  end
  -- In a steady flow, what passes each circle is what the walls give and take.
  t.within(slope_of(turning), swirl, 0.02, "the torque over 4πμ")
  t.within(slope_of(cooling), conduction, 0.01, "the flux of energy over -2πk")
end)

local CONE = [[
local stream = { rho = 1.4, u = 2, p = 1 }
return case { domain = { { -0.1, 1 }, { 0, 0.8 } }, cells = { 88, 64 }, geometry = "axisymmetric", t_end = 1.5,
  solid = function(x, y) return y - math.tan(math.rad(20)) * x end, scheme = "igr_fast",
  boundary = { x = { stream, "outflow" }, y = { "axis", "outflow" } }, initial = stream }
]]

-- Taylor and Maccoll's equation gives 1.9115.
t.test("a cone of 20° at Mach 2 has the exact pressure", function()
  local force = table.remove(t.solve(t.write("cone.lua", CONE)).history()).force_x
  t.within(force / (math.pi * math.tan(math.rad(20)) ^ 2), 1.9115, 0.01)
end)

t.test("the nozzle's mass flow is that of the 1D formula, and the same all along the duct", function()
  local run = t.solve("nozzle")
  t.within(table.remove(run.history()).mass_flow, 0.6847 * math.pi * 0.09, 0.03)
  local rho, u, fractions, radii = run.field("rho"), run.field("u"), run.field("fluid_fraction"), run.field("y")
  local flows = {}
  for n, fraction in ipairs(fractions) do
    local i, j = (n - 1) % 200 + 1, (n - 1) // 200 + 1
    flows[i] = (flows[i] or 0) + fraction * radii[j] * rho[n] * u[n]
  end
  t.below(t.largest(flows, function(flow) return flow / flows[100] - 1 end), 0.003, "its variation")
end)

local CYLINDER = [[
local stream = { rho = 1.4, u = 2, p = 1 }
return case { domain = { { -1.2, 0.8 }, { 0, 1.5 } }, cells = { 60, 45 }, t_end = 2.5, scheme = "igr",
  solid = sphere { center = { 0, 0 }, radius = param("radius", 0.31) },
  boundary = { x = farfield(stream), y = { "wall", farfield(stream) } }, initial = stream }
]]

t.test("the derivative of a force by a radius is a wide difference's within 15 %, in both modes", function()
  local case = t.write("cylinder.lua", CYLINDER)
  local function force(radius) return table.remove(t.solve(case .. " --set radius=" .. radius).history()).force_x end
  local wide = (force(0.34) - force(0.28)) / 0.06
  local asked = case .. " --of force_x --wrt radius"
  local tangent
  for _, radius in ipairs { 0.3, 0.32, 0.31 } do
    tangent = t.derive(asked .. " --mode tangent --set radius=" .. radius)["gradient.radius"]
    t.within(tangent, wide, 0.15, "the derivative at " .. radius)
  end
  t.within(t.derive(asked)["gradient.radius"], tangent, 1e-8, "the adjoint's")
  local narrow = t.fluxsmith("gradient " .. asked .. " --mode tangent --scheme igr_fast --set steps=5 --out narrow")
  t.contains(narrow.err, "the derivative of 'force_x' is unreliable", "igr")
end)
