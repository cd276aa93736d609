-- Balsara and Shu's seventh-order WENO: weights = "js" (Jiang and Shu) or "z".
local weno = require "core.faces.weno"

return weno.part(weno.seventh_order)
