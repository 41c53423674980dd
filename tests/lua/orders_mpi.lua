-- The div-curl problem beyond the lowest order, and what every run can measure.
local dc = require "divcurl"
local t = require "harness"

local MU0 = 4e-7 * math.pi

--- Moves the nodes inside [-1, 1]³, so that no two cells are alike.
local function bulge(x, y, z)
  local inside = (1 - x * x) * (1 - y * y) * (1 - z * z)
  return x + 0.2 * inside, y - 0.15 * inside * x, z + 0.1 * inside
end

--- A field of this degree with every monomial, a curl and a divergence.
local function polynomial(degree)
  return function(x, y, z)
    return (1 + 0.3 * x - 0.5 * y + 0.2 * z) ^ degree, (0.8 - 0.1 * x + 0.4 * y + 0.6 * z) ^ degree,
      (0.9 + 0.5 * x + 0.2 * y - 0.3 * z) ^ degree
  end
end

local function solve(keys, settings)
  local run = dc.solve(dc.problem(keys), settings)
  t.equal(run.status, "converged")
  return run
end

t.case("each order and kind gives its polynomials exactly, with mixed data and a tensor", function()
  local tets, cubes = dc.mesh("box:2", { tets = true, move = bulge }), dc.mesh "box:2x2x1"
  local tensor = { { 3, 1, 0 }, { 1, 2, 0.5 }, { 0, 0.5, 1 } }
  local cases = { { cubes, 2 }, { tets, 2 }, { tets, 1, "second" }, { tets, 2, "second" }, { cubes, 3 }, { tets, 4 } }
  for _, case in ipairs(t.sanitized and { cases[1], cases[3] } or cases) do
    for _, space in ipairs { "curl", "div" } do
      local run = solve { mesh = case[1], space = space, order = case[2], kind = case[3], normal = { "xmin", "zmax" },
        theta1 = tensor, theta2 = tensor, exact = polynomial(case[2] - (case[3] and 0 or 1)) }
      t.near(run.error_l2 + run.error_derivative, 0, 1e-7)
      t.equal(run.quadrature, case[2] + (case[3] and 2 or 1))
    end
  end
end)

t.case("every lumping gives them, with any boundary", function()
  local mesh = dc.mesh("box:2", { tets = true, move = bulge })
  for _, space in ipairs { "curl", "div" } do
    for _, keys in ipairs { { lumping = "diagonal", normal = true }, { lumping = "consistent", tangential = true } } do
      keys.mesh, keys.space, keys.order, keys.exact = mesh, space, 2, polynomial(1)
      local run = solve(keys, { functional = true })
      t.near(run.error_l2, 0, 1e-6)
      t.near(run.functional_root, 0, 1e-5)
    end
  end
end)

t.plain_case("the right-hand side by parts has order 2 if the weak derivative vanishes on the boundary", function()
  local sin, cos, k = math.sin, math.cos, math.pi / 2
  local function mode(even, odd)
    return function(x, y, z)
      x, y, z = k * (x + 1), k * (y + 1), k * (z + 1)
      return even(x) * odd(y) * odd(z), 2 * odd(x) * even(y) * odd(z), 3 * odd(x) * odd(y) * even(z)
    end
  end
  for space, exact in pairs { curl = mode(cos, sin), div = mode(sin, cos) } do
    local function error_at(n)
      return solve { mesh = dc.mesh("box:" .. n), space = space, exact = exact, order = 2, lumping = "consistent",
        rhs = "parts" }.error_l2
    end
    t.near(math.log(error_at(2) / error_at(4), 2), 2, 0.03)
  end
end)

t.case("the default quadrature measures the errors to 1%", function()
  for _, keys in ipairs { { mesh = dc.mesh "box:4", order = 3 },
    { mesh = dc.mesh "box:3", order = 2, space = "div" } } do
    local run = solve(keys)
    t.near(run.error_l2, run:norm("u - exact", nil, 8), 0.01)
    t.near(run:norm "u - exact", run.error_l2, 1e-10)
  end
end)

t.case("face elements of order 2 hold the constants on any hexahedron", function()
  local mesh = dc.mesh("box:3", { move = bulge })
  local function error_at(order) return solve { mesh = mesh, space = "div", order = order, exact = { 1, 2, 3 } } end
  assert(error_at(1).error_l2 > 1e-2)
  t.near(error_at(2).error_l2, 0, 1e-8)
  t.equal(error_at(2).notices, nil)
end)

t.plain_case("the count does not grow with the mesh, and at order 4 is within twice that of order 1", function()
  for _, tets in ipairs { false, true } do
    for _, space in ipairs { "curl", "div" } do
      local function count(n, order)
        return solve({ mesh = dc.mesh("box:" .. n, { tets = tets }), space = space, order = order },
          { errors = false }).iterations
      end
      assert(count(4, 4) <= 2 * count(4, 1))
      assert(count(12, 2) <= 1.35 * count(6, 2))
    end
  end
end)

t.case("the field does not depend on the units or on a contrast", function()
  for _, space in ipairs { "curl", "div" } do
    local function layered(length, unit)
      local function scale(x, y, z) return length * x, length * y, length * z end
      local mesh = dc.mesh("box:2", { tets = true, move = scale })
      local function weight(x) return unit * (x < 0 and 1e4 or 1) end
      -- The normal part of the flux is continuous for edges, and the tangential part for faces.
      local function exact(x) return table.unpack(space == "curl" and { x < 0 and 1e-4 or 1, 2, 3 }
        or { 1, x < 0 and 2e-4 or 2, x < 0 and 3e-4 or 3 }) end
      local run = solve { mesh = mesh, space = space, order = 3, [space == "curl" and "theta1" or "theta2"] = weight,
        f = 0, g = { 0, 0, 0 }, exact = exact }
      t.near(run.error_l2 / run:norm "exact", 0, 1e-7)
      return run.iterations
    end
    t.near(layered(1e-6, MU0), layered(1, 1), 2)
  end
end)

