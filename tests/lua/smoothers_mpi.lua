local dc = require "divcurl"
local t = require "harness"

local names = { "chebyshev", "chebyshev4", "jacobi", "l1-jacobi", "gauss-seidel", "hiptmair" }
local box = dc.mesh "box:8"

local function solves(run, reference)
  t.equal(run.status, "converged")
  t.near(run.error_l2, reference.error_l2, 1e-7)
end

t.case("each smoother passes the probe and solves, for both spaces and cell types", function()
  for _, cells in ipairs { "tetrahedra", not t.sanitized and "hexahedra" or nil } do
    local mesh = cells == "tetrahedra" and dc.mesh("box:3", { tets = true }) or dc.mesh "twisted:6x6x3"
    for _, space in ipairs { "curl", "div" } do
      local problem = dc.problem { mesh = mesh, space = space }
      local reference = dc.solve(problem)
      for _, name in ipairs(names) do solves(dc.solve(problem, { smoother = name, probe = "always" }), reference) end
    end
  end
end)

if t.sanitized and dc.ranks > 1 then return t.finish() end

t.case("the fourth kind's error polynomial is W_n / (2n + 1)", function()
  local problem, n = dc.problem { mesh = box }, 3
  -- W_n has its zeros at cos(2πj / (2n + 1)), so the smoother is n Richardson steps.
  local by_roots = dc.solve(problem, { smoother = { apply = function(level, b, x)
    for j = 1, n do
      local root = 1.1 * level.lambda * (1 - math.cos(2 * math.pi * j / (2 * n + 1))) / 2
      x:add(1 / root, level.inverse_diagonal * level.A:residual(b, x))
    end
  end } })
  local built_in = dc.solve(problem, { smoother = "chebyshev4", degree = n, precision = "double" })
  t.near(built_in.history[5], by_roots.history[5], 1e-8)
end)

t.case("Hiptmair's smoother helps where K dominates", function()
  local problem = dc.problem { mesh = dc.mesh "inclusion:8", contrast = 1e-2 }
  local hybrid, point = dc.solve(problem, { smoother = "hiptmair" }), dc.solve(problem, { degree = 4 })
  assert(hybrid.iterations < 0.85 * point.iterations, hybrid.iterations .. " " .. point.iterations)
end)

t.case("work outside the matrices' products is counted", function()
  local problem = dc.problem { mesh = box }
  local function cost_of_a_sweep(name)
    local function cost(degree)
      return dc.solve(problem, { smoother = name, degree = degree, max_iterations = 1 }).applications
    end
    return (cost(2) - cost(1)) / 2
  end
  t.near(cost_of_a_sweep "jacobi", 1, 1e-9)
  local sweep = cost_of_a_sweep "gauss-seidel"
  assert(sweep > 1.9 and sweep < 2.7, sweep)
end)

t.case("an unfit built-in smoother runs with a warning, unless the probe is to be strict", function()
  local problem = dc.problem { mesh = box, lumping = "diagonal" }
  for _, settings in ipairs { { diagonal = "stiffness-only" }, { diagonal = "random:2" }, { interval_boost = 0.5 },
    { smoother = "jacobi", damping = 2.5, degree = 1 } } do
    settings.max_iterations = 5
    local run = dc.solve(problem, settings)
    t.contains(run.warning, "the smoother")
    settings.probe = "never"
    t.near(dc.solve(problem, settings).applications, run.applications, 1e-9)
    settings.probe = "always"
    t.raises(run.warning, dc.solve, problem, settings)
  end
end)

t.case("Random(k) estimates the add-on term alone, and its whole form all of A", function()
  local function distance(x, y) return (x - y):norm() / y:norm() end
  local function compare(level)
    for name, draw in pairs { random = level.gaussian, ["random-sign"] = level.signs } do
      local squares, of_a, of_k = level:vector(), level:vector(), level:vector()
      for stream = 1, 3 do
        local v = draw(level, stream)
        squares, of_a, of_k = squares + v * v, of_a + v * (level.A * v), of_k + v * (level.K * v)
      end
      local of_stiffness = level:estimate "stiffness-only"
      t.near(distance((level:estimate(name .. ":3") - of_stiffness) * squares, of_a - of_k), 0, 1e-12)
      t.near(distance(level:estimate(name .. "-whole:3") * squares, of_a), 0, 1e-12)
    end
    return level:estimate "baseline"
  end
  for _, space in ipairs { "curl", "div" } do
    dc.solve(dc.problem { mesh = box, space = space, contrast = 30 }, { diagonal = compare, max_iterations = 1 })
  end
end)

t.case("the eigenvalue bound comes from A or from K, whatever the diagonal", function()
  local problem = dc.problem { mesh = box, lumping = "diagonal" }
  local function run(diagonal, operator)
    return dc.solve(problem, { diagonal = diagonal, eigen_operator = operator })
  end
  local from_k, from_a, baseline = run "stiffness-only", run("stiffness-only", "whole"), run "baseline"
  t.equal(run("stiffness-only", "stiffness").lambda, from_k.lambda)
  t.equal(run("baseline", "whole").lambda, baseline.lambda)
  assert(from_k.warning and not from_a.warning and from_k.lambda < from_a.lambda)
  assert(from_a.iterations <= baseline.iterations + 2, from_a.iterations)
  local short = run("baseline", "stiffness")
  assert(short.warning and short.lambda < baseline.lambda)
end)

t.case("consistent lumping gives the weak form's solution", function()
  local mesh = dc.mesh "box:4"
  for _, space in ipairs { "div", dc.ranks == 1 and "curl" or nil } do
    local reference = dc.solve(dc.problem { mesh = mesh, space = space })
    local problem = dc.problem { mesh = mesh, space = space, lumping = "consistent" }
    solves(dc.solve(problem), reference)
    solves(dc.solve(problem, { smoother = "chebyshev" }), reference)
    if dc.ranks == 1 then solves(dc.solve(problem, { smoother = "hiptmair", probe = "always" }), reference) end
    t.raises("makes dense", dc.solve, problem, { smoother = "gauss-seidel" })
    t.raises("makes dense", dc.solve, problem, { smoother = "l1-jacobi" })
  end
end)

t.ml_case("W-cycles and ML's parameters change the coarse solve", function()
  local problem = dc.problem { mesh = dc.mesh "box:12" }
  local weak = { ["max levels"] = 1, ["coarse: type"] = "Jacobi", ["coarse: sweeps"] = 1 }
  local exact, v, w = dc.solve(problem, { ml = { ["max levels"] = 1 } }), dc.solve(problem, { ml = weak }),
    dc.solve(problem, { ml = weak, cycle = "W" })
  solves(v, exact)
  solves(w, exact)
  assert(exact.condition < w.condition and w.condition < v.condition)
  t.raises("from 1 to", dc.solve, problem, { ml = { ["max levels"] = 0 } })
  t.raises("the nearest is 'max levels'", dc.solve, problem, { ml = { ["max level"] = 2 } })
end)

t.finish()
