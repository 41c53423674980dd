local dc = require "divcurl"
local t = require "harness"
local util = require "divcurl.util"

local sin, cos, exp, pi = math.sin, math.cos, math.exp, math.pi
local tensor = { { 2, 0.5, 0.1 }, { 0.5, 1, 0.25 }, { 0.1, 0.25, 1.5 } }
local spaces = { "curl", "div" }
local meshes = {}

local function mesh_of(spec, tets)
  local key = spec .. tostring(tets)
  meshes[key] = meshes[key] or dc.mesh(spec, { tets = tets })
  return meshes[key]
end

local function solve(...)
  local run = dc.solve(dc.problem(util.merge(...)), { functional = true })
  t.equal(run.status, "converged")
  return run
end

-- Several ranks and the sanitizers are slow, so they take a selection.
local function each_element(action)
  if t.sanitized and dc.ranks > 1 then return action("div", true) end
  if t.sanitized then return action("curl", false) end
  for _, space in ipairs(spaces) do
    for _, tets in ipairs { false, true } do action(space, tets) end
  end
end

t.case("a field of the element's own space is exact, with tensors and any boundary data", function()
  local fields = { curl = function(x, y, z) return 1 + 2 * y - z, 3 * z - 2 * x, x - 3 * y end,
    div = function(x, y, z) return 1 + 2 * x, 2 * y - 3, 2 * z end }
  local boundaries = { {}, { normal = true }, { normal = false, rhs = "parts" }, { tangential = { "xmin", 3 } },
    { normal = "zmax", rhs = "parts" } }
  each_element(function(space, tets)
    for i = dc.ranks > 1 and 4 or 1, #boundaries do
      local run = solve(boundaries[i], { mesh = mesh_of("box:3", tets), space = space, exact = fields[space],
        theta0 = 3, theta1 = tensor, theta2 = tensor, theta3 = 0.5 })
      t.near(run.error_l2 + run.error_derivative + math.sqrt(run.functional), 0, 1e-6)
    end
  end)
end)

t.case("a field that refracts at a layer is exact", function()
  local layer = { default = 1 }
  for block = 2, 26, 3 do layer[block] = 50 end -- |x| < 1/2
  -- For edges Θ1 u has a continuous normal part, and for faces Θ2 u a continuous tangential one.
  local function across(_, _, _, block) return layer[block] and 1 / 50 or 1, 2, 3 end
  local function along(_, _, _, block) return 1, layer[block] and 2 / 50 or 2, layer[block] and 3 / 50 or 3 end
  each_element(function(space, tets)
    for _, rhs in ipairs { "weak", dc.ranks == 1 and "parts" or nil } do
      local run = solve { mesh = mesh_of("inclusion:4", tets), space = space, rhs = rhs, f = 0, g = { 0, 0, 0 },
        theta1 = layer, theta2 = layer, exact = space == "curl" and across or along, normal = { "xmax", "ymin" } }
      t.near(run.error_l2, 0, 1e-6)
      t.equal(run.incompatible, nil)
    end
  end)
end)

local function smooth(x, y, z) return sin(x + y), x * cos(y - z), y * exp(z / 2) end

-- The factors by which the errors and the root of the functional fall when the cells are halved.
local function reductions(keys, tets)
  if t.sanitized then t.skip "orders of convergence are left to the optimised build" end
  keys = util.merge({ exact = smooth, normal = { "xmax", "ymin" } }, keys)
  local n = tets and 3 or 4
  local coarse = solve(keys, { mesh = mesh_of("box:" .. n, tets) })
  local fine = solve(keys, { mesh = mesh_of("box:" .. 2 * n, tets) })
  return coarse.error_l2 / fine.error_l2, coarse.error_derivative / fine.error_derivative,
    math.sqrt(coarse.functional / fine.functional)
end

t.case("varying tensors and mixed boundaries give first order", function()
  local function varying(x, y, z) return 2 + x, 0.3 * z, 0, 0.3 * z, 2, 0.2, 0, 0.2, 1 + y * y end
  each_element(function(space, tets)
    for _, factor in ipairs { reductions({ space = space, theta1 = varying, theta2 = tensor,
      theta0 = function(x) return 2 + x end, theta3 = function(_, y) return exp(y) end }, tets) } do
      t.near(factor, 2, 0.08)
    end
  end)
end)

t.case("so does the right-hand side by parts, where its lumping and boundary layer do no harm", function()
  if dc.ranks > 1 then return end
  local function flat_at_the_boundary(x, y, z)
    local bubble = ((1 - x * x) * (1 - y * y) * (1 - z * z)) ^ 2
    return 1 + bubble, 2 * x * bubble, 1 - bubble
  end
  for _, space in ipairs(spaces) do
    t.near(reductions({ space = space, rhs = "parts" }, false), 2, 0.15)
    local l2, derivative = reductions({ space = space, rhs = "parts", theta1 = tensor, theta2 = tensor,
      lumping = "consistent", exact = flat_at_the_boundary }, false)
    assert(l2 > 1.7 and derivative > 1.7, l2 .. " " .. derivative)
  end
end)

