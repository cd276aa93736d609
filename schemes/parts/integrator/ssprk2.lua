-- The two-stage, second-order strong-stability-preserving method.
return shu_osher { a = { { 1 }, { 1 / 2, 1 / 2 } }, b = { { 1 }, { 0, 1 / 2 } } }
