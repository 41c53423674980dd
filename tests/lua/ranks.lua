-- Any number of ranks: small, flat and odd meshes, every table, ML's parameters, and many starts at once.
local t = require "harness"
local json = require "dkjson"

local MOST_RANKS = 8
-- Ranks that share a core wait for each other.
local PATIENCE = 280

-- Runs a script that returns its results, and gives them back. Anything that ML prints spoils the JSON.
local function on_ranks(ranks, source, ...)
  local script = t.write("script.lua", ("local dc = require 'divcurl'\nlocal function main(...) %s end\n"
    .. "print(require('dkjson').encode(main(...)))"):format(source))
  local run = t.exits(t.divcurl({ "run", script, ... }, { ranks = ranks, timeout = PATIENCE }))
  return assert(run.stdout:find "^[[{][^\n]*\n$" and json.decode(run.stdout), run.stdout)
end

-- The discrete solution is one, whatever the ranks and the solver, and so its error is too.
local function expect_one_error(runs, errors, where)
  for _, run in ipairs(runs) do
    errors[run.problem] = errors[run.problem] or run.error
    assert(run.status == "converged" and math.abs(run.error / errors[run.problem] - 1) < 1e-7,
      ("%s with %s on %s: %s, and the error is %.10g for %.10g"):format(run.problem, run.method, where, run.status,
        run.error, errors[run.problem]))
  end
end

local BOTH_SOLVERS = [[
  local runs = {}
  for _, name in ipairs { ... } do
    local mesh <close> = dc.mesh(name:match "%S+", { tets = name:find "tets" ~= nil })
    for _, space in ipairs { "curl", "div" } do
      local problem <close> = dc.problem { mesh = mesh, space = space }
      for _, solver in ipairs { "paper", "robust" } do
        local run = dc.solve(problem, { solver = solver })
        table.insert(runs, { problem = space .. " on " .. name, method = solver, status = run.status,
          error = run.error_l2 })
      end
    end
  end
  return runs]]

t.case("both solvers give one field on small, flat and odd meshes, on 1 to 8 ranks", function()
  local small = { "box:2", "box:5x3x2 tets", "box:9x1x1" }
  -- These have several levels in ML. Each runs on one rank, and where ML's own aggregation fails.
  local larger = { { "box:11", "box:30x30x1", "twisted:8", "twisted:11" },
    { "box:30x30x1" }, { "box:11", "twisted:8" }, { "twisted:11" } }
  local errors = {}
  for _, ranks in ipairs(t.sanitized and { 3 } or { 1, 2, 3, 4, 5, 6, 7, MOST_RANKS }) do
    local meshes = { table.unpack(not t.sanitized and larger[ranks] or {}) }
    table.move(small, 1, #small, #meshes + 1, meshes)
    local runs = on_ranks(ranks, BOTH_SOLVERS, table.unpack(meshes))
    t.equal(#runs, 4 * #meshes)
    expect_one_error(runs, errors, ranks .. " ranks")
  end
end)

-- Both ends of each range but for the counts, whose upper ends only take longer.
local ML_VALUES = [[
  local values = { ["max levels"] = { 1, 20 }, ["cycle applications"] = { 2 }, ["aggregation: type"] = { ... },
    ["aggregation: threshold"] = { 0, 0.5 }, ["aggregation: damping factor"] = { 0, 2 },
    ["aggregation: smoothing sweeps"] = { 4 }, ["eigen-analysis: type"] = { "cg", "power-method", "Anorm" },
    ["eigen-analysis: iterations"] = { 3 }, ["smoother: type"] = { "Chebyshev", "Jacobi", "symmetric Gauss-Seidel" },
    ["smoother: sweeps"] = { 1 }, ["smoother: damping factor"] = { 1e-3, 2 },
    ["smoother: Chebyshev alpha"] = { 1.01, 1e6 }, ["coarse: sweeps"] = { 1 }, ["coarse: max size"] = { 1, 1e5 },
    ["coarse: type"] = { "Amesos-KLU", "Chebyshev", "Jacobi", "symmetric Gauss-Seidel" },
    ["repartition: enable"] = { 0, 1 }, ["repartition: min per proc"] = { 1, 1e9 },
    ["repartition: max min ratio"] = { 1, 1e3 } }
  local problem = dc.problem { mesh = dc.mesh "box:9x7x2", space = "div" }
  local runs = { { problem = "div", status = "converged", error = dc.solve(problem).error_l2 } }
  for key, list in pairs(values) do
    for _, value in ipairs(list) do
      local ml = { ["coarse: max size"] = 6 }
      ml[key] = value
      local run = dc.solve(problem, { ml = ml })
      table.insert(runs, { problem = "div", method = key .. "=" .. value, status = run.status, error = run.error_l2 })
    end
  end
  return runs]]

t.plain_case("each value of ML's parameters works on several ranks, or is refused there", function()
  t.needs "ml"
  local errors = {}
  expect_one_error(on_ranks(1, ML_VALUES, "Uncoupled", "MIS", "Uncoupled-MIS"), errors, "1 rank")
  expect_one_error(on_ranks(3, ML_VALUES, "Uncoupled"), errors, "3 ranks")
  for _, kind in ipairs { "MIS", "Uncoupled-MIS" } do
    t.refused(t.divcurl({ "solve", "--mesh", "box:4", "--ml", "aggregation: type=" .. kind }, { ranks = 2 }),
      "can be " .. kind .. " on one rank only")
  end
end)

-- Every table that can use several ranks, at its first size. Its first case serves: the others have the same mesh.
local SMALLEST_TABLES = [[
  local definitions, cells = require("divcurl.tables.catalog").select { "all" }, {}
  for _, definition in ipairs(definitions) do
    definition.sizes, definition.cases, definition.claims = { definition.sizes[1] }, { definition.cases[1] }, {}
  end
  require "divcurl.tables.compute"(definitions, {}, function(results)
    for _, cell in ipairs(results.cells) do
      table.insert(cells, { table = results.definition.id, name = cell.name, quantity = cell.quantity.name,
        value = cell.value, verdict = cell.verdict })
    end
  end)
  return cells]]

t.plain_case("every table runs at its smallest size on 8 ranks", function()
  local seen = {}
  for _, cell in ipairs(on_ranks(MOST_RANKS, SMALLEST_TABLES)) do
    local where = ("table %s, %s: %s"):format(cell.table, cell.name, cell.value)
    seen[cell.table] = true
    -- An error must be as on one rank. A count depends on the ranks, and need only be one.
    assert(cell.value ~= "*" and (cell.quantity == "iterations" or cell.verdict ~= "mismatch"), where)
  end
  for number = 1, 10 do assert(seen["5." .. number], "table 5." .. number .. " did not run") end
end)

t.plain_case("lone processes share no session folder, and all start when eight start at a time", function()
  -- MPI has started by the time that the script looks.
  local scratch = t.folder()
  local look = t.write("look.lua", "for name in require('lfs').dir(...) do io.write(name:match '^[^.].*' or '') end")
  t.equal(t.exits(t.divcurl({ "run", look, scratch }, { env = { TMPDIR = scratch } })).stdout, "")

  local starts = t.exits(t.execute({ "sh", "-c", 'seq 24 | xargs -P 8 -I {} "$0" --version', t.executable },
    { timeout = PATIENCE }))
  t.equal(select(2, starts.stdout:gsub("divcurl", "")), 24)
end)

t.finish()
