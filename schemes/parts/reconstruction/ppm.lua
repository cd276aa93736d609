-- Piecewise parabolic, unlimited; fourth order, and both sides of a face agree.
return linear { -1 / 12, 7 / 12, 7 / 12, -1 / 12 }
