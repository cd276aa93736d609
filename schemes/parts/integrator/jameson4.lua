-- Jameson's four stages, each from the step's start: fourth order on linear problems and second on others, in two copies of the state.
return shu_osher {
  a = { { 1 }, { 1, 0 }, { 1, 0, 0 }, { 1, 0, 0, 0 } },
  b = { { 1 / 4 }, { 0, 1 / 3 }, { 0, 0, 1 / 2 }, { 0, 0, 0, 1 } },
}
