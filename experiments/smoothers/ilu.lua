-- ILU(0) of A as a smoother. With drop = 0 it is the built-in `ilu`.
--
--   divcurl solve --mesh box:20 --smoother ilu.lua --parameter drop=0.01

local function smoother(level)
  local A, drop = level.A, level.parameters.drop
  local factors = (drop > 0 and A:drop(drop) or A):ilu()
  local length = math.min(1, level.settings.damping / A:lanczos(factors, 4))
  local r, correction = level:vector(), level:vector()

  return function(b, x, x_is_zero)
    for step = 1, level.settings.degree do
      local residual = step == 1 and x_is_zero and b or A:residual(b, x, r)
      x:add(length, factors:apply(residual, correction))
    end
  end
end

return { smoother = smoother, parameters = { drop = 0 } }
