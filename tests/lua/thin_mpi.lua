-- Meshes with thin cells converge with the default settings, to the right field and in few steps.
local dc = require "divcurl"
local t = require "harness"

local CONSTANT = { 1, 2, 3 }

-- Solves for a constant field, which the elements hold, and returns the run's iterations.
local function expect_constant(mesh, space, harmonic_fields)
  local problem <close> = dc.problem { mesh = mesh, space = space, exact = CONSTANT }
  local run = dc.solve(problem)
  t.equal(run.status, "converged")
  t.equal(run.harmonic_fields, harmonic_fields)
  local size = run:norm "u"
  assert(run.error_l2 <= 1e-7 * size, ("the error is %g of %g"):format(run.error_l2, size))
  return run.iterations
end

-- A box of tetrahedra, in which the layer of cells above z = 0 is flattened.
local function layered(cells)
  local height = 2 / cells
  return dc.mesh("box:" .. cells, { tets = true, move = function(x, y, z)
    return x, y, z > height / 2 and z - height * (1 - 1e-3) or z
  end })
end

-- Multigrid alone is first reviewed after 30 steps.
t.case("a small mesh with thin cells is factored at once", function()
  local mesh <close> = layered(6)
  for _, space in ipairs { "curl", "div" } do assert(expect_constant(mesh, space, 0) < 30) end
end)

t.case("a larger one is solved exactly around its thin cells from the start", function()
  if t.sanitized then t.skip "the smaller meshes reach the same code" end
  local mesh <close> = layered(16)
  local problem <close> = dc.problem { mesh = mesh, space = "curl", exact = CONSTANT }
  local function residual(limit) return dc.solve(problem, { max_iterations = limit }).residual_curl end
  assert(residual(25) < 1e-8)
  assert(expect_constant(mesh, "curl", 0) > 10)
end)

t.case("a slow but steady solve is not traded for a large factorisation", function()
  if t.sanitized or dc.ranks > 1 then t.skip "one plain run suffices" end
  local mesh <close> = dc.mesh("box:22", { move = function(x, y, z) return x, y, 1e-4 * z end })
  assert(expect_constant(mesh, "div", 0) > 120) -- a factorisation would have ended it sooner
end)

t.case("thin conductors that Gmsh meshed, with their harmonic fields", function()
  local shared = t.source .. "/../shared/"
  if not t.exists(shared .. "cases/meshes") then t.skip "../shared/cases/meshes is absent" end
  local files = { { "cases/meshes/foil.msh", 3 }, { "cases/meshes/strips.msh", 3 }, { "meshes/cpw_wave.msh", 5 } }
  for i = 1, t.sanitized and 1 or dc.ranks > 1 and 2 or #files do
    local mesh <close> = dc.mesh(shared .. files[i][1])
    assert(expect_constant(mesh, "curl", 0) < 30)
    assert(expect_constant(mesh, "div", files[i][2]) < 30)
  end
end)

t.finish()
