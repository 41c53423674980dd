--- The sections that set ratios against aims: on unstructured meshes, on thin cells, and at higher order. They have the
--- form of those in sections.lua, with a row for each aim.
local ams = require "divcurl.bench.ams"
local files = require "divcurl.files"
local launch = require "divcurl.bench.launch"
local runs = require "divcurl.bench.runs"
local system = require("divcurl.native").system
local util = require "divcurl.util"

--- A row. `given` has space, mesh, name, value, at_least or at_most, `ours`, and perhaps the `other` run that it is set
--- against. No aim is met by a solve that did not converge.
local function aim(given)
  local function failed(run) return run and run.status and run.status ~= "converged" end
  given.met = not failed(given.ours) and not failed(given.other)
    and given.value >= (given.at_least or -math.huge) and given.value <= (given.at_most or math.huge)
  return given
end

local columns = {
  { "Mesh", "%s", function(row) return row.mesh:match "[^/]*$" end },
  { "Space", "%s", function(row) return row.space end },
  { "Measure", "%s", function(row) return row.name end },
  { "From", "%s", function(row) return row.from end },
  { "Figure", "%s", function(row) return (row.value < 100 and "%.2f" or "%.0f"):format(row.value) end },
  { "Aim", "%s", function(row) return (row.at_least and "≥ %g" or "≤ %g"):format(row.at_least or row.at_most) end },
  { "Met", "%s", function(row) return row.met and "yes" or "no" end },
}

local function speedup(space, mesh, ours, peer, least)
  return aim { space = space, mesh = mesh, name = "speed-up of set-up plus solve", ours = ours, other = peer,
    value = peer.seconds / ours.seconds, at_least = least, from = runs.timed(peer) .. " / " .. runs.timed(ours) }
end

-- The cells' edges are this over --size, so that size 80 has about 735,000 tetrahedra.
local SIZE_TIMES_EDGE = 2.8
local MESH_FOLDER = "out/bench"

--- Has Gmsh make one of the meshes in experiments/meshes.
local function generate(name, size)
  local path = ("%s/%s-%d.msh"):format(MESH_FOLDER, name, size)
  files.prepare(MESH_FOLDER)
  io.stderr:write(("bench: Gmsh writes %s\n"):format(path))
  local output, ended_well = launch.command { "gmsh", "-3", ("%s/experiments/meshes/%s.geo"):format(system.data, name),
    "-setnumber", "h", SIZE_TIMES_EDGE / size, "-v", 2, "-o", path }
  if not ended_well then
    util.fail("Gmsh could not make %s (%s); install it, or give --mesh", path, output:match "[^\n]*")
  end
  return path
end

local function unstructured_rows(measure, mesh)
  local peer = runs.hypre(measure, mesh, ams.well_shaped)
  local curl, div = runs.solve(measure, "curl", mesh), runs.solve(measure, "div", mesh)
  local two, product = runs.solve(measure, "curl", mesh, { ranks = 2 }), runs.product(measure, "curl", mesh)
  local function of_curl(given) return aim(util.merge({ space = "curl", mesh = mesh, ours = curl }, given)) end
  return {
    speedup("curl", mesh, curl, peer, 4),
    speedup("div", mesh, div, peer, 3),
    of_curl { name = "whole job over the peer's time", value = curl.total / peer.seconds, at_most = 0.6, other = peer,
      from = ("%.2f / %.2f"):format(curl.total, peer.seconds) },
    of_curl { name = "bytes an unknown", value = curl.peak_bytes / curl.unknowns, at_most = 800,
      from = ("%.0f MB / %d"):format(curl.peak_bytes / 1e6, curl.unknowns) },
    of_curl { name = "speed-up of the whole job on two ranks", value = curl.total / two.total, at_least = 1.6,
      other = two, from = ("%.2f / %.2f"):format(curl.total, two.total) },
    of_curl { name = "a product's share of the stream's bandwidth", value = product.share, at_least = 0.7,
      ours = product, from = ("%.1f / %.1f GB/s"):format(product.bytes / product.seconds / 1e9,
        product.stream_bytes_per_second / 1e9) },
  }
end

local function append(rows, more) return table.move(more, 1, #more, #rows + 1, rows) end

local aims = {}

aims.unstructured = {
  title = "Unstructured meshes, against hypre's AMS plus BoomerAMG: seconds (iterations)",
  backend = "hypre", columns = columns,
  rows = function(size, measure, arguments)
    local rows = {}
    local meshes = arguments.mesh[1] and arguments.mesh or { generate("ball", size), generate("graded", size) }
    for _, mesh in ipairs(meshes) do append(rows, unstructured_rows(measure, mesh)) end
    return rows
  end,
}

-- These solves may take milliseconds. The peer gets the quickest of its settings, and we get that of so many runs.
local THIN_RUNS = 3

aims.thin = {
  title = "Thin cells, with our default settings, against the same peer: seconds (iterations)",
  backend = "hypre", flag = "thin", columns = columns,
  rows = function(_, measure, arguments)
    local rows, given = {}, { fitted_field = true, default_limit = true }
    for _, mesh in ipairs(arguments.thin) do
      local peer = runs.hypre(measure, mesh, ams.thin, given)
      for _, space in ipairs(runs.SPACES) do
        local solved = {}
        for i = 1, THIN_RUNS do solved[i] = runs.solve(measure, space, mesh, given) end
        table.sort(solved, function(a, b) return a.seconds < b.seconds end)
        table.insert(rows, speedup(space, mesh, solved[1], peer, 1))
      end
    end
    return rows
  end,
}

-- The unknowns of one cube of a box at orders 1 and 3, and the most that order 3 may cost for each.
local CELL_TYPES = {
  { name = "hexahedra", at_most = 2, unknowns = { curl = { 3, 81 }, div = { 3, 81 } } },
  { name = "tetrahedra", at_most = 4, unknowns = { curl = { 7, 111 }, div = { 12, 144 } }, tets = true },
}

-- Size 80 stands for a million unknowns.
local UNKNOWNS_OVER_SIZE_CUBED = 1e6 / 80 ^ 3

local function order_row(size, measure, cells, space)
  local solved = util.map({ 1, 3 }, function(order, position)
    local side = size * (UNKNOWNS_OVER_SIZE_CUBED / cells.unknowns[space][position]) ^ (1 / 3)
    local mesh = "box:" .. math.max(2, math.ceil(side))
    return util.merge(runs.solve(measure, space, mesh, { order = order, tets = cells.tets }), { mesh = mesh })
  end)
  local low, high = table.unpack(solved)
  local function cost(run) return ("%.2f s for %d"):format(run.total, run.unknowns) end
  return aim { space = space, mesh = cells.name, name = "order 3 over order 1", ours = high, other = low,
    value = high.total / high.unknowns / (low.total / low.unknowns), at_most = cells.at_most,
    from = cost(high) .. " / " .. cost(low) }
end

aims.order = {
  title = "A whole solve at higher order: its cost for each unknown",
  columns = columns,
  rows = function(size, measure)
    local rows = {}
    for _, cells in ipairs(CELL_TYPES) do
      append(rows, util.map(runs.SPACES, function(space) return order_row(size, measure, cells, space) end))
    end
    return rows
  end,
}

return aims
