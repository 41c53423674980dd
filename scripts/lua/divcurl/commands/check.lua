--- `divcurl check`: regression against print, the tables' claims and a stored baseline.
local as_json = require "divcurl.check.json"
local as_junit = require "divcurl.check.junit"
local baseline = require "divcurl.tables.baseline"
local catalog = require "divcurl.tables.catalog"
local files = require "divcurl.files"
local flags = require "divcurl.flags"
local outcome_of = require "divcurl.check.outcome"
local provenance = require "divcurl.output.provenance"
local system = require("divcurl.native").system
local tables = require "divcurl.commands.tables"
local util = require "divcurl.util"

local check = { summary = "Compare tables with print and with a stored baseline" }

---@param parser table
function check.configure(parser)
  flags.add_selection(parser, "all tables and studies")
  parser:flag("--update", "Store the results as the baseline for this number of ranks.")
  parser:flag("--strict", "Also fail if a baseline, or any of its cells, is missing.")
  parser:option("--baseline", "The folder of the baselines. Default: results/baseline, or beside your own file.")
    :argname "DIR"
  parser:flag("--json", "Print one JSON object.")
  parser:option("--junit", "Also write the findings to this file, as JUnit XML."):argname "FILE"
  parser:option("--out", "Also write what 'divcurl tables' would, with the regressions, to this folder."):argname "DIR"
end

local function definitions_with_baselines(arguments)
  local definitions = catalog.select(arguments.ids[1] and arguments.ids or { "all", "studies" })
  for _, definition in ipairs(definitions) do
    if arguments.baseline then definition.baseline = ("%s/%s.csv"):format(arguments.baseline, definition.id) end
    if arguments.update then files.prepare((files.split(definition.baseline))) end
    definition.stored = baseline.read(definition.baseline)
  end
  return definitions
end

local function describe(outcome)
  local id = outcome.results.definition.id
  print(("%-4s %s: %s"):format(outcome.findings[1] and "FAIL" or "ok", id, outcome.summary))
  for _, finding in ipairs(outcome.findings) do print(("     table %s, %s"):format(id, finding)) end
end

---@param arguments table
---@return integer status
function check.run(arguments)
  local outcomes, ran, findings, judged = {}, {}, 0, 0
  -- The file is written from the start, so that a check which is stopped leaves no earlier success behind.
  local function write_junit(left_out)
    if arguments.junit then system.write_file(arguments.junit, as_junit(outcomes, left_out)) end
  end
  if arguments.junit == "" then util.fail "--junit needs the name of a file" end
  if arguments.junit and arguments.junit:find "[^/]/" then files.prepare((files.split(arguments.junit))) end
  write_junit()
  if arguments.strict and arguments.update then util.fail "--strict checks a baseline, so it excludes --update" end

  local definitions = definitions_with_baselines(arguments)
  tables.regenerate(definitions, arguments, function(results)
    local outcome, id = outcome_of(results, arguments), results.definition.id
    table.insert(outcomes, outcome)
    ran[id], findings, judged = true, findings + #outcome.findings, judged + outcome.judged
    if not arguments.json then describe(outcome) end
    for _, warning in ipairs(outcome.warnings) do util.notice("divcurl: warning: table %s, %s", id, warning) end
    write_junit()
  end)
  if findings + judged == 0 and not arguments.update then
    util.fail("there is no baseline for %s and nothing else to check; store one with --update",
      provenance.ranks() .. provenance.build())
  end

  local left_out = util.map(definitions, function(definition) return not ran[definition.id] and definition.id end)
  write_junit(left_out)
  if arguments.json then
    print(as_json(outcomes, left_out, findings))
  else
    print(provenance.describe {})
    print(findings == 0 and "The check passed." or "The check FAILED. Findings: " .. findings .. ".")
  end
  return findings == 0 and 0 or 1
end

return check
