-- Piecewise linear with the central slope, unlimited; second order.
return linear { -1 / 4, 1, 1 / 4 }
