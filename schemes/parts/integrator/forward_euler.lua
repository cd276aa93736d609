-- Forward Euler; first order.
return shu_osher { a = { { 1 } }, b = { { 1 } } }
