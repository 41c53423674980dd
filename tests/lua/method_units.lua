-- The methods of docs/methods give one answer in any units, with one count of iterations.
local dc = require "divcurl"
local t = require "harness"

local SEED = 20260

--- The unit square or cube with sides of `length`. Its cells are graded, so that no symmetry helps.
local function mesh(spec, length, tets)
  local function graded(x) return length * x * (2 + x) / 3 end
  return dc.mesh(spec, { tets = tets, move = function(x, y, z) return graded(x), graded(y), graded(z) end })
end

--- Units of length, material and data from the ends of their ranges, and some between.
local function some_units()
  local units = { { 1e-9, 1e12, 1e-150 }, { 1e6, 1e-12, 1e120 } }
  if not t.sanitized then
    units[3] = { 10 ^ (15 * math.random() - 9), 10 ^ (24 * math.random() - 12), 10 ^ (60 * math.random() - 30) }
  end
  return units
end

--- `solve(length, material, data)` poses one problem in those units. It returns the run, and its fields' units.
local function invariant(name, solve)
  math.randomseed(SEED + #name)
  local function sampled(length, material, data)
    local run, units = solve(length, material, data)
    assert(run.status == "converged" and not run.advice, name .. ": " .. tostring(run.advice))
    assert(next(run.corrections) and run.relative_residual < 1e-7, name .. " lacks its measures")
    local depth = run.mesh:find "square" and 0 or length
    local fields = {}
    for field, unit in pairs(units) do
      fields[field] = {}
      for _, value in ipairs(run:sample(field, { { 0.31 * length, 0.57 * length, 0.43 * depth },
        { 0.83 * length, 0.13 * length, 0.71 * depth } })) do
        for _, part in ipairs(type(value) == "table" and value or { value }) do
          table.insert(fields[field], part / unit)
        end
      end
    end
    return fields, run.iterations
  end
  local expected, count = sampled(1, 1, 1)
  for _, units in ipairs(some_units()) do
    local fields, iterations = sampled(table.unpack(units))
    local where = ("%s in units %g, %g, %g"):format(name, table.unpack(units))
    assert(math.abs(iterations - count) <= 2, ("%s takes %d iterations, not %d"):format(where, iterations, count))
    for field, values in pairs(expected) do
      local change, size = 0, 0
      for i, value in ipairs(values) do
        change, size = change + math.abs(fields[field][i] - value), size + math.abs(value)
      end
      assert(change < 1e-7 * size, ("%s changes %s by %g"):format(where, field, change / size))
    end
  end
end

-- On meshes this small the automatic solver is the direct one. On large ones it is multigrid.
local solvers = { "auto", "multigrid" }
local small = t.with_coarsest(16, {})

t.case("div_grad", function()
  for _, pattern in ipairs { "primal", "dual", "primal-dual" } do
    for i, solver in ipairs(solvers) do
      invariant(pattern .. " " .. solver, function(length, a, p)
        local rate = a / length ^ 2
        return dc.div_grad { mesh = mesh("cube:3", length, i == 1), pattern = pattern, solver = solver,
          ml = small.ml, hypre = small.hypre, quadrature = 2, neumann = "zmin", c = 0.05 * rate, f = p * rate,
          A = function(x) return a * (1 + x / length) end }, { p = p, u = a * p / length }
      end)
    end
  end
end)

t.case("eddy_currents, with either material scaled", function()
  for _, pattern in ipairs { "primal", "dual", "primal-dual" } do
    for i, solver in ipairs(solvers) do
      invariant(pattern .. " " .. solver, function(length, material, h)
        local mu, sigma = i == 1 and material or 1, i == 2 and material or 1
        local j = h / length
        return dc.eddy_currents { mesh = mesh("cube:3", length, i == 1), pattern = pattern, solver = solver,
          ml = small.ml, hypre = small.hypre, quadrature = 2, magnetic = "zmin", mu = mu, sigma = sigma,
          duration = 0.1 * mu * sigma * length ^ 2, steps = 2, source = { j, 0, 2 * j }, B0 = { 0, 0, mu * h } },
          { H = h, B = mu * h, E = j / sigma, J = j }
      end)
    end
  end
end)

t.case("fosll", function()
  for _, method in ipairs { "two-stage", "extended" } do
    for _, spec in ipairs { "square:6", "cube:3" } do
      for _, solver in ipairs(solvers) do
        invariant(method .. " " .. spec .. " " .. solver, function(length, a, p)
          local rate = a / length ^ 2
          return dc.fosll { mesh = mesh(spec, length), method = method, solver = solver,
            ml = small.ml, hypre = small.hypre,
            quadrature = 2, A = a, b = { 2 * a / length, a / length, 0 }, c = rate, f = p * rate },
            { p = p, u = math.sqrt(a) * p / length }
        end)
      end
    end
  end
end)

t.case("constrained_fosls", function()
  for _, method in ipairs { "none", 1, 2, 3, 4, "schwarz" } do
    invariant("method " .. method, function(length, d, p)
      local coarse = method == "schwarz"
      return dc.constrained_fosls { mesh = mesh(coarse and "square:4" or "square:2", length, true), method = method,
        element = method == 2 and "P1" or "P2", coarse = coarse and mesh("square:2", length, true) or nil, D = d,
        f = function(x) return p * d / length ^ 2 * (1 + x / length) end }, { p = p, u = d * p / length }
    end)
  end
end)

t.case("nodal_least_squares and box_scheme", function()
  for name, solve in pairs { nodal = dc.nodal_least_squares, box = dc.box_scheme } do
    invariant(name, function(length, _, u)
      return solve { mesh = mesh("cube:3", length), g = { u / length, 0, 2 * u / length } }, { u = u }
    end)
  end
end)

t.case("the heat in a copper cube of 10 mm", function()
  local side, conductivity = 0.01, 400
  local run = dc.div_grad { A = conductivity,
    mesh = dc.mesh("cube:8", { move = function(x, y, z) return side * x, side * y, side * z end }),
    f = function(x, y, z)
      local k = math.pi / side
      return 3 * k ^ 2 * conductivity * math.sin(k * x) * math.sin(k * y) * math.sin(k * z)
    end }
  t.equal(run.status, "converged")
  t.near(run:sample("p", { { side / 2, side / 2, side / 2 } })[1], 0.987, 5e-4)
end)

t.finish()
