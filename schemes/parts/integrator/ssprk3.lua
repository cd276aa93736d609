-- Shu and Osher's three-stage, third-order strong-stability-preserving method.
return shu_osher {
  a = { { 1 }, { 3 / 4, 1 / 4 }, { 1 / 3, 0, 2 / 3 } },
  b = { { 1 }, { 0, 1 / 4 }, { 0, 0, 2 / 3 } },
}
