-- The strength α of a regularization: `alpha` times Δ², or `fixed_alpha` whatever the grid.
local errors = require("compiler").errors

---@param options { alpha: number, fixed_alpha?: number }
---@param setup Setup
---@param origins table<string, Origin>
---@return number
---@return number relative that over Δ²
return function(options, setup, origins)
  if not options.fixed_alpha then
    local relative = setup.runtime_value("alpha", options.alpha)
    return relative * setup.grid.delta ^ 2, relative
  end
  if origins.alpha and not errors.texts[origins.alpha.file] then
    errors.fail(origins.alpha, "'alpha' has no effect with 'fixed_alpha'")
  end
  local fixed = setup.runtime_value("fixed_alpha", options.fixed_alpha)
  return fixed, fixed / setup.grid.delta ^ 2
end
