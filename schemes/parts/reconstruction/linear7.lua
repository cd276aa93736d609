-- Seventh-order upwind-biased linear weights.
return linear { order = 7 }
