--- Lays out a table's results: as a sheet for readers, and as CSV with one row a cell.
local csv = require "divcurl.csv"
local provenance = require "divcurl.output.provenance"
local published = require "divcurl.tables.published"
local util = require "divcurl.util"

local layout = {}

--- A value to as many digits as it needs beside its printed figure.
local function spell(cell)
  if type(cell.value) == "number" and cell.quantity.format then return cell.quantity.format:format(cell.value) end
  if math.type(cell.value) ~= "float" then return tostring(cell.value) end
  local decimals = (cell.printed or ""):match "%.(%d+)[eE]"
  if decimals then return (("%." .. math.min(#decimals + 1, 16) .. "e"):format(cell.value):gsub("e([-+])0", "e%1")) end
  local digits = cell.printed and #cell.printed:gsub("%D", ""):gsub("^0+", "") or 6
  return (("%#." .. math.min(math.max(digits, 3), 17) .. "g"):format(cell.value):gsub("%.$", ""))
end

local function title(definition)
  local name = (definition.published and "Table " or "") .. definition.id
  return definition.title == "" and name or name .. ": " .. definition.title
end

--- The note that a cell needs, if any. Cells with the same reason share one.
local function mark_of(cell, notes)
  local text = cell.verdict == "mismatch" and "MISMATCH: not " .. published.describe(cell.tolerance) .. "."
    or cell.verdict == "deviation" and "Known deviation. " .. cell.reason
  if not text then return nil end
  if not notes[text] then
    notes[text] = { text = text, class = cell.verdict, mark = string.char(97 + #notes % 26):rep(#notes // 26 + 1) }
    table.insert(notes, notes[text])
  end
  return notes[text].mark
end

--- What a match means: for each quantity, if the table has several tolerances.
local function describe_matches(cells)
  local rules = {}
  for _, cell in ipairs(util.filter(cells, function(cell) return cell.verdict == "match" end)) do
    local text = published.describe(cell.tolerance)
    if not rules[text] then
      rules[text] = { text = text }
      table.insert(rules, rules[text])
    end
    if not util.find(rules[text], cell.quantity.label) then table.insert(rules[text], cell.quantity.label) end
  end
  return rules[1] and "A match is " .. table.concat(util.map(rules, function(rule)
    return rule.text .. (#rules > 1 and " (" .. table.concat(rule, "; ") .. ")" or "")
  end), ", or ") .. "."
end

local function legend(results)
  local sentences, seen = {}, {}
  local function say(sentence)
    if sentence and not seen[sentence] then sentences[#sentences + 1], seen[sentence] = sentence, true end
  end
  for _, cell in ipairs(results.cells) do say(cell.printed and "Printed figures are in brackets.") end
  for _, cell in ipairs(results.cells) do
    say((cell.value == "*" or cell.printed == "*") and "A star is a run that did not converge.")
  end
  say(describe_matches(results.cells))
  for _, cell in ipairs(results.cells) do
    say(cell.verdict == "shown" and (cell.reason or "Cells without a tolerance are not judged."))
  end
  say(results.definition.note)
  return table.concat(sentences, " ")
end

--- The keys of the cases, as column titles, and each case's values for them.
local function case_columns(labels)
  local keys, values = {}, {}
  for _, label in ipairs(labels) do
    values[label] = {}
    for _, part in ipairs(util.split(label, ";")) do
      local key, value = part:match "^(.-)=(.*)$"
      if not util.find(keys, key or "case") then table.insert(keys, key or "case") end
      values[label][key or "case"] = value or part
    end
  end
  return keys, values
end

local function order_entry(cell)
  return { text = cell.order and ("%.3f"):format(cell.order) or "", class = "minor",
    aside = cell.order and cell.printed_order and ("%.3f"):format(cell.printed_order) }
end

--- Whether a rule goes above a row: at each case if it has several rows, else where the last key changes.
local function starts_group(results, row, above, slowest_key)
  if not above then return true end
  if #results.definition.quantities > 1 then return row[1].label ~= above[1].label end
  return slowest_key ~= nil and row[1].case[slowest_key] ~= above[1].case[slowest_key]
end

---@param results table
---@return Sheet
function layout.sheet(results)
  local definition = results.definition
  local keys, values = case_columns(results.cases)
  local named = #definition.quantities > 1 or #keys == 0 or definition.quantities[1].order
  local records = util.map(results.cells, function(cell) return cell.record end)
  local sheet = { name = "table-" .. definition.id, title = title(definition), rows = {}, notes = {},
    labels = #keys + (named and 1 or 0), provenance = provenance.describe(records, definition.settings) }

  local function line(label_of_key, quantity, entry_of_size)
    local entries = util.map(keys, function(key) return { text = label_of_key(key) or "" } end)
    if named then table.insert(entries, quantity) end
    for _, size in ipairs(results.sizes) do table.insert(entries, entry_of_size(size) or { text = "" }) end
    return entries
  end
  sheet.header = line(tostring, { text = "" }, function(size)
    return { text = (definition.size_name == "size" and "" or definition.size_name .. " = ")
      .. tostring(size):gsub("(%d)x%f[%d]", "%1×") }
  end)
  for i, row in ipairs(results.rows) do
    local label, quantity = row[1].label, row[1].quantity
    local repeated = i > 1 and results.rows[i - 1][1].label == label
    local entries = line(function(key) return not repeated and values[label][key] end,
      { text = quantity.label, tex = quantity.tex }, function(size)
        local cell = results:cell(label, size, quantity.name)
        return cell and { text = spell(cell), aside = cell.printed, class = cell.verdict,
          mark = mark_of(cell, sheet.notes) }
      end)
    entries.rule = starts_group(results, row, results.rows[i - 1], #keys > 1 and keys[#keys] or nil)
    table.insert(sheet.rows, entries)
    if quantity.order and #row > 1 then
      table.insert(sheet.rows, line(function() end, { text = "order", class = "minor" }, function(size)
        return order_entry(results:cell(label, size, quantity.name) or {})
      end))
    end
  end

  local explanation = legend(results)
  if explanation ~= "" then table.insert(sheet.notes, 1, { text = explanation }) end
  for _, claim in ipairs(results.claims) do
    local verdict = ({ holds = "Holds", fails = "FAILS", untested = "Not tested by these runs" })[claim.verdict]
    table.insert(sheet.notes, { class = claim.verdict, text = ("%s: %s."):format(verdict, claim.text) })
  end
  sheet.caption = definition.title ~= "" and ("%s (%s)"):format(definition.title, definition.id) or nil
  local findings = results.findings
  sheet.summary = { text = table.concat(findings.summary, "; "),
    class = findings.offences[1] and "mismatch" or findings.deviations > 0 and "deviation" or nil }
  return sheet
end

---@param results table
---@return string
function layout.csv(results)
  local definition = results.definition
  local columns = { "table", "case", definition.size_name, "quantity", "value", "published", "verdict", "order", "note",
    table.unpack(provenance.columns) }
  return csv.format(columns, util.map(results.cells, function(cell)
    return util.merge(provenance.row(cell.record, definition.settings), {
      table = definition.published and definition.published.table or definition.id, case = cell.label,
      [definition.size_name] = cell.size, quantity = cell.quantity.name, published = cell.printed,
      value = math.type(cell.value) == "float" and ("%.12g"):format(cell.value) or cell.value, verdict = cell.verdict,
      order = cell.order and ("%.5f"):format(cell.order), note = cell.verdict == "deviation" and cell.reason or nil })
  end))
end

return layout
