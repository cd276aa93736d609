-- Five strong-stability-preserving half steps, in two copies of the state.
-- It is of third order, and of fourth on linear waves.
return shu_osher {
  a = { { 1 }, { 0, 1 }, { 5 / 6, 0, 1 / 6 }, { 0, 0, 0, 1 }, { 1 / 5, 0, 0, 0, 4 / 5 } },
  b = { { 1 / 2 }, { 0, 1 / 2 }, { 0, 0, 1 / 12 }, { 0, 0, 0, 1 / 2 }, { 0, 0, 0, 0, 2 / 5 } },
}