t.case("f and g by hand equal those from the exact field, and the cells' shares add up", function()
  local by_hand = { f = function(x, y, z) return cos(x + y) - x * sin(y - z) + y * exp(z / 2) / 2 end,
    g = function(x, y, z) return { exp(z / 2) - x * sin(y - z), 0, cos(y - z) - cos(x + y) } end }
  for _, space in ipairs(spaces) do
    local keys = { mesh = mesh_of "twisted:6x6x3", space = space, exact = smooth }
    local run = solve(keys, by_hand)
    t.near(run.error_l2, solve(keys).error_l2, 1e-6)
    t.equal(run.incompatible, nil)
    local total, cells = dc.functional(run)
    t.near(total, run.functional, 1e-10)
    local sum = 0
    for _, cell in ipairs(cells) do sum = sum + cell.value end
    assert(dc.ranks > 1 and sum < total or math.abs(sum / total - 1) < 1e-12 and #cells == 108)
  end
end)

local function faults(keys)
  return table.concat(util.keys(dc.problem(keys).incompatible or {}), " ")
end

t.case("incompatible data are reported", function()
  each_element(function(space, tets)
    local function with(keys) return util.merge(keys, { mesh = mesh_of("box:4", tets), space = space }) end
    t.equal(faults(with { g = function(x) return x, 0, 0 end }), "divergence")
    t.equal(faults(with { g = function(x) return x > 0 and 1 or 0, 0, 0 end }), "divergence")
    t.equal(faults(with { g = { 0, 0, 1 }, tangential = true }), "boundary")
    t.equal(faults(with { boundary = function(x, y) return -y, x, 0 end, tangential = "zmax" }), "boundary")
    t.equal(faults(with { g = { 0, 0, 1 }, normal = { "zmin", "zmax" } }), "")
    t.equal(faults(with { f = 1, normal = true }), "flux")
    t.equal(faults(with { f = 1, tangential = "xmin" }), "")
    local nearly = dc.problem(with { f = 1.01, boundary = function(x) return x, 0, 0 end, normal = true })
    t.near(nearly.incompatible.flux, 0.01 / 1.01, 1e-9)
  end)
  -- A gradient of a function that vanishes on the boundary is as far from compatible as can be.
  local gradient = dc.problem { mesh = mesh_of "box:6", g = function(x, y, z)
    return x * (1 - y * y) * (1 - z * z), y * (1 - x * x) * (1 - z * z), z * (1 - x * x) * (1 - y * y)
  end }
  t.near(dc.solve(gradient).incompatible.divergence, 1, 0.05)
end)

t.case("quadrature, rounding and jumps inside cells raise no alarm", function()
  if t.sanitized and dc.ranks > 1 then return end
  local compatible = {
    { g = function(x, y, z) return sin(3 * y + x) * cos(2 * z), -sin(3 * y + x) * cos(2 * z) / 3, exp(x * y) end },
    { g = function(x, y, z) -- a coil
      local r = math.sqrt(x * x + y * y)
      local on = math.abs(r - 0.55) < 0.17 and math.abs(z) < 0.3 and 1 or 0
      return -on * y, on * x, 0
    end },
    { boundary = function(x, y) return sin(pi * x), cos(pi * y / 2), 0 end },
    { theta0 = 4, theta1 = 2, f = 0.5, boundary = function(x) return x, 0, 0 end, space = "curl" },
  }
  for _, edge in ipairs { 0.02, 0.13, 0.26, 0.41, 0.49 } do
    table.insert(compatible, { f = function(x) return x < edge and 1 or 0 end,
      boundary = function(x) return math.min(x, edge), 0, 0 end })
    table.insert(compatible, { g = function(x) return 0, 0, x < edge and 1 or 0 end, tangential = "zmax",
      boundary = function(x) return 0, math.min(x, edge), 0 end })
  end
  for _, mesh in ipairs { mesh_of("box:4", false), mesh_of("box:4", true) } do
    for i, keys in ipairs(compatible) do
      keys = util.merge({ mesh = mesh, space = spaces[i % 2 + 1], normal = not keys.tangential or nil }, keys)
      t.equal(i .. faults(keys), tostring(i))
    end
  end
end)

t.case("bad weights and data are explained", function()
  local mesh = mesh_of "inclusion:4"
  local function refused(words, keys) t.raises(words, dc.problem, util.merge(keys, { mesh = mesh })) end
  refused("theta1 is not positive definite", { theta1 = { { 1, 2, 0 }, { 2, 1, 0 }, { 0, 0, 1 } } })
  refused("theta2 is not symmetric", { theta2 = { 1, 0.5, 0, 0, 1, 0, 0, 0, 1 } })
  refused("theta0 is not positive", { theta0 = { inside = 0, default = 1 } })
  refused("theta1 is not finite", { theta1 = 0 / 0 })
  refused("no entry for block 1", { theta1 = { inside = 2 } })
  refused("no block 'insid'", { theta1 = { insid = 2, default = 1 } })
  refused("g must be 3 numbers", { g = { 1, 2 } })
  refused("f must be a number", { f = "x" })
  refused("must return 3 numbers, but gave 2", { g = function(x, y) return x, y end })
  refused("not finite", { f = function(x) return math.sqrt(x) end })
  refused("problems_mpi.lua:", { f = function(x, y, z) return x + y + z < 2 and 0 or error "only in one corner" end })
  refused("no boundary 'top'", { normal = "top" })
  refused("both tangential and normal", { normal = true, tangential = 1 })
  refused("neither tangential nor normal", { normal = 2, tangential = 1 })
  refused("the nearest is 'theta1'", { theta_1 = 1 })
end)

t.case("the command tells of incompatible data and of harmonic fields", function()
  if dc.ranks > 1 then return end
  local path = t.write("plates.lua", 'return { mesh = "box:4", tangential = { "zmin", "zmax" }, g = { 0, 0, 1 } }')
  local notices = t.exits(t.divcurl { "solve", "--problem", path }).stderr
  t.contains(notices, "notice: incompatible data: g has a normal part")
  t.contains(notices, "leave 1 harmonic field")
end)

t.finish()
