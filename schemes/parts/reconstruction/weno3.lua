-- Third-order WENO: weights = "js" (Jiang and Shu) or "z".
local weno = require "core.faces.weno"

return weno.part(weno.third_order)
