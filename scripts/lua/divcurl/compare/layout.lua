--- Lays out a comparison on one problem: a sheet, its CSV and its residual histories.
local csv = require "divcurl.csv"
local plot = require "divcurl.output.plot"
local provenance = require "divcurl.output.provenance"
local util = require "divcurl.util"

local function field(name)
  return function(record) return record[name] end
end

local MEASURES = {
  { name = "iterations", title = "iterations", format = "%d", of = field "iterations" },
  { name = "applications", title = "products with A", format = "%.0f", of = field "applications" },
  { name = "setup_seconds", title = "set-up, s", format = "%.3f", of = function(run) return run.seconds.setup end },
  { name = "solve_seconds", title = "solve, s", format = "%.3f", of = function(run) return run.seconds.solve end },
  { name = "condition", title = "condition", format = "%.1f", of = field "condition" },
}

--- A run that did not converge counts as infinity, so it can only worsen a median.
local function measure_of(measure, record)
  local value = record.status == "converged" and measure.of(record)
  return value and value == value and value or math.huge
end

local function spell(measure, value)
  return value == math.huge and "*" or measure.format:format(value)
end

local function statuses(records)
  local counts = {}
  for _, record in ipairs(records) do counts[record.status] = (counts[record.status] or 0) + 1 end
  return table.concat(util.map(util.keys(counts), function(status)
    return #records == 1 and status or counts[status] .. " " .. status
  end), ", ")
end

local function row_of(contender)
  local row = { { text = contender.label } }
  for _, measure in ipairs(MEASURES) do
    local median, least, most = util.median(util.map(contender.records, function(record)
      return measure_of(measure, record)
    end))
    table.insert(row, { text = spell(measure, median), value = median,
      aside = least < most and spell(measure, least) .. "–" .. spell(measure, most) or nil })
  end
  table.insert(row, { text = statuses(contender.records), class = contender.records[1].message and "failed" })
  return row
end

--- Marks the least of each measure, and returns the row with the fewest products.
local function mark_best(rows)
  local best = {}
  for column = 2, #MEASURES + 1 do
    for _, row in ipairs(rows) do
      if row[column].value < (best[column] and best[column][column].value or math.huge) then best[column] = row end
    end
    for _, row in ipairs(best[column] and #rows > 1 and rows or {}) do
      if row[column].text == best[column][column].text then row[column].class = "best" end
    end
  end
  return best[3]
end

local function sheet_of(name, title, contenders)
  local header, notes, records = { { text = "method" } }, {}, {}
  for _, measure in ipairs(MEASURES) do table.insert(header, { text = measure.title }) end
  table.insert(header, { text = "status" })
  local legend = "Products with A count the fine level's, set-up included. The condition number is CG's estimate."
  for _, contender in ipairs(contenders) do
    table.move(contender.records, 1, #contender.records, #records + 1, records)
    local failed = util.filter(contender.records, field "message")[1]
    notes[#notes + 1] = failed and { class = "failed", text = contender.label .. " failed: " .. failed.message }
  end
  if #records > #contenders then
    legend = legend .. (" Random methods give the median and, in brackets, the range over seeds from %s up."):format(
      util.map(records, field "seed")[1] or 1)
  end
  if #util.filter(records, function(record) return record.status ~= "converged" end) > 0 then
    legend = legend .. " A star is a run that did not converge."
  end
  table.insert(notes, 1, { text = legend })

  local rows, unknowns = util.map(contenders, row_of), util.map(records, field "unknowns")[1]
  local cheapest = mark_best(rows)
  rows[1].rule = true
  return { name = name, title = title .. (unknowns and (", %d unknowns"):format(unknowns) or ""), header = header,
    labels = 1, rows = rows, notes = notes, provenance = provenance.describe(records),
    summary = { text = cheapest and "fewest products: " .. cheapest[1].text or "none converged" } }
end

local function csv_of(title, contenders)
  local columns = { "problem", "method", "status", table.unpack(util.map(MEASURES, field "name")) }
  for _, name in ipairs { "message", table.unpack(provenance.columns) } do table.insert(columns, name) end
  local rows = {}
  for _, contender in ipairs(contenders) do
    for _, record in ipairs(contender.records) do
      local row = util.merge(provenance.row(record),
        { problem = title, method = contender.label, status = record.status, message = record.message })
      for _, measure in ipairs(record.message and {} or MEASURES) do
        local value = measure.of(record)
        row[measure.name] = value and value == value and ("%.6g"):format(value) or nil
      end
      table.insert(rows, row)
    end
  end
  return csv.format(columns, rows)
end

--- Of a random method's runs, the one with the median count.
local function typical(contender)
  local function count(record) return measure_of(MEASURES[1], record) end
  local median = util.median(util.map(contender.records, count))
  return { label = contender.label,
    record = util.filter(contender.records, function(record) return count(record) == median end)[1] }
end

---@param name string of the files
---@param title string the problem's
---@param contenders { label: string, records: table[] }[] with a record for each seed
---@return Sheet
---@return string csv one row a run
---@return Picture[]
return function(name, title, contenders)
  local runs = util.map(contenders, typical)
  local by_step, by_work = plot.histories(runs), plot.histories(runs, true)
  return sheet_of(name, title, contenders), csv_of(title, contenders), by_step and {
    { name = name .. "-history", caption = "Residual against iterations.", draw = by_step },
    { name = name .. "-work", caption = "Residual against work, spread evenly over the iterations.", draw = by_work },
  } or {}
end
