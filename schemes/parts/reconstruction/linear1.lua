-- First-order upwind-biased linear weights.
return linear { order = 1 }
