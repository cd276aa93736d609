-- Von Neumann's analysis of a scheme, along x: by how much does one step amplify the worst small wave?
local stability = {}

local WAVES = 8
local PHASES = 8

-- The growth is measured over 2^SQUARINGS steps, so that a transient does not count.
local SQUARINGS = 13

-- A complex matrix is its size, and its real and imaginary parts by rows.
local function matrix(n, entry)
  local m = { n = n, re = {}, im = {} }
  for at = 1, n * n do m.re[at], m.im[at] = entry((at - 1) // n + 1, (at - 1) % n + 1, at) end
  return m
end

local function times(a, b)
  local n = a.n
  local are = a.re
  local aim = a.im
  local bre = b.re
  local bim = b.im
  return matrix(n, function(row, column)
    local re = 0
    local im = 0
    for k = 1, n do
      local left = (row - 1) * n + k
      local right = (k - 1) * n + column
      re = re + are[left] * bre[right] - aim[left] * bim[right]
      im = im + are[left] * bim[right] + aim[left] * bre[right]
    end
    return re, im
  end)
end

local function spectral_radius(m)
  local logarithm = 0
  for squaring = 0, SQUARINGS do
    local norm = 0
    for at = 1, m.n ^ 2 do norm = math.max(norm, math.abs(m.re[at]), math.abs(m.im[at])) end
    if norm == 0 then return 0 end
    logarithm = logarithm + math.log(norm) / 2 ^ squaring
    local scaled = matrix(m.n, function(_, _, at) return m.re[at] / norm, m.im[at] / norm end)
    m = times(scaled, scaled)
  end
  return math.exp(logarithm)
end

-- What the reconstruction makes of the wave exp(i angle k). For a nonlinear one, this is the part at that wavenumber.
local function response(reconstruct, angle)
  local re = 0
  local im = 0
  for n = 1, PHASES do
    local phase = 2 * math.pi * (n - 0.37) / PHASES
    local value = reconstruct(function(k) return math.cos(angle * k + phase) end)
    re = re + 2 / PHASES * value * math.cos(phase)
    im = im - 2 / PHASES * value * math.sin(phase)
  end
  return re, im
end

local function amplification(integrator, rate)
  local stages, slopes = { matrix(rate.n, function(row, column) return row == column and 1 or 0, 0 end) }, {}
  for i, weights in ipairs(integrator.a) do
    slopes[i] = times(rate, stages[i])
    stages[i + 1] = matrix(rate.n, function(_, _, at)
      local re = 0
      local im = 0
      for j, a in ipairs(weights) do
        local b = integrator.b[i][j]
        re = re + a * stages[j].re[at] + b * slopes[j].re[at]
        im = im + a * stages[j].im[at] + b * slopes[j].im[at]
      end
      return re, im
    end)
  end
  return stages[#stages]
end

---@param reconstruct fun(cell: fun(k: integer): number): number
---@param left number[][] the flux's derivatives by the left state, times the step over the spacing
---@param right number[][] and by the right state
---@param integrator { a: number[][], b: number[][] }
---@return number growth in one step
---@return number wavelength in cells
function stability.worst_wave(reconstruct, left, right, integrator)
  local worst = 0
  local wavelength = 0
  for wave = 1, WAVES do
    local angle = math.pi * wave / WAVES
    local cos = math.cos(angle)
    local sin = math.sin(angle)
    local re, im = response(reconstruct, angle)
    -- The low face's flux less the high face's; the right side is the mirror image of the left.
    local left_re = (cos - 1) * re + sin * im
    local left_im = (cos - 1) * im - sin * re
    local rate = matrix(#left, function(row, column)
      local from_left = left[row][column]
      local from_right = right[row][column]
      return left_re * (from_left - from_right), left_im * (from_left + from_right)
    end)
    local growth = spectral_radius(amplification(integrator, rate))
    if growth > worst then worst, wavelength = growth, 2 * WAVES / wave end
  end
  return worst, wavelength
end

return stability
