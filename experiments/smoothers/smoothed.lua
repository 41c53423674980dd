-- A coarse space of one's own: the paper's prolongator after steps of damped Jacobi. They lower the
-- energy of its columns, and so let them follow the coefficients.
--
--   divcurl solve --mesh box:20 --prolongator smoothed.lua --parameter steps=2

local function prolongator(level)
  local P = level:prolongator()
  local weights = level.parameters.omega / level.lambda * level.inverse_diagonal
  for _ = 1, level.parameters.steps do P = P - (level.A * P):scale(weights) end
  return P
end

return { prolongator = prolongator, parameters = { omega = 4 / 3, steps = 1 } }