t.case("harmonic fields are found, and the solution is orthogonal to them", function()
  -- With tangential data on two opposite sides alone, a constant between them is harmonic.
  for _, space in ipairs { "curl", "div" } do
    local keys = { mesh = dc.mesh("box:2", { tets = true, move = bulge }), space = space, order = 2,
      tangential = { "zmin", "zmax" }, exact = function(x, y, z) return y, x + z, 5 + z end }
    local run = solve(keys)
    t.equal(run.harmonic_fields, 1)
    t.near(run:integral "ez . u", 0, 1e-7)
    t.near(run:norm "u - exact + 5 ez", 0, 1e-7)
  end
end)

t.case("what needs tetrahedra or more quadrature says so", function()
  local mesh = dc.mesh "box:2"
  t.raises("need tetrahedra", dc.problem, { mesh = mesh, kind = "second" })
  t.raises("at least 4", dc.problem, { mesh = mesh, order = 3, quadrature = 3 })
  t.raises("lumping 'consistent'", dc.problem, { mesh = mesh, order = 2, rhs = "parts" })
  t.raises("weak_kind is for the space div", dc.problem, { mesh = mesh, weak_kind = "second" })
end)

t.case("an energy, a flux and a weak derivative are one line each", function()
  local run = solve { mesh = dc.mesh "inclusion:4", space = "div", order = 2, theta2 = 3,
    exact = function(x, y, z) return x, 2 * y, 1 + z + y end }
  t.near(run:integral("u . theta2 u", { blocks = "inside" }), 3 * (1 + 7 / 12), 1e-7)
  t.near(run:integral("n . u", { sides = "zmax" }), 8, 1e-7)
  t.near(run:integral("n . u", { sides = true }), 32, 1e-7)
  t.near(run:integral("n . u", { sides = true, blocks = "inside" }), 4, 1e-7)
  t.near(run:norm("1", { sides = { "xmin", "xmax" } }), math.sqrt(8), 1e-12)
  t.near(run:norm "weak_curl - 3 ex", 0, 1e-6)
  t.near(run:integral("blocks", { blocks = 2 }), 16, 1e-12) -- a name that the expression uses is data
  local values = run:sample("ez . u", { { 0.3, 0.1, 0.2 }, { 2, 0, 0 } })
  t.near(values[1], 1.3, 1e-8)
  t.equal(values[2], false)
  t.near(dc.sample(run, { { 0.3, 0.1, 0.2 } })[1].derivative, 4, 1e-7)
  t.raises("known on sides only", run.integral, run, "n . u")
  t.raises("no block 'iron'", run.norm, run, "u", { blocks = "iron" })
end)

t.case("a run of a closed problem refuses to measure", function()
  local problem = dc.problem { mesh = dc.mesh "box:2" }
  local run = dc.solve(problem)
  assert(run:norm "u" > 0)
  problem:close()
  t.raises("the problem is closed", run.norm, run, "u")
end)

t.case("boundary values can be given by side group", function()
  -- The flux enters through one side and leaves through the opposite one; the other sides are walls.
  local mesh = dc.mesh("box:2", { tets = true })
  for space, order in pairs { curl = 2, div = 1 } do
    for _, boundary in ipairs { { xmin = { 2, 7, 7 }, xmax = { 2, -7, 0 }, default = { 0, 0, 0 } },
      { sides = { xmin = function() return 2, 0, 0 end, xmax = { 2, 0, 0 } }, default = { 0, 0, 0 } } } do
      local run = solve { mesh = mesh, space = space, order = order, normal = true, boundary = boundary }
      t.near(run:norm "u - 2 ex", 0, 1e-8)
    end
  end
  t.raises("has no entry for the side at", dc.problem, { mesh = mesh, boundary = { xmin = { 0, 1, 0 } } })
end)

t.plain_case("a VTK file shows the field within each cell, and the matrices are those of the solve", function()
  local check = t.write("check.py", [[
import sys, meshio, numpy, scipy.io
grid = meshio.read(sys.argv[1] + "/field.vtu")
x, y, z = grid.points.T
assert abs(grid.point_data["field"] - numpy.stack([x * x, y * z, x - z], 1)).max() < 1e-7
corners = grid.points[grid.cells[0].data]
edges, share = ([1, 2, 3], 6) if corners.shape[1] == 4 else ([1, 3, 4], 1)
volumes = numpy.linalg.det(corners[:, edges] - corners[:, :1]) / share
assert len(volumes) == 27 * int(sys.argv[2]) and volumes.min() > 0 and abs(volumes.sum() - 8) < 1e-12
K, G, L, b, u = (scipy.io.mmread("%s/%s.mtx" % (sys.argv[1], name)) for name in ["K", "G", "L", "b", "x"])
assert numpy.linalg.norm(K @ u + G @ (G.T @ u / L.diagonal()[:, None]) - b) < 1e-8 * numpy.linalg.norm(b)
]])
  for cells, tets in pairs { [4] = false, [24] = true } do
    local run = solve { mesh = dc.mesh("box:2x2x1", { tets = tets }), order = 3,
      exact = function(x, y, z) return x * x, y * z, x - z end }
    local folder = check:match "^(.*)/"
    run:write_vtk(folder .. "/field.vtu")
    dc.export(run, folder)
    if dc.rank == 0 then assert(os.execute(("/usr/bin/python3 %s %s %d"):format(check, folder, cells))) end
    t.raises("for the lowest order", dc.export, run, folder, { "P" })
  end
end)

t.finish()
