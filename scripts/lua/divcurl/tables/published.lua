--- Printed figures, and verdicts on ours.
local cases = require "divcurl.tables.cases"
local csv = require "divcurl.csv"
local files = require "divcurl.files"
local system = require("divcurl.native").system
local util = require "divcurl.util"

local published = {}

local rows_of_file = {}

--- The rows of one table, as a list and by cell name. The file is looked for beside the script,
--- then in results/published.
---@param source { file: string, table: string }
---@param folder string the script's
---@return table[] rows
---@return string size_name "size" or "h"
function published.load(source, folder)
  local path = source.file:find "^/" and source.file or folder .. "/" .. source.file
  local shipped = system.data .. "/results/published/" .. source.file
  if not files.exists(path) and files.exists(shipped) then path = shipped end
  rows_of_file[path] = rows_of_file[path] or csv.read(path, { "table", "case", "quantity", "printed" })

  local rows = util.filter(rows_of_file[path], function(row) return row.table == tostring(source.table) end)
  if #rows == 0 then util.fail("%s has no rows of table '%s'", path, source.table) end
  local size_name = rows[1].h and "h" or "size"
  for _, row in ipairs(rows) do
    row.size, row.case = row[size_name], cases.expand(row.case)[1] or ""
    if not cases.resolution(row.size or "") then util.fail("%s: expected a size, such as 20 or 1/16", row.place) end
    local name = cases.cell_name(row.case, row.size, row.quantity)
    if rows[name] then util.fail("%s: a second row for %s", row.place, name) end
    rows[name] = row
  end
  return rows, size_name
end

--- A printed figure as a number, if it is one. "1,125" is a count; "0,125" is nothing.
---@param text string
---@return number?
function published.number(text)
  return tonumber(text:find "^[1-9]%d?%d?,%d%d%d$" and text:gsub(",", "") or text)
end

--- Half a unit of the last printed digit.
local function rounding(text)
  local decimals, exponent = text:match "%.(%d*)" or "", text:match "[eE]([-+]?%d+)$" or 0
  return 0.5 * 10 ^ (exponent - #decimals)
end

published.tolerance_keys = { "relative", "absolute", "digits", "below", "shown" }

local function agrees(cell, tolerance)
  local value, printed = cell.value, published.number(cell.printed)
  if not printed and cell.printed ~= "*" then
    util.fail("%s: expected a number or *, not '%s'", cell.place, cell.printed)
  end
  if type(value) ~= "number" or not printed then return value == cell.printed end
  if tolerance.below then return math.abs(value) < tolerance.below end
  local allowed = math.max((tolerance.relative or 0) * math.abs(printed), tolerance.absolute or 0,
    tolerance.digits and rounding(cell.printed) or 0)
  return math.abs(value - printed) <= allowed * (1 + 1e-12)
end

--- A tolerance in words.
---@param tolerance table
---@return string
function published.describe(tolerance)
  if tolerance.below then return ("below %g"):format(tolerance.below) end
  local parts = {}
  if tolerance.relative then parts[#parts + 1] = ("within %g%% of print"):format(100 * tolerance.relative) end
  if tolerance.absolute then parts[#parts + 1] = ("within %g of print"):format(tolerance.absolute) end
  if tolerance.digits then parts[#parts + 1] = "equal to print when rounded" end
  return #parts > 0 and table.concat(parts, " or ") or "equal to print"
end

local function last_selecting(rules, cell)
  return table.remove(util.filter(rules, function(rule) return cases.selects(rule, cell) end))
end

--- Gives a cell its printed figure, tolerance, verdict and the reason for that.
---@param definition table
---@param cell Cell
function published.judge(definition, cell)
  local row = definition.printed[cell.name]
  cell.tolerance = last_selecting(definition.tolerances, cell)
  if not row or row.printed == "" then return end
  cell.printed, cell.place = row.printed, row.place
  if not cell.tolerance or cell.tolerance.shown then
    cell.verdict, cell.reason = "shown", cell.tolerance and cell.tolerance.shown
  elseif agrees(cell, cell.tolerance) then
    cell.verdict = "match"
  else
    local deviation = last_selecting(definition.deviations, cell)
    cell.verdict, cell.reason = deviation and "deviation" or "mismatch", deviation and deviation.reason
  end
end

return published
