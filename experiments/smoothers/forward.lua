-- Forward sweeps of SOR, which are not symmetric. So the method names GMRES.
--
--   divcurl solve --mesh box:20 --smoother forward.lua --parameter omega=1.2

local function smoother(level)
  local A = level.A
  local triangle = A:lower(true) + level:diagonal_matrix(A:diagonal() / level.parameters.omega)
  local substitution = triangle:substitution()
  local r, correction = level:vector(), level:vector()

  return function(b, x)
    for _ = 1, level.settings.degree do x:add(substitution:apply(A:residual(b, x, r), correction)) end
  end
end

return { smoother = smoother, krylov = "gmres", parameters = { omega = 1 } }
