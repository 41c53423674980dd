-- The methods that the examples build, the Krylov methods, and the explanation of a run.
local compile = require "plugins"
local dc = require "divcurl"
local t = require "harness"

local examples = t.source .. "/experiments/smoothers/"
local EXAMPLES = { "schwarz", "ilu", "inner-cg", "forward", "smoothed", "variable", "auxiliary" }
local mesh = dc.mesh "twisted:6x6x3"
local edges, faces = dc.problem { mesh = mesh }, dc.problem { mesh = mesh, space = "div" }

-- Under the sanitizers, several ranks take only the cases whose messages are their own.
local case = t.sanitized and dc.ranks > 1 and function() end or t.case

-- The run must give the robust solver's field.
local function solves(problem, settings)
  local run, reference = dc.solve(problem, settings), dc.solve(problem)
  t.equal(run.status, "converged")
  t.equal(run.warning, nil)
  t.near(run.error_l2, reference.error_l2, 1e-7)
  t.near(run.error_derivative, reference.error_derivative, 1e-7)
  return run
end

local function stepping(weigh)
  return { apply = function(level, b, x) x:add(weigh(level, level.A:residual(b, x))) end }
end

local function jacobi(level, r) return level.inverse_diagonal * r / level.lambda end

t.case("each example has at most 30 lines, and solves in both spaces", function()
  for i, name in ipairs(EXAMPLES) do
    local path = examples .. name .. ".lua"
    assert(select(2, t.read(path):gsub("\n", "")) <= 30, name)
    solves(i % 2 == 0 and edges or faces, { smoother = path })
    if not t.sanitized then solves(i % 2 == 0 and faces or edges, { smoother = path }) end
  end
end)

t.plain_case("each example solves at order 2, with a kernel, and in SI units", function()
  local mu0, tets = 4e-7 * math.pi, dc.mesh("box:2", { tets = true })
  local millimetres = dc.mesh("box:4", { move = function(x, y, z) return x / 1e3, y / 1e3, z / 1e3 end })
  local cases = { dc.problem { mesh = tets, order = 2, space = dc.ranks == 1 and "curl" or "div" },
    dc.problem { mesh = millimetres, theta1 = mu0, exact = function(x, y, z) return y * z, x * x, 1e-3 * x end },
    dc.problem { mesh = dc.mesh "box:4", tangential = { "xmin", "xmax" },
      exact = function(x, y, z) return y * z, x * x, x * z end } }
  for _, name in ipairs(EXAMPLES) do
    for _, problem in ipairs(cases) do
      solves(problem, { smoother = examples .. name .. ".lua", max_iterations = 500 })
    end
  end
end)

case("the examples of Schwarz and ILU are the built-in smoothers", function()
  for _, pair in ipairs { { "patch", "schwarz", "multiplicative", "vertex" },
    { "patch", "schwarz", "additive", "edge" }, { "ilu", "ilu" } } do
    local function run(smoother) return solves(faces, { smoother = smoother, schwarz = pair[3], patches = pair[4] }) end
    local built_in, lua = run(pair[1]), run(examples .. pair[2] .. ".lua")
    assert(math.abs(lua.iterations - built_in.iterations) <= (pair[3] == "multiplicative" and 0 or 2), pair[1])
    assert(built_in.uncounted and lua.uncounted and lua.solver_bytes >= 0)
    assert(built_in.iterations < dc.solve(faces, { smoother = "jacobi" }).iterations)
  end
  t.equal(dc.solve(faces, { smoother = examples .. "chebyshev.lua" }).uncounted, nil)
end)

t.case("a smoother runs on every level of either solver, and leaves no trace", function()
  local problem = dc.problem { mesh = dc.mesh "box:11" }
  local before = dc.solve(problem)
  for solver, wanted in pairs { paper = { "1", "false" }, robust = { "0", "1" } } do
    local applied = {}
    local run = dc.solve(problem, { solver = solver, smooth = "everywhere", probe = "never", smoother = function(level)
      return function(b, x)
        applied[tostring(level.form)] = true
        t.equal(level.finest, solver == "paper" and level.form == 1)
        x:add(jacobi(level, level.A:residual(b, x)))
      end
    end })
    t.equal(run.status, "converged")
    t.near(run.error_l2, before.error_l2, 1e-7)
    for _, form in ipairs(wanted) do assert(applied[form], form) end
  end
  t.raises("no luck", dc.solve, problem, { solver = "robust", smooth = "everywhere",
    smoother = function(level) return assert(level.form ~= 0 or dc.rank > 0, "no luck") and function() end end })
  t.equal(dc.solve(problem).iterations, before.iterations)
  t.contains(dc.solve(edges, { solver = "robust", smoother = "ilu" }).warning, "smooth = everywhere")
  t.contains(dc.solve(edges, { solver = "robust", smooth = "everywhere", diagonal = "estimate" }).warning, "diagonal")
end)

case("every built-in smoother serves the robust solver's systems", function()
  local names = { "patch", "ilu", "gauss-seidel", "l1-jacobi", "hiptmair", "chebyshev4" }
  for i, name in ipairs(names) do
    solves(i % 2 == 0 and edges or faces, { solver = "robust", smooth = "everywhere", smoother = name })
  end
  solves(edges, { solver = "robust", smooth = "everywhere", smoother = examples .. "inner-cg.lua" })
  solves(dc.problem { mesh = dc.mesh "box:3", order = 2 },
    { solver = "robust", smooth = "everywhere", smoother = "patch" })
end)

