local box = require "divcurl.methods.box_tables"
local dc = require "divcurl"
local t = require "harness"
local util = require "divcurl.util"

local function graded(x, y, z) return x * x + x, y ^ 3 + y, 2 * z end

--- Nodal values that look random. With `tangential`, n·u = 0 at the boundary nodes of the graded box.
local function rough(tangential)
  return function(x, y, z)
    local function component(along, seed)
      return math.sin(seed * (91 * x + 57 * y + 33 * z)) * (tangential and along * (2 - along) or 1)
    end
    return component(x, 1), component(y, 2), component(z, 3)
  end
end

t.case("the summation identity (C.2.8) holds for n·u = 0 at the nodes, and fails without", function()
  local mesh = dc.mesh("cube:4", { move = graded })
  local norms = dc.box_scheme { mesh = mesh, exact = { u = rough(true) } }.box_errors
  t.near(norms.divcurl, norms.gradient, 1e-13)
  norms = dc.box_scheme { mesh = mesh, exact = { u = rough(false) } }.box_errors
  t.equal(math.abs(norms.divcurl / norms.gradient - 1) > 1e-3, true)
end)

t.case("the integral identity (A.1.9) holds for nodal elements", function()
  local run = dc.nodal_least_squares { mesh = dc.mesh("cube:3", { move = graded }), g = rough(false) }
  t.near(run:norm "div u" ^ 2 + run:norm "curl u" ^ 2, run:norm "grad u" ^ 2, 1e-12)
end)

t.case("both methods are of second order on irregular cells", function()
  local function order(method, error_of)
    return math.log(error_of(method(box.problem("irregular", 4))) / error_of(method(box.problem("irregular", 8))), 2)
  end
  t.near(order(dc.box_scheme, function(run) return run.box_errors.faces end), 2, 0.06)
  t.near(order(dc.nodal_least_squares, function(run) return run.errors.u end), 2, 0.06)
end)

t.case("Kaczmarz's iteration and CG find the same solution", function()
  local problem = box.problem("irregular", 3)
  local cg, kaczmarz = dc.box_scheme(problem), dc.box_scheme(util.merge(problem, { iteration = "kaczmarz" }))
  t.equal(kaczmarz.status, "converged")
  t.near(kaczmarz.errors.u, cg.errors.u, 1e-7)
  t.equal(dc.box_scheme(util.merge(problem, { iteration = "kaczmarz", max_iterations = 2 })).status, "max-iterations")
end)

t.case("the box scheme is exact for a linear field on parallelepipeds", function()
  local function field(x, y, z) return x + y, 2 * z, x + z end
  local mesh = dc.mesh("lprism:4", { move = function(x, y, z) return x + y / 2, y + z / 3, z end })
  local run = dc.box_scheme { mesh = mesh,
    f = 2, g = { -2, -1, -1 }, boundary = field, exact = { u = field }, tolerance = 1e-13 }
  t.near(run.box_errors.faces, 0, 1e-10)
end)

t.case("the box scheme needs hexahedra", function()
  t.raises("needs hexahedra", dc.box_scheme, { mesh = dc.mesh("cube:2", { tets = true }) })
end)

t.finish()
