-- Conjugate gradients with a diagonal preconditioner; an iteration counts as a sweep.
local program = require("compiler").program

return function(problem)
  local residual, direction = program.field("cg_residual", 1), program.field("cg_direction", 1)
  local x, r, p = problem.new.values[1], residual.values[1], direction.values[1]
  local size = program.scalar("cg_size")
  local old_size = program.scalar("cg_old_size")
  local curvature = program.scalar("cg_curvature")
  local function ratio(a, b) return where(less(0, b), a / b, 0) end

  local guess = problem.old.values[1]
  local first = problem.source - problem.apply(guess)
  local start = program.kernel("cg_start", {
    { store = problem.new, { guess } },
    { store = residual, { first } },
    { store = direction, { first / problem.diagonal } },
    { sum = size, first * (first / problem.diagonal) },
  })
  local measure = program.kernel("cg_curvature", { { sum = curvature, p * problem.apply(p) } })
  local next_r = r - ratio(old_size, curvature) * problem.apply(p)
  local descend = program.kernel("cg_descent", {
    { store = problem.new, { x + ratio(old_size, curvature) * p } },
    { store = residual, { next_r } },
    { sum = size, next_r * (next_r / problem.diagonal) },
  })
  local next_p = r / problem.diagonal + ratio(size, old_size) * p
  local turn = program.kernel("cg_turn", { { store = direction, { next_p } } })

  return {
    start = function(launch) launch(start) end,
    iterate = function(launch, count)
      program.times(count, function()
        program.assign(old_size, size)
        for _, kernel in ipairs { measure, descend, turn } do
          launch(kernel)
        end
      end)
    end,
  }
end
