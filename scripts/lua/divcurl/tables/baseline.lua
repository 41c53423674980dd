--- Our own earlier results, one file a table, with a set of cells for each number of ranks, and for
--- each back end that a build may have as its default.
local cases = require "divcurl.tables.cases"
local csv = require "divcurl.csv"
local files = require "divcurl.files"
local findings = require "divcurl.tables.findings"
local provenance = require "divcurl.output.provenance"
local spelling = require "divcurl.tables.spelling"
local system = require("divcurl.native").system
local util = require "divcurl.util"

local baseline = {}

local FORMAT = 1
local COLUMNS = { "format", "ranks", "case", "size", "quantity", "value" }

-- A file has the column `backend` only if it has rows of another.
local USUAL_BACKEND = "ml"

-- What rounding on another processor may do to a count, and to a real.
local COUNT_DRIFT = { absolute = 1, relative = 0.03 }
local REAL_DRIFT = { relative = 1e-7 }

-- With an indefinite smoother CG amplifies rounding, and its count changes with the processor. What
-- leads to that count does not: the eigenvalue estimate, which any change of the diagonal moves, and
-- the residual after the first steps, which any change of the cycle moves.
local EARLY_STEP = 2
local WITNESSES = {
  { name = "lambda", drift = { relative = 1e-6 }, value = function(record) return record.lambda end },
  { name = "residual " .. EARLY_STEP, drift = { relative = 1e-4 },
    value = function(record) return record.history and record.history[EARLY_STEP + 1] end },
}

--- The rows of a baseline; none if there is no such file.
---@param path string
---@return table[]
function baseline.read(path)
  local rows, seen = files.exists(path) and csv.read(path, COLUMNS) or {}, {}
  for _, row in ipairs(rows) do
    if tonumber(row.format) ~= FORMAT then
      util.fail("%s: the format is '%s', and this version reads format %d", row.place, row.format, FORMAT)
    end
    row.ranks = math.tointeger(tonumber(row.ranks)) or util.fail("%s: ranks must be a whole number", row.place)
    row.size = spelling.size(row.size)
    row.n = cases.resolution(row.size) or util.fail("%s: expected a size, such as 20 or 1/16", row.place)
    row.name = cases.cell_name(row.case, row.size, row.quantity)
    row.backend = row.backend ~= "" and row.backend or USUAL_BACKEND
    local key = table.concat({ row.backend, row.ranks, row.name }, " ")
    if seen[key] then util.fail("%s: a second row for %s", row.place, row.name) end
    seen[key] = true
  end
  return rows
end

--- Whether this run computes the row anew.
local function is_covered(row, max_size)
  return row.backend == provenance.backend and row.ranks == system.ranks and row.n <= (max_size or math.huge)
end

--- What stands for a chaotic cell in a baseline: cells named like "iterations: lambda".
local function witnesses_of(definition, cell)
  local witnesses = util.map(WITNESSES, function(witness)
    local name, value = cell.quantity.name .. ": " .. witness.name, witness.value(cell.record)
    return value and { name = cases.cell_name(cell.label, cell.size, name), label = cell.label, size = cell.size,
      n = cell.n, quantity = { name = name, drift = witness.drift }, value = value,
      stands_for = cell, what = witness.name }
  end)
  if #witnesses == 0 then
    util.fail("table %s, %s: a chaotic cell's run needs the field lambda or history", definition.id, cell.name)
  end
  return witnesses
end

