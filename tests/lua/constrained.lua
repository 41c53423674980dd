local dc = require "divcurl"
local t = require "harness"
local util = require "divcurl.util"

local function triangles(spec) return dc.mesh(spec, { tets = true }) end

--- p = eˣ cos πy, with Neumann sides in y, for D = diag(1 + x, 2), r = (1, 0) and c = 2.
local function solve(spec, given)
  local function p(x, y) return math.exp(x) * math.cos(math.pi * y) end
  local run = dc.constrained_fosls(util.merge({
    mesh = triangles(spec), element = "P2", neumann = { "ymin", "ymax" }, boundary = p, tolerance = 1e-11,
    D = function(x) return 1 + x, 0, 0, 2 end, r = { 1, 0 }, c = 2,
    f = function(x, y) return (1 - x + 2 * math.pi ^ 2) * p(x, y) end,
    exact = { p = p },
  }, given))
  t.equal(run.status, "converged")
  return run
end

t.case("discontinuous multipliers conserve mass in each cell, and continuous ones in total", function()
  local free = solve("square:4", { method = "none" })
  t.equal(free.local_mass_loss > 1e-5 and free.mass_loss > 1e-5, true)
  for _, multiplier in ipairs { "P0", "DP1" } do
    local run = solve("square:4", { multiplier = multiplier })
    t.near(run.local_mass_loss, 0, 1e-10)
    t.equal(run.functional > free.functional, true)
  end
  local run = solve("square:4", { multiplier = "P1" })
  t.near(run.mass_loss, 0, 1e-10)
  t.equal(run.local_mass_loss > 1e-6, true)
end)

t.case("P2 with constant multipliers keeps its orders", function()
  local coarse, fine = solve("square:4"), solve("square:8")
  t.near(math.log(coarse.errors.p / fine.errors.p, 2), 3, 0.15)
  t.near(math.log(coarse.functional / fine.functional, 2), 2, 0.1)
end)

t.case("equivalent constraints give one solution", function()
  local function functional(given)
    return dc.constrained_fosls(util.merge({ mesh = triangles "lshape:4", element = "P2", tolerance = 1e-12,
      f = function(x, y) return math.exp(x * y) end }, given)).functional
  end
  local constant, linear = functional { method = 1 }, functional { method = 1, multiplier = "DP1" }
  t.near(functional { method = 3.0 }, constant, 1e-7)
  t.near(functional { method = 1, coarse = triangles "lshape:4" }, constant, 1e-9)
  t.near(functional { method = "schwarz", subdomains = 2, sweeps = 300 }, constant, 1e-7)
  t.near(functional { method = "schwarz", sweeps = 0, coarse = triangles "lshape:4" }, constant, 1e-7)
  t.near(functional { method = 2 }, linear, 1e-7)
  t.near(functional { method = 4 }, linear, 1e-7)
  t.equal(linear > constant * (1 + 1e-5), true)
end)

t.case("a coarse constraint conserves mass in each coarse cell", function()
  for _, method in ipairs { 1, "schwarz" } do
    local run = solve("square:4", { method = method, coarse = triangles "square:2" })
    local function corner(x, y) return x < 0.5 and y < x and 1 or 0 end
    t.near(run:integral("inside balance", { inside = corner }), 0, 1e-9)
  end
end)

t.case("mass is conserved on tetrahedra", function()
  local run = dc.constrained_fosls { mesh = triangles "cube:2", element = "P2", f = 1, quadrature = 3 }
  t.near(run.local_mass_loss, 0, 1e-8)
end)

t.case("settings that do not fit are refused", function()
  t.raises("does not cover", solve, "square:4", { coarse = triangles "lshape:2" })
  t.raises("Galerkin and Schwarz", solve, "square:2", { method = 2, coarse = triangles "square:2" })
  t.raises("discontinuous", solve, "square:2", { method = 4, multiplier = "P1" })
  t.raises("must be one of", solve, "square:2", { method = 5 })
  t.equal(dc.constrained_fosls { mesh = triangles "square:4", f = 1, max_iterations = 1 }.status, "max-iterations")
end)

t.finish()
