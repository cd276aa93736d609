-- Harten, Lax and van Leer's two-wave flux.
return function(L, R)
  local slow, fast = math.min(L.un - L.c, R.un - R.c, 0), math.max(L.un + L.c, R.un + R.c, 0)
  local left, right = fast / (fast - slow), -slow / (fast - slow)
  return (left * (L.un - slow) * L.q + left * L.push) + (right * (R.un - fast) * R.q + right * R.push)
end
