-- A whole preconditioner, after Hiptmair and Xu: smoothing, around a correction by multigrid from
-- the nodal vector fields.
--
--   divcurl solve --mesh box:20 --preconditioner auxiliary.lua

local chebyshev = dofile "chebyshev.lua"

local function preconditioner(level)
  local A, k, interpolation, smooth = level.A, level.k, level:interpolation(), chebyshev(level)

  -- A:galerkin(interpolation) would have 1000 entries a row. With the mass matrix in G lumped, it has far fewer.
  local G = level.D[k - 1]:scale(level.M[k]:abs() * level:vector():fill(1))
  local nodal = level.K:galerkin(interpolation) + level.L_inverse:galerkin(G.T * interpolation)
  local multigrid, r = nodal:multigrid(), level:vector()

  return function(b, x)
    smooth(b, x, true)
    x:add(interpolation * (multigrid * (interpolation.T * A:residual(b, x, r))))
    smooth(b, x, false)
  end
end

return { preconditioner = preconditioner }
