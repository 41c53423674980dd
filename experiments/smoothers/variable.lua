-- One smoother for every level: Chebyshev's polynomial of the fourth kind, whose degree is higher
-- on the coarse levels, where it costs little. That is a variable V-cycle.
--
--   divcurl solve --mesh box:20 --smoother variable.lua
--   divcurl solve --mesh box:20 --smoother variable.lua --solver robust

local function smoother(level)
  -- On the paper's finest level and on the robust solver's systems, the unknowns are forms.
  local degree = level.settings.degree * (level.form and 1 or level.parameters.factor)
  local high = 1.1 * level.lambda -- lambda estimates the largest eigenvalue from below
  local r, step = level:vector(), level:vector()

  return function(b, x, x_is_zero)
    for j = 0, degree - 1 do
      if j == 0 and x_is_zero then r:copy(b) else level.A:residual(b, x, r) end
      r:multiply(level.inverse_diagonal, r)
      x:add(step:axpby((8 * j + 4) / (2 * j + 3) / high, r, math.max(2 * j - 1, 0) / (2 * j + 3)))
    end
  end
end

return { smoother = smoother, smooth = "everywhere", parameters = { factor = 2 } }
