-- Schwarz smoothing on vertex or edge patches, after Arnold, Falk and Winther. It is the built-in `patch`.
--
--   divcurl solve --mesh box:20 --smoother schwarz.lua --patches edge --schwarz additive

return function(level)
  local A, settings = level.A, level.settings
  local blocks = A:blocks(level:patches(settings.patches))

  if settings.schwarz == "multiplicative" then
    return function(b, x)
      for _ = 1, settings.degree do blocks:backward(b, blocks:forward(b, x)) end
    end
  end

  -- Patches overlap, so the sum of their corrections must be damped.
  local length = math.min(1, settings.damping / A:lanczos(blocks, 4))
  local r, correction = level:vector(), level:vector()
  return function(b, x, x_is_zero)
    for step = 1, settings.degree do
      local residual = step == 1 and x_is_zero and b or A:residual(b, x, r)
      x:add(length, blocks:apply(residual, correction))
    end
  end
end
