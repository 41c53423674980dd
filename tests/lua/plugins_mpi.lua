local compile = require "plugins"
local dc = require "divcurl"
local t = require "harness"

local examples = t.source .. "/experiments/smoothers/"
local mesh = dc.mesh "twisted:6x6x3"
local edges, faces = dc.problem { mesh = mesh }, dc.problem { mesh = mesh, space = "div" }
local reference = dc.solve(edges, { solver = "paper", precision = "double" }) -- as plug-ins run
local last = dc.rank == dc.ranks - 1

local function same(run, other)
  t.equal(run.status, "converged")
  t.equal(run.iterations, other.iterations)
  t.near(run.history[4], other.history[4], 1e-8)
end

local function jacobi(level, b, x)
  x:add(1 / level.lambda, level.inverse_diagonal * (b - level.A * x))
end

-- The run must fail with these words, and leave the next one unharmed.
local function fails(words, settings)
  t.raises(words, dc.solve, edges, settings)
  t.equal(dc.solve(edges, { solver = "paper", precision = "double", max_iterations = 2 }).history[2],
    reference.history[2])
end

-- Calls `inspect` with a smoother's level.
local function on_level(problem, inspect)
  dc.solve(problem, { max_iterations = 1, probe = "never", parameters = { n = 2, on = false, word = "a" },
    smoother = { apply = jacobi, setup = function(level) return level, inspect(level) end } })
end

local function equal_vectors(x, y) t.near((x - y):norm() / y:norm(), 0, 1e-11) end

t.case("the examples equal the built-in methods that they rewrite", function()
  local c_jacobi, c_diagonal = compile(examples .. "jacobi.c"), compile(examples .. "largest.c")
  for _, problem in ipairs { faces, not t.sanitized and edges or nil } do
    local run = dc.solve(problem, { smoother = examples .. "chebyshev.lua", degree = 3, parameters = { ratio = 9 } })
    local built_in = dc.solve(problem, { degree = 3, interval_ratio = 9, precision = "double" })
    same(run, built_in)
    t.near(run.applications, built_in.applications, 1e-9) -- so the probe is not counted
    same(dc.solve(problem, { diagonal = examples .. "estimate.lua" }),
      dc.solve(problem, { diagonal = "estimate", precision = "double" }))
    same(dc.solve(problem, { smoother = c_jacobi, parameters = { omega = 1.2 } }),
      dc.solve(problem, { smoother = "jacobi", damping = 1.2, precision = "double" }))
    same(dc.solve(problem, { diagonal = c_diagonal, parameters = { terms = 99 } }),
      dc.solve(problem, { diagonal = "baseline", precision = "double" }))
  end
  fails("omega must be a positive", { smoother = c_jacobi, parameters = { omega = "x" } })
  fails("does not define dc_plugin_diagonal", { diagonal = c_jacobi })
end)

t.case("tables and functions serve as plug-ins", function()
  local run = dc.solve(edges, { smoother = { name = "mine", apply = jacobi },
    diagonal = { name = "true", estimate = function(level) return level.A:diagonal() end } })
  same(run, dc.solve(edges, { smoother = "jacobi", degree = 1, damping = 1, precision = "double" }))
  t.equal(run.smoother .. run.diagonal .. run.solver, "minetruepaper")
end)

t.case("a level's parts compose to A", function()
  local consistent = dc.ranks == 1 and dc.problem { mesh = mesh, lumping = "consistent" } or nil
  for _, problem in ipairs { edges, faces, consistent } do
    on_level(problem, function(level)
      local k, M, D = level.k, level.M, level.D
      local x, z = level:gaussian(1), level:signs(2, k - 1)
      equal_vectors(level.K * x + level.G * (level.L_inverse * (level.G.T * x)), level.A * x)
      equal_vectors(D[k].T * (M[k + 1] * (D[k] * x)), level.K * x)
      equal_vectors(M[k] * (D[k - 1] * z), level.G * z)
      equal_vectors(level.L * (level.L_inverse * z), z)
      t.near(x:dot(level.G:abs() * z), z:dot(level.G:abs().T * x), 1e-11)
      t.near(x:dot(D[k - 1]:abs() * z), z:dot(D[k - 1].T:abs() * x), 1e-11)
      equal_vectors(level:estimate "baseline", level.diagonal)
      t.near(level.A:lanczos(level.inverse_diagonal), level.lambda, 1e-10)
      t.near(level.A:power(level.inverse_diagonal, 100), level.A:lanczos(level.inverse_diagonal, 40), 0.03)
    end)
  end
end)

t.case("vectors have their arithmetic, on the free entries", function()
  on_level(edges, function(level)
    local x, ones = level:gaussian(1), level:vector():fill(1)
    t.equal(ones:sum(), edges.unknowns)
    t.equal(ones:min(), 1)
    t.equal((-ones):max(), -1)
    equal_vectors((2 * x + 1 - x * 3) / 2, x:clone():map(function(value) return (1 - value) / 2 end))
    equal_vectors((x * x) ^ 0.5, x:clone():abs())
    equal_vectors(1 / x * x, ones)
    t.equal(level.parameters.n, 2)
    t.equal(level.parameters.on, false)
    t.equal(level.parameters.word, "a")
    t.raises("on edges, got one on nodes", x.add, x, level:vector(0))
    t.raises("on nodes, got one on edges", function() return level.G * x end)
    t.raises("over its own argument", level.A.apply, level.A, x, x)
    t.raises("the nearest is 'lambda'", function() return level.lamda end)
    t.raises("the nearest is 'norm'", function() return x:nrm() end)
    t.raises("with a colon", level.vector)
    t.raises("from 0 to 3", level.vector, level, 4)
    t.raises("positive weights", level.A.lanczos, level.A, x)
    t.raises("in use", edges.close, edges)
    t.raises("in use", dc.solve, edges)
  end)
end)

