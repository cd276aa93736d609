-- The classical fourth-order method of Runge and Kutta.
return butcher { a = { {}, { 1 / 2 }, { 0, 1 / 2 }, { 0, 0, 1 } }, b = { 1 / 6, 1 / 3, 1 / 3, 1 / 6 }, order = 4 }
