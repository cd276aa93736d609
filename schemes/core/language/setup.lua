-- What a part's `build` is given as `setup`: a read-only view of the problem, as far as it is known, and the signals.
local errors = require("compiler").errors
local signals = require "core.language.signals"

---@class Setup: Problem
---@field runtime_value fun(name: string, value: number): number

---@param problem Problem
---@param extras? table what else a kind of part has to know
---@return Setup
return function(problem, extras)
  local both = setmetatable(extras or {}, { __index = function(_, key) return problem[key] or signals[key] end })
  return errors.frozen(both, "a part's setup")
end
