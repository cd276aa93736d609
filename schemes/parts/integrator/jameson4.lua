-- Jameson's four stages, each from the step's start, in two copies of the state.
-- It is of fourth order on linear problems, and of second on others.
return shu_osher {
  a = { { 1 }, { 1, 0 }, { 1, 0, 0 }, { 1, 0, 0, 0 } },
  b = { { 1 / 4 }, { 0, 1 / 3 }, { 0, 0, 1 / 2 }, { 0, 0, 0, 1 } },
}
