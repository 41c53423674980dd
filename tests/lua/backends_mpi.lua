-- The choice of a back end: both give the same fields, and a wrong choice is refused.
local dc = require "divcurl"
local system = require("divcurl.native").system
local t = require "harness"
local util = require "divcurl.util"

local function bend(x, y, z) return x + 0.2 * y * y, y + 0.1 * x * (1 - z), z end
local points = { { 0.45, 0.3, 0.2 }, { 0.8, 0.7, 0.6 } }

local function assert_same_field(name, solve)
  t.needs "ml"
  t.needs "hypre"
  local samples = util.map({ "ml", "hypre" }, function(backend)
    local run = solve(backend)
    t.equal(run.status, "converged")
    t.equal(run.backend, backend)
    return { size = run:norm(name), values = run:sample(name, points) }
  end)
  t.near(samples[2].size, samples[1].size, 1e-7)
  for i, value in ipairs(samples[1].values) do
    for c = 1, 3 do t.near((samples[2].values[i][c] - value[c]) / samples[1].size, 0, 1e-6) end
  end
end

t.case("both solvers find the same field on either back end, in turn on one problem", function()
  for _, space in ipairs { "curl", "div" } do
    local problem <close> = dc.problem { mesh = dc.mesh("cube:7", { tets = space == "curl", move = bend }),
      space = space }
    for _, solver in ipairs { "robust", "paper" } do
      assert_same_field("u", function(backend) return dc.solve(problem, { solver = solver, backend = backend }) end)
    end
  end
end)

t.case("so do the other methods", function()
  local mesh = dc.mesh("cube:4", { move = bend })
  local function wall(x, y, z) return x - 2 * y + z * z end
  for _, case in ipairs {
    { "fosll", "u", { f = 1, boundary = wall, neumann = "ymax" } },
    { "nodal_least_squares", "u", { f = 1, g = { 0, 0, 1 }, boundary = function(x) return x, 0, 0 end } },
    { "div_grad", "u", { f = 1, boundary = wall, neumann = "xmin" } },
    { "eddy_currents", "B", { duration = 0.1, steps = 1,
      A0 = function(x, y) return 0, 0, x * (1 - x) * y * (1 - y) end } },
  } do
    assert_same_field(case[2], function(backend)
      return dc[case[1]](util.merge(case[3], { mesh = mesh, solver = "multigrid", backend = backend }))
    end)
  end
end)

t.case("hypre's parameters reach its cycle, also after a solve with others", function()
  t.needs "hypre"
  local problem <close> = dc.problem { mesh = dc.mesh "box:12" }
  local function residual(parameters)
    return dc.solve(problem, { solver = "paper", backend = "hypre", hypre = parameters, errors = false }).history[3]
  end
  local usual = residual {}
  assert(math.abs(residual { relaxation = "Jacobi", sweeps = 1 } / usual - 1) > 1e-4)
  t.equal(residual {}, usual)
  t.raises("the nearest is 'sweeps'", residual, { sweep = 2 })
  t.raises("must be one of HMIS", residual, { coarsening = "CLJP" })
  t.raises("whole number from 1", residual, { sweeps = 0 })
end)

t.case("an unknown or missing back end is refused, and so are another's parameters", function()
  local mesh = dc.mesh "cube:2"
  local problem <close> = dc.problem { mesh = mesh }
  t.equal(dc.solve(problem).backend, system.backends.ml and "ml" or "hypre")
  t.raises("must be one of ml|hypre, not 'petsc'", dc.solve, problem, { backend = "petsc" })
  t.raises("a setting of dc.solve", dc.problem, { mesh = mesh, backend = "hypre" })
  for name, other in pairs { ml = "hypre", hypre = "ml" } do
    local words = system.backends[name] and "need backend = " .. other or "built without the back end '" .. name
    local given = { backend = name, [other] = { ["max levels"] = 2 } }
    t.raises(words, dc.solve, problem, given)
    t.raises(words, dc.fosll, util.merge(given, { mesh = mesh }))
  end
end)

t.finish()
