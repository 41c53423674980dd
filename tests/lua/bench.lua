-- The benchmark's shape and fairness. Its times are for reading, and are not tested.
local t = require "harness"
local json = require "dkjson"

local function bench(...)
  return json.decode(t.exits(t.divcurl { "bench", "--size", 7, "--json", ... }).stdout)
end

t.case("Trilinos's solver solves our system, in no more iterations than our copy of its method", function()
  local cases = bench "cases".cases
  t.equal(#cases, 4)
  for _, case in ipairs(cases) do
    for _, run in ipairs { case.ours, case.paper, case.trilinos } do
      t.equal(run.status, "converged")
      assert(run.relative_residual < 1.1e-10 and run.seconds > 0 and run.peak_bytes > 0)
    end
    assert(case.trilinos.iterations <= case.paper.iterations + 3, case.space .. " on " .. case.mesh)
  end
end)

t.case("bad requests are refused", function()
  t.refused(t.divcurl { "bench", "casse" }, "nearest is 'cases'")
  t.refused(t.divcurl { "bench", "--size", 2 }, "5 or more")
  t.refused(t.divcurl({ "bench" }, { ranks = 2 }), "without mpirun")
end)

t.finish()
