-- The six kinds of method in experiments/smoothers/, against the paper's, at equal time.
local claims = require "divcurl.tables.claims"
local dc = require "divcurl"
local recipe = require "divcurl.recipe"
local studies = require "divcurl.studies"
local system = require("divcurl.native").system

-- One step with factors costs more than the paper's two products, so those methods take one.
local degrees = { schwarz = 1, ilu = 1 }

local function solve(case, size, settings)
  local stages = recipe.stages(studies.recipe(case, size, settings))
  return recipe.solve(recipe.assemble(stages), stages)
end

local function seconds(run) return run.seconds.setup + run.seconds.solve end

--- How many digits the residual has lost at a time, if all iterations take equally long.
local function digits_at(run, time)
  local done = math.floor(run.iterations * (time - run.seconds.setup) / run.seconds.solve + 0.5)
  return done > 0 and math.max(0, -math.log(run.history[math.min(done + 1, #run.history)], 10)) or 0
end

local function compute(case, size)
  local paper = solve(case, size)
  local run = case.method == "paper" and paper or solve(case, size,
    { smoother = ("%s/experiments/smoothers/%s.lua"):format(system.data, case.method), degree = degrees[case.method] })
  return { status = run.status, iterations = run.iterations, time = seconds(run) / seconds(paper),
    digits = digits_at(run, 2 * seconds(paper)) }
end

return dc.table {
  title = "Six methods from the literature, at equal time",
  note = "Time is set-up plus solve, over that of the paper's method. The digits are those that the residual has lost "
    .. "by twice the paper's time; a solve ends at ten.",
  cases = { "method = paper | schwarz | ilu | inner-cg | smoothed | variable | auxiliary; "
    .. "problem = box | c 1e-2 | c 1e2 | twisted; space = curl | div" },
  sizes = { 20 },
  quantities = { "iterations", { "time", format = "%.1f", drift = false },
    { "digits", format = "%.1f", drift = false } },
  compute = compute,
  claims = {
    claims.on_one_rank(studies.cheaper_claim("Schwarz needs fewer iterations than the paper's method",
      { case = "method=schwarz", quantity = "iterations" }, "schwarz", "paper")),
  },
}
