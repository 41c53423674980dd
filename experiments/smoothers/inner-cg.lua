-- A few steps of CG as a smoother. It needs no bound on the spectrum, but it is neither linear nor
-- the same from one iteration to the next. So the method names a Krylov method that allows that.
--
--   divcurl solve --mesh box:20 --smoother inner-cg.lua --degree 3

local function smoother(level)
  local A = level.A
  local r, z, p, Ap = level:vector(), level:vector(), level:vector(), level:vector()

  return function(b, x, x_is_zero)
    if x_is_zero then r:copy(b) else A:residual(b, x, r) end
    local previous
    for _ = 1, level.settings.degree do
      local rho = r:dot(z:multiply(level.inverse_diagonal, r))
      p:axpby(1, z, previous and rho / previous or 0)
      local curvature = p:dot(A:apply(p, Ap))
      if curvature <= 0 then return end -- nothing is left of the residual
      x:add(rho / curvature, p)
      r:add(-rho / curvature, Ap)
      previous = rho
    end
  end
end

return { smoother = smoother, krylov = "fcg" }
