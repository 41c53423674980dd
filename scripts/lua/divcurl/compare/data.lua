--- A comparison's figures as CSV.
local csv = require "divcurl.csv"
local explanation = require "divcurl.compare.explanation"
local measures = require "divcurl.compare.measures"
local provenance = require "divcurl.output.provenance"
local ranking = require "divcurl.compare.ranking"
local settings = require "divcurl.compare.settings"
local util = require "divcurl.util"

local data = {}

-- New columns go at the end, for the readers that count them.
local COLUMNS = { "problem", "method", "status", "iterations", "applications", "setup_seconds", "solve_seconds",
  "condition", "message", table.unpack(provenance.columns) }
for _, name in ipairs { "rank", "seconds", "least_seconds", "most_seconds", "each_seconds", "solver_bytes", "uncounted",
  "two_grid_factor", "relative_residual", "unknowns", "swept", "value" } do
  table.insert(COLUMNS, name)
end
local EXPLANATION_COLUMNS = { "problem", "method", "swept", "value", "quantity", "index", "real", "imaginary" }

local function spell(value)
  if not measures.is_finite(value) then return nil end
  return (math.type(value) == "integer" and "%d" or "%.7g"):format(value)
end

local function names_of(comparison, contender)
  return { problem = comparison.title, method = contender.label, value = contender.value,
    swept = contender.value and comparison.range.key }
end

--- The row of one seed. Unlike the table, it gives the figures of a run that did not converge.
local function row_of(contender, repeats)
  local record = measures.representative(repeats)
  local row = util.merge(provenance.row(record, settings.declared(contender, record)),
    { status = record.status, message = record.message })
  if record.message then return row end
  for name, of in pairs(measures.of) do row[name] = spell(of(record)) end
  local timed = util.filter(repeats, function(run) return run.status == record.status end)
  for _, name in ipairs { "setup_seconds", "solve_seconds" } do
    row[name] = spell((util.median(util.map(timed, measures.of[name]))))
  end
  local times = util.map(timed, measures.of.seconds)
  local median, least, most = util.median(times)
  return util.merge(row, { seconds = spell(median), least_seconds = spell(least), most_seconds = spell(most),
    each_seconds = table.concat(util.map(times, spell), " "), uncounted = tostring(record.uncounted == true),
    relative_residual = spell(record.relative_residual), unknowns = record.unknowns })
end

local function add_runs(rows, comparison)
  local ranks = {}
  for _, race in ipairs(ranking.races(comparison)) do
    for rank, contender in ipairs(ranking.sorted(race)) do ranks[contender] = rank end
  end
  for _, contender in ipairs(comparison.contenders) do
    for seed, repeats in ipairs(contender.runs) do
      table.insert(rows, util.merge(row_of(contender, repeats), names_of(comparison, contender),
        { rank = ranks[contender], two_grid_factor = seed == 1 and spell(measures.two_grid_factor(contender)) }))
    end
  end
end

local function add_explanations(rows, comparison)
  for _, contender in ipairs(comparison.contenders) do
    local function add(quantity, index, real, imaginary)
      table.insert(rows, util.merge(names_of(comparison, contender),
        { quantity = quantity, index = index, real = spell(real), imaginary = spell(imaginary) }))
    end
    for i, value in ipairs(explanation.ritz_values(contender)) do add("ritz", i, value[1], value[2]) end
    for _, part in ipairs(explanation.PARTS) do
      for i, norm in ipairs(explanation.norms(contender, part)) do add(part, i - 1, norm) end
    end
  end
end

--- compare.csv has a row for each problem, method, swept value and seed, and explanation.csv one for each point.
---@param comparisons Comparison[]
---@return table<string, string> texts by the file's name
function data.files(comparisons)
  local runs, points = {}, {}
  for _, comparison in ipairs(comparisons) do
    add_runs(runs, comparison)
    add_explanations(points, comparison)
  end
  return { ["compare.csv"] = csv.format(COLUMNS, runs), ["explanation.csv"] = csv.format(EXPLANATION_COLUMNS, points) }
end

return data
