-- The benchmark's shape and fairness. Its times are for reading, and are not tested.
local t = require "harness"
local ams = require "divcurl.bench.ams"
local dc = require "divcurl"
local json = require "dkjson"
local native = require "divcurl.native"
local runs = require "divcurl.bench.runs"

local function bench(...)
  return json.decode(t.exits(t.divcurl { "bench", "--size", 7, "--json", ... }).stdout)
end

t.ml_case("Trilinos's solver passes our residual in both spaces", function()
  local mesh = dc.mesh "box:5"
  for _, space in ipairs(runs.SPACES) do
    assert(native.bench.peer(dc.problem { mesh = mesh, space = space }, 2, 1e-10, mesh).relative_residual < 1.1e-10)
  end
end)

t.plain_case("Trilinos's solver solves our system, in no more iterations than our copy of its method", function()
  t.needs "ml"
  local cases = bench "cases".cases
  t.equal(#cases, 4)
  for _, case in ipairs(cases) do
    for _, run in ipairs { case.ours, case.narrow, case.parts, case.paper, case.trilinos } do
      t.equal(run.status, "converged")
      assert(run.relative_residual < 1.1e-10 and run.seconds > 0 and run.peak_bytes > 0)
    end
    assert(case.trilinos.iterations <= case.paper.iterations + 3, case.space .. " on " .. case.mesh)
  end
end)

t.case("hypre's pair of solves gives our field at each of its settings, also with boundary data", function()
  t.needs "hypre"
  local mesh = dc.mesh("box:5", { tets = true, move = function(x, y, z) return x + 0.2 * y * y, y, z / 50 end })
  local problem <close> = dc.problem { mesh = mesh }
  for _, settings in ipairs(ams.thin) do
    local run = native.bench.split_peer(problem, 1e-10, settings)
    assert(run.relative_residual < 1.1e-10 and run.curl_curl.iterations > 1, settings.name)
  end
  assert(native.bench.split_peer(problem, 1e-3, ams.thin[1]).relative_residual > 1e-8)
end)

t.case("the quickest peer that passes our residual counts, and a wrong one fails the benchmark", function()
  local function run(seconds, residual, status)
    return { seconds = seconds, relative_residual = residual, status = status or "converged" }
  end
  local stalled = run(1, 1e-3, "max-iterations")
  t.equal(runs.quickest("X", "m", { run(3, 1e-10), stalled, run(2, 1e-11) }).seconds, 2)
  t.raises("has the residual 1.0e-08", runs.quickest, "X", "m", { run(3, 1e-10), run(2, 1e-8) })
  t.raises("has the residual NaN", runs.quickest, "X", "m", { run(3) })
  t.raises("no solution by X passes", runs.quickest, "X", "m", { stalled })
end)

t.plain_case("the unstructured section gives each aim its figure and verdict", function()
  t.needs "hypre"
  local rows = bench("unstructured", "--mesh", "twisted:4x4x3").unstructured
  t.equal(#rows, 6)
  t.near(rows[1].value, rows[1].other.seconds / rows[1].ours.seconds, 1e-9)
  for _, row in ipairs(rows) do
    t.equal(row.met, row.at_least and row.value >= row.at_least or row.value <= (row.at_most or -1))
  end
end)

t.case("bad requests are refused", function()
  t.refused(t.divcurl { "bench", "casse" }, "nearest is 'cases'")
  t.refused(t.divcurl { "bench", "thin" }, "the section thin needs")
  t.refused(t.divcurl { "bench", "--size", 2 }, "5 or more")
  t.refused(t.divcurl({ "bench" }, { ranks = 2 }), "without mpirun")
end)

t.finish()
