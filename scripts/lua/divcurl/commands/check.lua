local baseline = require "divcurl.tables.baseline"
local catalog = require "divcurl.tables.catalog"
local files = require "divcurl.files"
local flags = require "divcurl.flags"
local system = require("divcurl.native").system
local tables = require "divcurl.commands.tables"
local util = require "divcurl.util"

local check = { summary = "Compare tables with print and with a stored baseline" }

---@param parser table
function check.configure(parser)
  flags.add_selection(parser, "all tables and studies")
  parser:flag("--update", "Store the results as the baseline for this number of ranks.")
  parser:option("--baseline", "The folder of the baselines. Default: results/baseline, or beside your own file.")
    :argname "DIR"
  parser:option("--out", "Also write what 'divcurl tables' would, to this folder."):argname "DIR"
end

local function ranks_in_words()
  return system.ranks == 1 and "1 rank" or system.ranks .. " ranks"
end

--- Prints the findings on one table, and returns the number of offences and of comparisons.
local function check_table(results, arguments)
  local definition = results.definition
  local offences, judged = util.merge(results.findings.offences), results.findings.judged
  local findings = util.merge(results.findings.summary)
  if arguments.update then
    baseline.update(definition.baseline, definition.stored, results, arguments.max_size)
    table.insert(findings, "baseline stored for " .. ranks_in_words())
  else
    local changed, compared, absent = baseline.compare(definition.stored, results, arguments.max_size)
    table.move(changed, 1, #changed, #offences + 1, offences)
    judged = judged + compared
    table.insert(findings, compared == 0 and "NO BASELINE for " .. ranks_in_words()
      or ("%d cells compared with the baseline%s"):format(compared, absent > 0 and ", which LACKS " .. absent or ""))
  end
  print(("%-4s %s: %s"):format(#offences > 0 and "FAIL" or "ok", definition.id, table.concat(findings, "; ")))
  for _, offence in ipairs(offences) do print(("     table %s, %s"):format(definition.id, offence)) end
  return #offences, judged
end

---@param arguments table
---@return integer status
function check.run(arguments)
  local definitions = catalog.select(arguments.ids[1] and arguments.ids or { "all", "studies" })
  for _, definition in ipairs(definitions) do
    if arguments.baseline then definition.baseline = ("%s/%s.csv"):format(arguments.baseline, definition.id) end
    if arguments.update then files.prepare((files.split(definition.baseline))) end
    definition.stored = baseline.read(definition.baseline)
  end

  local offences, judged = 0, 0
  tables.regenerate(definitions, arguments, function(results)
    local new_offences, newly_judged = check_table(results, arguments)
    offences, judged = offences + new_offences, judged + newly_judged
  end)
  if offences + judged == 0 and not arguments.update then
    util.fail("there is no baseline for %s and nothing else to check; store one with --update", ranks_in_words())
  end
  print(offences == 0 and "The check passed." or "The check FAILED. Findings: " .. offences .. ".")
  return offences == 0 and 0 or 1
end

return check
