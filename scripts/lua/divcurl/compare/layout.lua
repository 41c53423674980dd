--- Lays out a comparison: a sheet and residual histories for each problem, and one CSV file.
local csv = require "divcurl.csv"
local plot = require "divcurl.output.plot"
local provenance = require "divcurl.output.provenance"
local util = require "divcurl.util"

local function field(name)
  return function(record) return record[name] end
end

local layout = {}

-- The least of a measure that is `exact` is marked; times are too noisy for that.
local MEASURES = {
  { name = "iterations", title = "iterations", format = "%d", of = field "iterations", exact = true },
  { name = "applications", title = "products with A", format = "%.0f", of = field "applications", exact = true },
  { name = "setup_seconds", title = "set-up, s", format = "%.3f", of = function(run) return run.seconds.setup end },
  { name = "solve_seconds", title = "solve, s", format = "%.3f", of = function(run) return run.seconds.solve end },
  { name = "condition", title = "condition", format = "%.1f", of = field "condition", exact = true },
}

--- A run that did not converge counts as infinity, so it can only worsen a median.
local function measure_of(measure, record)
  return record.status ~= "converged" and math.huge or measure.of(record)
end

local function spell(measure, value)
  return not value and "" or value == math.huge and "*" or measure.format:format(value)
end

local function status_of(records)
  local stopped = util.filter(records, function(record) return record.status ~= "converged" end)
  local text = #stopped == 0 and "converged" or #stopped == #records and stopped[1].status
    or ("%d of %d converged"):format(#records - #stopped, #records)
  return { text = text, class = text == "failed" and text or nil }
end

--- A method's medians, and the ranges that go below them if it has several runs.
local function rows_of(contender)
  local medians = { { text = contender.label } }
  local ranges = { { text = ("range, %d seeds"):format(#contender.records), class = "minor" } }
  for _, measure in ipairs(MEASURES) do
    local median, least, most = util.median(util.map(contender.records, function(record)
      return measure_of(measure, record)
    end))
    table.insert(medians, { text = spell(measure, median), value = median })
    least, most = spell(measure, least), spell(measure, most)
    table.insert(ranges, { text = least == most and least or least .. "–" .. most, class = "minor" })
  end
  table.insert(medians, status_of(contender.records))
  table.insert(ranges, { text = "" })
  return medians, #contender.records > 1 and ranges or nil
end

--- The rows that have the least finite figure in a column.
local function best_rows(rows, column)
  local _, least = util.median(util.map(rows, function(row) return row[column].value end))
  return util.filter(rows, function(row) return least and least < math.huge and row[column].value == least end)
end

local function notes_of(contenders, records)
  local notes = util.map(contenders, function(contender)
    local message = util.map(contender.records, field "message")[1]
    local warning = util.map(contender.records, field "warning")[1]
    return message and { class = "failed", text = contender.label .. " failed: " .. message }
      or warning and { text = contender.label .. ", warning: " .. warning }
  end)
  table.insert(notes, 1, { text = "Products with A are the fine level's, set-up included. The condition number is "
    .. "CG's estimate. A star is a run that did not converge." .. (#records == #contenders and ""
    or (" Random methods give the median over seeds from %d up."):format(util.map(records, field "seed")[1] or 1)) })
  return notes
end

---@class Contender
---@field label string
---@field records table[] one a seed

---@param name string of the files
---@param title string the problem's
---@param contenders Contender[]
---@return Sheet
function layout.sheet(name, title, contenders)
  local header, rows, records = { { text = "method" } }, {}, {}
  for _, contender in ipairs(contenders) do
    table.move(contender.records, 1, #contender.records, #records + 1, records)
    local medians, ranges = rows_of(contender)
    table.move({ medians, ranges }, 1, 2, #rows + 1, rows)
  end
  rows[1].rule = true
  for _, measure in ipairs(MEASURES) do
    table.insert(header, { text = measure.title })
    for _, row in ipairs(measure.exact and #contenders > 1 and best_rows(rows, #header) or {}) do
      row[#header].class = "best"
    end
  end
  table.insert(header, { text = "status" })

  local unknowns = util.map(records, field "unknowns")[1]
  local cheapest = table.concat(util.map(best_rows(rows, 3), function(row) return row[1].text end), ", ")
  return { name = name, title = title .. (unknowns and (", %d unknowns"):format(unknowns) or ""), header = header,
    labels = 1, rows = rows, notes = notes_of(contenders, records), provenance = provenance.describe(records),
    summary = { text = cheapest == "" and "none converged" or "fewest products: " .. cheapest } }
end

--- One row a run.
---@param problems { title: string, contenders: Contender[] }[]
---@return string
function layout.csv(problems)
  local columns = { "problem", "method", "status", table.unpack(util.map(MEASURES, field "name")) }
  for _, name in ipairs { "message", table.unpack(provenance.columns) } do table.insert(columns, name) end
  local rows = {}
  for _, problem in ipairs(problems) do
    for _, contender in ipairs(problem.contenders) do
      for _, record in ipairs(contender.records) do
        local row = util.merge(provenance.row(record),
          { problem = problem.title, method = contender.label, status = record.status, message = record.message })
        for _, measure in ipairs(record.message and {} or MEASURES) do
          row[measure.name] = measure.of(record) and ("%.7g"):format(measure.of(record))
        end
        table.insert(rows, row)
      end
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
---@param contenders Contender[]
---@return Picture[]
function layout.pictures(name, contenders)
  local runs = util.map(contenders, typical)
  local by_step, by_work = plot.histories(runs), plot.histories(runs, true)
  return by_step and {
    { name = name .. "-history", caption = "Residual against iterations.", draw = by_step },
    { name = name .. "-work", caption = "Residual against work, spread evenly over the iterations.", draw = by_work },
  } or {}
end

return layout