--- The cells that a baseline holds, as a list and by name.
local function kept_cells(results)
  local kept = {}
  for _, cell in ipairs(util.filter(results.cells, function(cell) return cell.quantity.drift ~= false end)) do
    for _, one in ipairs(cell.chaotic and witnesses_of(results.definition, cell) or { cell }) do
      kept[#kept + 1], kept[one.name] = one, one
    end
  end
  return kept
end

local function spell(value)
  return math.type(value) == "float" and ("%.12g"):format(value) or tostring(value)
end

local function agrees(cell, row)
  local value, before = cell.value, tonumber(row.value)
  if type(value) == "number" and not before and row.value ~= "*" then
    util.fail("%s: expected a number or *, not '%s'", row.place, row.value)
  end
  local limit = cell.quantity.name == "iterations" and cell.record.max_iterations
  if limit then value, before = tonumber(value) or limit + 1, before or limit + 1 end -- a star is just past it
  if type(value) ~= "number" or not before then return value == row.value end
  local floor = cell.tolerance and cell.tolerance.below
  if floor and math.abs(value) < floor and math.abs(before) < floor then return true end -- both are noise
  local band = cell.deviation and cell.deviation.marginal and cell.deviation.between -- rounding moves it in there
  if band and band[1] <= math.min(value, before) and math.max(value, before) <= band[2] then return true end
  local drift = cell.quantity.drift or math.type(value) == "integer" and COUNT_DRIFT or REAL_DRIFT
  return math.abs(value - before) <= math.max(drift.absolute or 0, (drift.relative or 0) * math.abs(before))
end

--- The name of the cell that a stored row stands for, however the row is spelt.
local function name_of(row, definition, kept)
  if kept[row.name] then return row.name end
  local respelt = util.merge(row)
  local quantities = util.merge(definition.quantities)
  for _, cell in ipairs(kept) do quantities[#quantities + 1] = cell.stands_for and cell.quantity end
  spelling.respell(respelt, { cases = definition.cases, sizes = definition.sizes, quantities = quantities })
  return cases.cell_name(respelt.case, respelt.size, respelt.quantity)
end

local function regression_of(cell, row)
  local shown = cell.stands_for or cell
  local finding = findings.new("regression", shown.name, "%s%s, but the baseline has %s",
    cell.what and cell.what .. " is " or "", spell(cell.value), row.value)
  shown.regression = shown.regression and shown.regression .. "; " .. finding.text or finding.text
  return finding
end

--- Compares a table with its baseline for this number of ranks. It leaves the findings in
--- `results.regressions` and in the cells, so that a sheet or CSV file laid out afterwards shows them.
---@param rows table[]
---@param results table
---@param max_size integer?
---@return Finding[] regressions
---@return integer compared how many cells the baseline has
---@return integer absent how many it lacks
---@return string[] absent_names the names of those
function baseline.compare(rows, results, max_size)
  local regressions, kept, compared = {}, kept_cells(results), {}
  for _, cell in ipairs(results.cells) do cell.regression = nil end
  for _, row in ipairs(util.filter(rows, function(row) return is_covered(row, max_size) end)) do
    local name = name_of(row, results.definition, kept)
    local cell = kept[name]
    if compared[name] then util.fail("%s: a second row for %s", row.place, name) end
    if cell then
      compared[name] = true
      if not agrees(cell, row) then table.insert(regressions, regression_of(cell, row)) end
    elseif not results.cells[name] then
      local finding = findings.new("not-computed", name, "not computed, but the baseline has %s", row.value)
      finding.stored = row
      table.insert(regressions, finding)
    end
  end
  results.regressions = regressions
  local absent = util.map(kept, function(cell) return not compared[cell.name] and cell.name end)
  return regressions, #kept - #absent, #absent, absent
end

--- Stores a table. Larger sizes, other numbers of ranks and other back ends keep their rows.
---@param path string
---@param rows table[] what the file holds now
---@param results table
---@param max_size integer?
function baseline.update(path, rows, results, max_size)
  local renewed = util.filter(rows, function(row) return not is_covered(row, max_size) end)
  for _, cell in ipairs(kept_cells(results)) do
    if cell.value ~= cell.value or cell.value == math.huge or cell.value == -math.huge then
      util.fail("table %s, %s: %s cannot be a baseline", results.definition.id, cell.name, cell.value)
    end
    table.insert(renewed, { format = FORMAT, ranks = system.ranks, case = cell.label, size = cell.size, n = cell.n,
      quantity = cell.quantity.name, value = spell(cell.value), name = cell.name, backend = provenance.backend })
  end
  table.sort(renewed, function(a, b)
    if a.backend ~= b.backend then return a.backend > b.backend end
    if a.ranks ~= b.ranks then return a.ranks < b.ranks end
    return a.n < b.n or a.n == b.n and a.name < b.name
  end)
  local columns = util.merge(COLUMNS)
  if util.filter(renewed, function(row) return row.backend ~= USUAL_BACKEND end)[1] then
    table.insert(columns, "backend")
  end
  system.write_file(path, csv.format(columns, renewed))
end

return baseline
