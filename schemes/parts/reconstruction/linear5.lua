-- Fifth-order upwind-biased linear weights.
return linear { order = 5 }
