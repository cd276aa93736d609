-- Rusanov, or local Lax-Friedrichs: (f_L + f_R - s (q_R - q_L)) / 2 with the fastest signal s.
return function(L, R)
  local s = math.max(math.abs(L.un) + L.c, math.abs(R.un) + R.c)
  return (L.un + s) / 2 * L.q + (R.un - s) / 2 * R.q + (L.push + R.push) / 2
end