t.case("a failure on one rank, between collective calls, fails that run alone", function()
  for _, failing_call in ipairs { 1, 20 } do -- in the probe, and in CG
    for words, fault in pairs {
      ["plugins_mpi.lua:"] = function() error "no luck" end,
      ["NaN"] = function(x) x:fill(0 / 0) end,
    } do
      local calls = 0
      fails(words, { smoother = { apply = function(level, b, x)
        calls = calls + 1
        b:norm()
        if last and calls == failing_call then fault(x) end
        jacobi(level, b, x)
      end } })
    end
  end
  local function midway(level)
    assert(not last, "no luck")
    return level.A * level:vector()
  end
  fails("no luck", { smoother = midway })
  fails("no luck", { diagonal = midway })
  fails("no luck", { smoother = t.write("top.lua",
    'local dc = require "divcurl"; assert(dc.rank > 0, "no luck"); dc.mesh "box:3"') })
  fails("at a free entry", { diagonal = function(level) return level:vector():fill(last and 0 / 0 or 1) end })
  if dc.ranks == 1 then return end
  fails("different calls", { smoother = { apply = function(level, b, x) return last or jacobi(level, b, x) end } })
  fails("different calls", { smoother = { apply = function(level, b) return last and b:norm() or level.A * b end } })
end)

t.case("a C plug-in may fail on one rank, and scribble on fixed entries", function()
  local plugin = compile(t.write("rough.c", [[
    #include <divcurl/plugin.h>
    #include <math.h>
    static dc_status create(const dc_level *level, const dc_options *options, void **state) {
        *state = (void *)level;
        if (dc_options_has(options, "parameter.fail") && level->layout->first == 0) *state = NULL;
        return DC_OK;
    }
    static dc_status apply(void *state, const dc_vector *b, dc_vector *x, bool x_is_zero) {
        const dc_level *level = state;
        if (dc_vector_norm(b) >= x_is_zero * 0.0 && !level) return dc_fail(DC_ERROR_PLUGIN, "no luck");
        dc_vector *r = NULL;
        dc_vector_dot(b, x);
        DC_TRY(dc_vector_create(x->layout, &r));
        dc_operator_residual(level->op, b, x, r);
        for (dc_index i = 0; i < x->layout->owned; i++)
            x->values[i] += r->values[i] / level->lambda / (1 / level->inverse_diagonal->values[i]) +
                            (dc_operator_fixed(level->op, 1)[i] ? NAN : 0);
        dc_vector_destroy(r);
        return DC_OK;
    }
    const dc_smoother_type dc_plugin_smoother = {"rough", create, apply, NULL};]]))
  same(dc.solve(edges, { smoother = plugin }), dc.solve(edges, { smoother = { apply = jacobi } }))
  fails("the smoother rough failed: no luck", { smoother = plugin, parameters = { fail = 1 } })
end)

t.case("a vector that is kept too long is refused", function()
  local kept = {}
  fails("for one call only", { smoother = { apply = function(level, b, x)
    if kept.x then kept.x:fill(1) end
    kept = { x = x, level = level, own = b:clone() }
  end } })
  collectgarbage()
  t.raises("has ended", kept.x.norm, kept.x)
  t.raises("has ended", kept.own.clone, kept.own)
  t.raises("has ended", kept.level.vector, kept.level)
  on_level(faces, function(level) t.raises("has ended", function() return level.A * kept.own end) end)
end)

t.case("mistakes are explained", function()
  fails("read-only", { smoother = { apply = function(_, b) b:scale(2) end } })
  fails("in place", { smoother = { apply = function(_, b, x) return x + b end } })
  fails("the nearest is 'apply'", { smoother = { aply = jacobi } })
  fails("must be a function, not nil", { smoother = function() end })
  fails("expected a vector", { diagonal = function() return 1 end })
  fails("must be a function or a table", { smoother = true })
  fails("cannot read", { smoother = "absent.lua" })
  fails("cannot load the plug-in", { smoother = "absent.so" })
  fails("bad.LUA:1:", { smoother = t.write("bad.LUA", "return (") })
end)

t.case("the probe tells each kind of unfit smoother", function()
  if t.sanitized and dc.ranks > 1 then return end
  local function stepping(weigh)
    return { apply = function(level, b, x) x:add(weigh(level, b - level.A * x, b)) end }
  end
  local function scaled(omega)
    return stepping(function(level, r) return omega / level.lambda * level.inverse_diagonal * r end)
  end
  fails("not positive definite", { smoother = scaled(-1) })
  fails("not positive definite", { smoother = scaled(0) })
  fails("diverges", { smoother = scaled(2.3) })
  fails("not symmetric", { smoother = stepping(function(level, r)
    return level.inverse_diagonal * (r + 0.01 * (level.K * r)) / level.lambda
  end) })
  fails("fixed linear B", { smoother = stepping(function(level, _, b) return level.inverse_diagonal * b end) })
  fails("inner products", { smoother = stepping(function(level, r) return r:dot(r) / r:dot(level.A * r) * r end) })
  t.equal(dc.solve(edges, { smoother = scaled(1.8) }).warning, nil)
  t.contains(dc.solve(edges, { smoother = scaled(2.3), probe = "warn" }).warning, "diverges")
  t.equal(dc.solve(edges, { smoother = scaled(2.3), probe = "never" }).warning, nil)
end)

t.finish()
