--- Our own earlier results, one file a table, with a set of cells for each number of ranks.
local cases = require "divcurl.tables.cases"
local csv = require "divcurl.csv"
local files = require "divcurl.files"
local system = require("divcurl.native").system
local util = require "divcurl.util"

local baseline = {}

local FORMAT = 1
local COLUMNS = { "format", "ranks", "case", "size", "quantity", "value" }

-- What rounding on another processor may do to a count, and to a real.
local COUNT_DRIFT = { absolute = 1, relative = 0.03 }
local REAL_DRIFT = { relative = 1e-7 }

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
    row.n = cases.resolution(row.size) or util.fail("%s: expected a size, such as 20 or 1/16", row.place)
    row.name = cases.cell_name(row.case, row.size, row.quantity)
    if seen[row.ranks .. " " .. row.name] then util.fail("%s: a second row for %s", row.place, row.name) end
    seen[row.ranks .. " " .. row.name] = true
  end
  return rows
end

--- Whether this run computes the row anew.
local function is_covered(row, max_size)
  return row.ranks == system.ranks and row.n <= (max_size or math.huge)
end

local function kept_cells(results)
  return util.filter(results.cells, function(cell) return cell.quantity.drift ~= false end)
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
  local drift = cell.quantity.drift or math.type(value) == "integer" and COUNT_DRIFT or REAL_DRIFT
  return math.abs(value - before) <= math.max(drift.absolute or 0, (drift.relative or 0) * math.abs(before))
end

--- Compares a table with its baseline for this number of ranks.
---@param rows table[]
---@param results table
---@param max_size integer?
---@return string[] offences one line a cell
---@return integer compared how many cells the baseline has
---@return integer absent how many it lacks
function baseline.compare(rows, results, max_size)
  local offences, compared = {}, 0
  for _, row in ipairs(rows) do
    local cell = results.cells[row.name]
    if is_covered(row, max_size) and not (cell and cell.quantity.drift == false) then
      compared = compared + (cell and 1 or 0)
      if not cell or not agrees(cell, row) then
        table.insert(offences, ("%s: %s, but the baseline has %s"):format(row.name,
          cell and spell(cell.value) or "not computed", row.value))
      end
    end
  end
  return offences, compared, #kept_cells(results) - compared
end

--- Stores a table. Larger sizes and other numbers of ranks keep their rows.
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
      quantity = cell.quantity.name, value = spell(cell.value), name = cell.name })
  end
  table.sort(renewed, function(a, b)
    if a.ranks ~= b.ranks then return a.ranks < b.ranks end
    return a.n < b.n or a.n == b.n and a.name < b.name
  end)
  system.write_file(path, csv.format(COLUMNS, renewed))
end

return baseline
