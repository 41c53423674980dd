--- What `check` makes of one table: its findings against print, its claims and its baseline.
local baseline = require "divcurl.tables.baseline"
local findings = require "divcurl.tables.findings"
local provenance = require "divcurl.output.provenance"
local util = require "divcurl.util"

---@class Outcome
---@field results table
---@field findings Finding[] any of them fails the check
---@field warnings string[] these do not
---@field summary string
---@field judged integer how many comparisons were made
---@field baseline { file: string, stored: boolean, compared: integer?, missing: string[]? }

--- A line for each run that did not converge, though print does not lead us to expect that.
--- A chaotic count is not stored.
local function unconverged_runs(results)
  local seen = {}
  return util.map(results.cells, function(cell)
    local expected = cell.chaotic or cell.printed == "*" or cell.verdict == "match" or cell.verdict == "deviation"
    if cell.value ~= "*" or expected or seen[cell.record] then return nil end
    seen[cell.record] = true
    return ("%s: the run did not converge (%s), and the baseline now expects that"):format(cell.name,
      cell.record.status or "*")
  end)
end

local function store(outcome, options)
  local definition = outcome.results.definition
  baseline.update(definition.baseline, definition.stored, outcome.results, options.max_size)
  outcome.baseline.stored, outcome.warnings = true, unconverged_runs(outcome.results)
  return "baseline stored for " .. provenance.ranks() .. provenance.build()
end

local function compare(outcome, options)
  local definition = outcome.results.definition
  local regressions, compared, _, missing = baseline.compare(definition.stored, outcome.results, options.max_size)
  table.move(regressions, 1, #regressions, #outcome.findings + 1, outcome.findings)
  outcome.judged = outcome.judged + compared
  outcome.baseline.compared, outcome.baseline.missing = compared, missing

  if compared == 0 then
    if options.strict and missing[1] then
      table.insert(outcome.findings, findings.new("no-baseline", nil, "%s has no baseline for %s; --update stores one",
        definition.baseline, provenance.ranks() .. provenance.build()))
    end
    return "NO BASELINE for " .. provenance.ranks() .. provenance.build()
  end
  for _, name in ipairs(options.strict and missing or {}) do
    table.insert(outcome.findings, findings.new("not-in-baseline", name, "the baseline lacks it; --update stores it"))
  end
  return ("%d cells compared with the baseline%s"):format(compared, missing[1] and ", which LACKS " .. #missing or "")
end

--- Compares a table with its baseline, or stores it as that. Collective.
---@param results table whose definition has the baseline's path, and its rows in `stored`
---@param options { update: boolean?, strict: boolean?, max_size: integer? }
---@return Outcome
return function(results, options)
  local outcome = { results = results, findings = util.merge(results.findings.offences), warnings = {},
    judged = results.findings.judged, baseline = { file = results.definition.baseline, stored = false } }
  local phrases = util.merge(results.findings.summary)
  table.insert(phrases, (options.update and store or compare)(outcome, options))
  outcome.summary = table.concat(phrases, "; ")
  return outcome
end