case("the Krylov methods agree on a symmetric cycle, and GMRES never raises the residual", function()
  local function run(krylov, restart)
    return solves(edges, { solver = "paper", precision = "double", krylov = krylov, restart = restart })
  end
  local cg, flexible, gmres = run "cg", run "fcg", run "gmres"
  t.near(flexible.history[8], cg.history[8], 1e-6)
  for i = 2, 10 do assert(gmres.history[i] <= math.min(gmres.history[i - 1], cg.history[i]) * (1 + 1e-9)) end
  assert(run("gmres", 3).iterations > gmres.iterations)
  t.equal(solves(edges, { krylov = "gmres" }).solver, "paper")
  t.equal(solves(edges, { krylov = "fcg" }).solver, "robust")
  t.equal(dc.solve(edges, { krylov = "gmres", max_iterations = 3 }).status, "max-iterations")
  t.raises("gmres is for the paper's solver", dc.solve, edges, { solver = "robust", krylov = "gmres" })
end)

case("the probe asks only what the Krylov method needs", function()
  local function verdict(key, plugin, krylov)
    local run = dc.solve(edges, { [key] = plugin, krylov = krylov, probe = "warn", max_iterations = 1 })
    return run.warning or "fit"
  end
  local forward = function(level)
    local blocks = level.A:blocks(level:patches())
    return function(b, x) blocks:forward(b, x) end
  end
  local negative = stepping(function(level, r) return -jacobi(level, r) end)
  t.contains(verdict("smoother", forward, "cg"), "not symmetric")
  t.equal(verdict("smoother", forward, "fcg"), "fit")
  t.contains(verdict("smoother", negative, "fcg"), "not positive definite")
  t.equal(verdict("smoother", negative, "gmres"), "fit")
  t.contains(verdict("smoother", { apply = function() end }, "gmres"), "gives zero")
  local large = function(level) return level:diagonal_matrix(100 * level.inverse_diagonal) end
  t.equal(verdict("preconditioner", large, "cg"), "fit")
  t.contains(verdict("preconditioner", { apply = function(_, b, x) x:copy(b / b:norm()) end }, "cg"),
    "not fixed and linear")
  solves(edges, { smoother = function(level) -- one way before the coarse correction, and back after it
    local blocks = level.A:blocks(level:patches())
    return function(b, x, x_is_zero) return x_is_zero and blocks:forward(b, x) or blocks:backward(b, x) end
  end })
end)

case("a preconditioner that hides an equation is not called converged", function()
  local run = dc.solve(edges, { krylov = "gmres", max_iterations = 60, preconditioner = function(level)
    return level.D0 * level.D0.T -- which reaches the gradients alone
  end })
  assert(run.status ~= "converged")
end)

case("a prolongator of one's own is the coarse space", function()
  local paper = dc.solve(edges, { solver = "paper", precision = "double" })
  local copy = solves(edges, { prolongator = function(level) return level:prolongator() end })
  assert(math.abs(copy.iterations - paper.iterations) <= 1 and copy.uncounted)
  local function two_grid(prolongator)
    return dc.solve(edges, { prolongator = prolongator, explain = true }).two_grid_factor
  end
  t.near(two_grid(function(level) return level:diagonal_matrix(level:vector():fill(1)) end), 0, 1e-6)
  t.raises("must return a matrix", two_grid, function() end)
  t.raises("the rows of A and of the prolongator", two_grid, function(level) return level.G.T end)
  t.raises("NaN", two_grid, function(level) return level:prolongator() * (0 / 0) end)
  t.raises("not nodes of", two_grid, function(level) return level:prolongator(), 1000 end)
end)

case("a method's settings are defaults for those given", function()
  local path = examples .. "forward.lua"
  local run = dc.solve(edges, { smoother = path, max_iterations = 1 })
  t.equal(run.krylov .. run.smoother .. run.parameters.omega, "gmres" .. path .. 1)
  run = dc.solve(edges, { smoother = path, krylov = "fcg", parameters = { omega = 0.9 }, max_iterations = 1 })
  t.equal(run.krylov .. run.parameters.omega, "fcg0.9")
  t.raises("the nearest is 'krylov'", dc.solve, edges, { smoother = { smoother = "ilu", krilov = "fcg" } })
end)

case("the explanation agrees with CG's condition number, and with a smoother whose effect is known", function()
  local run = dc.solve(edges, { solver = "paper", explain = true })
  local least, most = math.huge, 0
  for _, value in ipairs(run.ritz) do least, most = math.min(least, value[1]), math.max(most, value[1]) end
  t.near(most / least, run.condition, 0.1)
  t.near(run.two_grid_factor, 1 - least, 0.02) -- the back end solves so small a coarse matrix exactly
  for _, problem in ipairs { edges, faces } do
    -- This halves the potentials' part of the error, and leaves the rest.
    local halved = dc.solve(problem, { explain = true, probe = "never", max_iterations = 1, smoother = function(level)
      local D, M = level.D[level.k - 1], level.M[level.k]
      local T = M:galerkin(D)
      local inverse = (T + level:diagonal_matrix(1e-11 * T:diagonal())):direct()
      return function(_, x) x:add(-0.5, D * (inverse * (D.T * (M * x)))) end
    end }).smoothing
    local of_potentials, rest = halved.gradient, halved.solenoidal
    if problem == faces then of_potentials, rest = rest, of_potentials end
    t.near(of_potentials[4], 1 / 8, 1e-3)
    t.near(rest[4], 1, 1e-3)
  end
  local whole = dc.solve(edges, { smoother = examples .. "auxiliary.lua", explain = true })
  assert(whole.ritz and not whole.smoothing and not whole.two_grid_factor)
end)

case("the example in C is a prolongator and a preconditioner", function()
  local plugin = compile(examples .. "two_level.c")
  t.equal(solves(faces, { prolongator = plugin }).iterations,
    dc.solve(faces, { prolongator = examples .. "smoothed.lua" }).iterations)
  assert(solves(edges, { preconditioner = plugin }).uncounted)
end)

t.finish()
