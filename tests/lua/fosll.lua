local dc = require "divcurl"
local t = require "harness"

local pi, sin, cos = math.pi, math.sin, math.cos

--- p = sin πx sin(πy/2) cos πz, with Neumann sides at y = 1 and in z. A = (1 + x) M, where M couples x and y
--- unless that would spoil the Neumann side.
local function problem(spec, method, more)
  local d, m = spec:find "cube" and 1 or 0, more and more.coupling or 0
  local k = m == 0 and pi / 2 or pi
  local function p(x, y, z) return sin(pi * x) * sin(k * y) * cos(pi * z) end
  local function gradient(x, y, z)
    return pi * cos(pi * x) * sin(k * y) * cos(pi * z), k * sin(pi * x) * cos(k * y) * cos(pi * z),
      -pi * sin(pi * x) * sin(k * y) * sin(pi * z)
  end
  local run = dc.fosll {
    mesh = dc.mesh(spec, { tets = more and more.tets }), method = method, element = more and more.element,
    solver = more and more.solver, quadrature = d == 1 and 2 or 3,
    neumann = m ~= 0 and {} or d == 1 and { "ymax", "zmin", "zmax" } or "ymax",
    A = function(x) return 1 + x, m * (1 + x), 0, m * (1 + x), 2 + 2 * x, 0, 0, 0, 1 + x end,
    b = function(_, y) return 1 + y, -1, d end, c = 3,
    f = function(x, y, z)
      local px, py, pz = gradient(x, y, z)
      local second = -(pi ^ 2 * (1 + d) + 2 * k ^ 2) * p(x, y, z) + 2 * m * pi * k * cos(pi * x) * cos(k * y)
      return -(1 + x) * second - px - m * py + (1 + y) * px - py + d * pz + 3 * p(x, y, z)
    end,
  }
  t.equal(run.status, "converged")
  return run:norm("p - exact", { exact = p }, 3), run:norm("u - sqrt(A) exact", { exact = gradient }, 3), run
end

local function expect_orders(stem, n, method, more, p_order, u_order)
  local p, u = problem(stem .. n, method, more)
  local finer_p, finer_u = problem(stem .. 2 * n, method, more)
  t.near(math.log(p / finer_p, 2), p_order, 0.15)
  t.near(math.log(u / finer_u, 2), u_order, 0.15)
end

t.case("orders in the plane, with variable A, b and c and mixed boundaries", function()
  expect_orders("square:", 8, "extended", nil, 1, 1)
  expect_orders("square:", 8, "two-stage", nil, 2, 1)
end)

t.case("orders with a full tensor", function()
  expect_orders("square:", 8, "two-stage", { coupling = 0.5, tets = true }, 2, 1)
  expect_orders("square:", 4, "two-stage", { coupling = 0.5, tets = true, element = "P2" }, 3, 2)
end)

t.case("a rotated problem, with its full tensor and oblique sides, has the same solution", function()
  for _, method in ipairs { "extended", "two-stage" } do
    local function norm(c, s)
      return dc.fosll { mesh = dc.mesh("square:5", { move = function(x, y) return c * x - s * y, s * x + c * y end }),
        method = method, neumann = "xmax", A = { { c * c + 4 * s * s, -3 * c * s }, { -3 * c * s, s * s + 4 * c * c } },
        b = { 2 * c, 2 * s }, f = 1 }:norm "p"
    end
    t.near(norm(0.8, 0.6), norm(1, 0), 1e-6)
  end
end)

t.plain_case("orders in three dimensions", function()
  expect_orders("cube:", 4, "extended", nil, 1, 1)
  expect_orders("cube:", 4, "two-stage", nil, 2, 1)
end)

t.case("the solvers agree, and Remark 5.3 takes several sweeps", function()
  local direct, _, run = problem("square:6", "two-stage")
  t.equal(run.sweeps > 3, true)
  for _, solver in ipairs { "multigrid", "jacobi" } do
    t.near(problem("square:6", "two-stage", { solver = solver }), direct, 1e-7)
  end
end)

t.case("without convection the two stages are Galerkin's method", function()
  local given = { mesh = dc.mesh("inclusion:4", { tets = true }), A = { inside = 50, default = 1 }, f = 1 }
  local fosll = dc.fosll(given)
  given.pattern = "primal"
  t.near(fosll:integral "p", dc.div_grad(given):integral "p", 1e-8)
  t.near(fosll:norm "u - sqrt(A) grad p", 0, 1e-7)
end)

t.case("the extended method's error is orthogonal to its result", function()
  local run = dc.fosll { mesh = dc.mesh "square:4", method = "extended", b = { 2, 0 },
    f = function(x, y) return 2 * (x - x * x + y - y * y) + 2 * (1 - 2 * x) * (y - y * y) end }
  t.near(run:integral("(P - p) p + (U - u) . u - slack slack", {
    P = function(x, y) return (x - x * x) * (y - y * y) end,
    U = function(x, y) return (1 - 2 * x) * (y - y * y), (x - x * x) * (1 - 2 * y) end }), 0, 1e-8)
end)

t.case("the slack falls on a square, and stalls at a re-entrant corner", function()
  local function fall(domain)
    local function slack(n)
      return dc.fosll { mesh = dc.mesh(domain .. n), method = "extended", f = 1 }:norm "slack"
    end
    return slack(8) / slack(16)
  end
  t.equal(fall "square:" > 1.8 and fall "lshape:" < 1.3, true)
end)

t.case("a W-cycle converges faster than a V-cycle", function()
  local function factor(cycle)
    return dc.fosll(t.with_coarsest(16, { mesh = dc.mesh "square:16", b = { -6, -9 }, convergence_factor = true,
      cycle = cycle })).convergence_factor
  end
  t.equal(0 < factor "W" and factor "W" < factor "V" and factor "V" < 1, true)
end)

t.case("problems that a method cannot solve are refused", function()
  local mesh = dc.mesh "square:4"
  t.raises("jumps at", dc.fosll, { mesh = mesh, method = "extended", A = function(x) return x < 0.5 and 1 or 2 end })
  t.raises("diverge", dc.fosll, { mesh = mesh, c = 100, f = 1 })
  t.raises("Dirichlet side", dc.fosll, { mesh = mesh, neumann = { 1, 2, 3, 4 } })
  t.raises("A is not positive", dc.fosll, { mesh = mesh, A = -1 })
  t.raises("A is not symmetric", dc.fosll, { mesh = mesh, A = { { 1, 2 }, { 2, 1 } } })
  local run = dc.fosll { mesh = mesh, method = "extended", neumann = { 1, 2, 3, 4 }, c = 1, f = 5 }
  t.near(run:integral "p", 5, 1e-6)
end)

t.finish()
