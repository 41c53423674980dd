--- The order of a comparison's runs: one to warm up, the timed ones in turns, and then those that explain.
local system = require("divcurl.native").system
local util = require "divcurl.util"

local schedule = {}

--- An order in which a drift of the machine's speed harms nobody. Each contender's runs are spread evenly
--- over the whole time, and each round starts with another contender.
---@param counts integer[] how many runs each has
---@return { contender: integer, run: integer }[]
function schedule.turns(counts)
  local turns = {}
  for contender, count in ipairs(counts) do
    for run = 1, count do
      table.insert(turns, { contender = contender, run = run, time = (run - 0.5) / count,
        place = (contender - run) % #counts })
    end
  end
  table.sort(turns, function(a, b)
    if a.time ~= b.time then return a.time < b.time end
    if a.place ~= b.place then return a.place < b.place end
    return a.contender < b.contender
  end)
  return turns
end

local function with_seed(given, position)
  if position == 1 then return given end
  return util.merge(given, { seed = system.resolve { seed = given.seed }.seed + position - 1 })
end

local function never()
  return false
end

--- For each contender and each of its seeds, the tasks of the repeats. The seeds share the repeats equally.
local function plan_timed(sweep, comparison, effort)
  local tasks, counts = {}, {}
  for i, contender in ipairs(comparison.contenders) do
    local seeds = contender.seeds or tostring(contender.recipe.diagonal):find "^random" and effort.seeds or 1
    tasks[i], counts[i] = {}, seeds * math.ceil(effort.repeats / seeds)
    for seed = 1, seeds do tasks[i][seed] = {} end
  end
  for _, turn in ipairs(schedule.turns(counts)) do
    local seed = (turn.run - 1) % #tasks[turn.contender] + 1
    local repeats = tasks[turn.contender][seed]
    local first = repeats[1] -- if that does not converge, there is no time to measure again
    table.insert(repeats, sweep:solve_afresh(with_seed(comparison.contenders[turn.contender].recipe, seed),
      comparison.name, function() return first and first.status ~= "converged" end))
  end
  return tasks
end

local function record_of(task)
  return task.record
end

--- Plans all runs on one problem.
---@param sweep table
---@param comparison Comparison
---@param effort { repeats: integer, seeds: integer, explain: boolean }
---@param report fun() called once the contenders have their `runs` and `explanation`
function schedule.plan(sweep, comparison, effort, report)
  local contenders = comparison.contenders
  -- A process's first solve also pays for loading code and for fresh memory.
  if effort.repeats > 1 then sweep:solve_afresh(contenders[1].recipe, comparison.name, never) end
  local timed, explaining, awaited = plan_timed(sweep, comparison, effort), {}, {}
  for i, contender in ipairs(contenders) do
    if effort.explain and contender.recipe.solver ~= "robust" then
      explaining[i] = sweep:solve_afresh(util.merge(contender.recipe, { explain = true }), comparison.name,
        function() return timed[i][1][1].status == "failed" end)
    end
    table.move(timed[i], 1, #timed[i], #awaited + 1, awaited)
    table.insert(awaited, { explaining[i] })
  end
  sweep:when_done(awaited, function()
    for i, contender in ipairs(contenders) do
      contender.runs = util.map(timed[i], function(repeats) return util.map(repeats, record_of) end)
      contender.explanation = explaining[i] and explaining[i].record
    end
    report()
  end)
end

return schedule
