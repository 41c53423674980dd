local dc = require "divcurl"
local json = require "dkjson"
local lfs = require "lfs"
local system = require("divcurl.native").system
local t = require "harness"
local util = require "divcurl.util"

local function solve(spec, space, tets)
  return dc.solve(dc.problem { mesh = dc.mesh(spec, { tets = tets }), space = space }, { tolerance = 1e-3 })
end

local function read_back(paths)
  local text
  if dc.rank == 0 then
    local words = { t.source .. "/tests/support/read_vtk.py", table.unpack(paths) }
    local pipe <close> = assert(io.popen("/usr/bin/python3 '" .. table.concat(words, "' '") .. "'"))
    text = pipe:read "a"
  end
  return assert(json.decode(system.broadcast(text)))
end

local function distance(a, b)
  if type(a) == "number" then return math.abs(a - b) end
  return math.sqrt((a[1] - b[1]) ^ 2 + (a[2] - b[2]) ^ 2 + (a[3] - b[3]) ^ 2)
end

t.case("meshio reads back what dc.sample gives at the cells' centres", function()
  local folder = t.folder()
  local runs = { solve("inclusion:4", "curl"), solve("inclusion:4", "div", true), solve("inclusion:12", "div") }
  local paths = { folder .. "/whole.vtu", folder .. '/<a> & "b".pvtu', folder .. "/chunks.vtu" }
  for i, run in ipairs(runs) do dc.write_vtk(run, paths[i]) end
  for i, cells in ipairs(read_back(paths)) do
    t.equal(#cells, ({ 64, 384, 1728 })[i])
    t.equal(cells[1].type, i == 2 and "tetra" or "hexahedron")
    for c, value in ipairs(dc.sample(runs[i], util.map(cells, function(cell) return cell.centre end))) do
      local cell = cells[c]
      t.near(distance(cell.field, value), 0, 1e-11)
      t.near(distance(cell.derivative, value.derivative), 0, 1e-11)
      t.near(distance(cell.exact, value.exact), 0, 1e-11)
      t.equal(cell.block == 14, math.max(table.unpack(util.map(cell.centre, math.abs))) < 0.5)
      assert(cell.indicator > 0)
    end
  end
end)

t.case("samples of a twisted mesh give the L2 error, and false outside", function()
  for _, tets in ipairs { false, true } do
    local run, points, sum = solve("twisted:12x12x4", "curl", tets), {}, 0
    for i = 1, 4000 do points[i] = { 3 * math.random() - 1.5, 3 * math.random() - 1.5, 2 * math.random() - 1 } end
    for i, value in ipairs(dc.sample(run, points)) do
      local x, y = table.unpack(points[i])
      local r = math.sqrt(x * x + y * y)
      local theta = math.atan(y, x) - math.max(r - 0.5, 0) * math.pi / 2
      local reach = r * math.max(math.abs(math.cos(theta)), math.abs(math.sin(theta))) -- 1 on the curved boundary
      if math.abs(reach - 1) > 0.05 then t.equal(value ~= false, reach < 1) end
      if value then sum = sum + distance(value, value.exact) ^ 2 end
    end
    t.near(math.sqrt(sum * 18 / #points), run.error_l2, 0.1)
  end
end)

t.case("the sampled derivative is that of the sampled field", function()
  for _, space in ipairs { "curl", "div" } do
    local h, x, y, z = 1e-5, 0.61, -0.43, 0.17
    local run = solve("twisted:8x8x3", space)
    local u = dc.sample(run, { { x + h, y, z }, { x, y + h, z }, { x, y, z + h }, { x, y, z } })
    local function d(component, axis) return (u[axis][component] - u[4][component]) / h end
    local curl = { d(3, 2) - d(2, 3), d(1, 3) - d(3, 1), d(2, 1) - d(1, 2) }
    t.near(distance(u[4].derivative, space == "curl" and curl or d(1, 1) + d(2, 2) + d(3, 3)), 0, 1e-2)
  end
end)

t.case("nodes are inside, and get one cell's value", function()
  local run = solve("box:3", "div")
  local values = dc.sample(run, { { 1, 1, 1 }, { 1 / 3, 1 / 3, -1 / 3 }, { 1.001, 0, 0 }, { 0 / 0, 0, 0 } })
  t.equal(#values, 4)
  assert(values[1] and not values[3] and not values[4])
  t.near(distance(values[2].exact, dc.sample(run, { { 0.333333, 0.333333, -0.333333 } })[1].exact), 0, 1e-4)
  t.raises("entry 1 is not one", dc.sample, run, { 0, 0, 0 })
end)

t.case("a failure leaves no file", function()
  local run, folder = solve("box:3", "curl"), t.folder()
  t.raises("must end in .vtu or .pvtu", dc.write_vtk, run, folder .. "/u.vtk")
  t.raises("No such file", dc.write_vtk, run, folder .. "/absent/u.vtu")
  local obstacle = ("u_%d.vtu"):format(dc.ranks - 1)
  lfs.mkdir(folder .. "/" .. obstacle)
  t.raises("not a regular file", dc.write_vtk, run, folder .. "/u.pvtu")
  for name in lfs.dir(folder) do assert(name == obstacle or name:find "^%.+$", name) end
end)

t.finish()
