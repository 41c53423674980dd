local dc = require "divcurl"
local t = require "harness"

local pi, sin, cos = math.pi, math.sin, math.cos
local patterns = { "primal", "dual", "primal-dual" }

local function at_least_first_order(solve)
  local coarse, fine = solve(3), solve(6)
  for name, error in pairs(coarse.errors) do
    local order = math.log(error / fine.errors[name], 2)
    assert(order > 0.8, ("%s has order %.2f"):format(name, order))
  end
  return fine
end

t.case("div-grad converges on tetrahedra, with reaction and a Neumann side", function()
  local function p(x, y, z) return sin(pi * x) * sin(pi * y) * cos(pi * z / 2) end
  for _, pattern in ipairs(patterns) do
    local run = at_least_first_order(function(n)
      return dc.div_grad { mesh = dc.mesh("cube:" .. n, { tets = true }), pattern = pattern, A = 2, c = 3,
        neumann = "zmin", quadrature = 2, f = function(x, y, z) return (4.5 * pi ^ 2 + 3) * p(x, y, z) end,
        exact = { p = p, ["ez . u"] = function(x, y, z) return pi * sin(pi * x) * sin(pi * y) * sin(pi * z / 2) end } }
    end)
    if pattern == "dual" then
      for _, loss in ipairs(select(2, run:integral "div u + c p - f")) do t.near(loss, 0, 1e-12) end
    end
  end
end)

t.case("the primal and dual energies bound the true one, and the primal-dual method meets both", function()
  local energy = {}
  for _, pattern in ipairs(patterns) do
    energy[pattern] = dc.div_grad { mesh = dc.mesh "lprism:4", pattern = pattern, c = 1, f = 1 }
  end
  t.equal(energy.primal:integral "p" < energy.dual:integral "p", true)
  -- With A = c = 1 the functional's cross terms cancel.
  t.near(energy["primal-dual"]:norm "p", energy.primal:norm "p", 1e-8)
  t.near(energy["primal-dual"]:norm "u", energy.dual:norm "u", 1e-8)
end)

t.case("eddy currents converge, with a source and both kinds of wall", function()
  -- E = (0, 0, sin πx cos πy) and B = -t ∇×E, so n×H = 0 at y = 0 and y = 1.
  local function flux(x, y, _, time)
    return time * pi * sin(pi * x) * sin(pi * y), time * pi * cos(pi * x) * cos(pi * y), 0
  end
  local function electric(x, y) return 0, 0, sin(pi * x) * cos(pi * y) end
  for _, pattern in ipairs(patterns) do
    at_least_first_order(function(n)
      return dc.eddy_currents { mesh = dc.mesh("cube:" .. n), pattern = pattern, magnetic = { "ymin", "ymax" },
        mu = 2, sigma = 3, duration = 0.3, steps = n // 3, quadrature = 2, exact = { B = flux, E = electric },
        source = function(x, y, _, time) return 0, 0, -(3 + time * pi ^ 2) * sin(pi * x) * cos(pi * y) end }
    end)
  end
end)

t.case("B has no divergence at any step, however loose the solver, and its energy falls", function()
  for _, pattern in ipairs(patterns) do
    local energies = {}
    local run = dc.eddy_currents { mesh = dc.mesh("twisted:4x4x2"), pattern = pattern,
      sigma = function(x) return x > 0 and 10 or 1 end, duration = 1, steps = 3, solver = "jacobi",
      tolerance = 1e-3,
      A0 = function(x, y, z) return y * z, sin(3 * x), x * y * y end,
      each_step = function(state) table.insert(energies, (state:norm "B")) end }
    t.equal(#energies, 3)
    t.equal(energies[3] < energies[2] and energies[2] < energies[1], true)
    t.equal(run.divergence and #run.divergence, pattern ~= "primal" and 4 or nil)
    for _, divergence in ipairs(run.divergence or {}) do t.near(divergence, 0, 1e-12) end
  end
end)

t.case("a first B with a divergence keeps it, and it is reported", function()
  local run = dc.eddy_currents { mesh = dc.mesh "cube:2", duration = 1, steps = 1, B0 = function(x) return x, 0, 0 end }
  t.near(run.divergence[2], 1, 1e-12)
end)

t.case("bad input is refused", function()
  local mesh = dc.mesh "cube:2"
  t.raises("steps must be", dc.eddy_currents, { mesh = mesh, duration = 1 })
  t.raises("boom", dc.eddy_currents, { mesh = mesh, duration = 1, steps = 1, each_step = function() error "boom" end })
  for _, pattern in ipairs(patterns) do
    t.raises("three-dimensional", dc.eddy_currents,
      { mesh = dc.mesh "square:2", pattern = pattern, duration = 1, steps = 1 })
    for _, name in ipairs { "mu", "sigma" } do
      t.raises(name .. " is not positive", dc.eddy_currents,
        { mesh = mesh, pattern = pattern, duration = 1, steps = 1, [name] = -1 })
    end
  end
  t.raises("not determined", dc.div_grad, { mesh = mesh, neumann = { 1, 2, 3, 4, 5, 6 } })
end)

t.finish()
