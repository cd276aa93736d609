-- Adds passive scalars to any system whose first component is the density.

local function head(values, count)
  return vector(count, function(c) return values[c] end)
end

local function carry_waves(base, first, name)
  return function(a, b, d)
    local waves = base(a, b, d)
    local split = waves.split
    local join = waves.join
    local mean = waves.mean(name)
    waves.speeds[first + 1] = waves.mean("velocity")[d]
    function waves.split(q)
      local w = split(head(q, first))
      w[first + 1] = q[first + 1] - mean * q[1]
      return w
    end
    function waves.join(w)
      local q = join(head(w, first))
      q[first + 1] = w[first + 1] + mean * q[1]
      return q
    end
    return waves
  end
end

---@param equations Equations changed in place
---@param name string a key of states, which is 0 when left out
return function(equations, name)
  local count = #equations.names
  local conserved = equations.conserved
  local primitive = equations.primitive
  equations.names[count + 1] = name
  equations.defaults[name] = 0
  table.insert(equations.primitives, name)
  table.insert(equations.carried, name)
  equations.carried[name] = count + 1
  function equations.conserved(s)
    local q = conserved(s)
    q[count + 1] = q[1] * s[name]
    return q
  end
  function equations.primitive(q)
    local s = primitive(q)
    s[name] = q[count + 1] / q[1]
    return s
  end
  equations.waves = equations.waves and carry_waves(equations.waves, count, name)
end
