-- An ideal gas: p = (gamma - 1) rho e.
local parts = require "core.language.parts"

return parts.define { build = function(_, setup) return stiffened.build({ p_inf = 0 }, setup) end }
