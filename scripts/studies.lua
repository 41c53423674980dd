-- Usage: divcurl run scripts/studies.lua FOLDER PAGE
-- Rewrites the tables of a page from FOLDER/table-ID.csv, as `divcurl tables --out FOLDER` writes them. A table
-- stands between <!-- study ID by KEY... --> and <!-- end -->. The keys, of its cases or `size`, head the columns.
local csv = require "divcurl.csv"
local dc = require "divcurl"
local files = require "divcurl.files"
local util = require "divcurl.util"

local folder, page = ...
if not page then util.fail "expected a folder of CSV files and a page" end

--- The position of an item in a list, which gets it if it is new.
local function place(list, item)
  if not util.find(list, item) then table.insert(list, item) end
  return util.find(list, item)
end

--- Figures that rest on a clock have no more digits than are steady.
local TIMED_FORMATS = { seconds = "%.2f", time = "%.1f", digits = "%.0f" }

local function figure(record)
  local value = tonumber(record.value)
  local text = value and (TIMED_FORMATS[record.quantity] or value >= 10 and "%.0f" or "%.4g"):format(value) or "\\*"
  return record.order == "" and text or ("%s (%.2f)"):format(text, record.order)
end

local function tabulate(records, by)
  local keys, rows, columns, cells = {}, {}, {}, {}
  for _, record in ipairs(records) do
    local row, column = {}, {}
    for key, value in (record.case .. ";size=" .. record.size):gmatch "([^;=]+)=([^;]*)" do
      if util.find(by, key) then
        table.insert(column, value)
      else
        table.insert(row, 1, value)
        if #keys < #row then table.insert(keys, 1, key) end
      end
    end
    local at = place(rows, table.concat(row, " | ")) .. " " .. place(columns, table.concat(column, ", "))
    cells[at] = (cells[at] and cells[at] .. " / " or "") .. figure(record)
  end
  local lines = { ("| %s | %s |"):format(table.concat(keys, " | "), table.concat(columns, " | ")),
    ("|---"):rep(#keys) .. ("|--:"):rep(#columns) .. "|" }
  for i, row in ipairs(rows) do
    local figures = util.map(columns, function(_, j) return cells[i .. " " .. j] or "" end)
    table.insert(lines, ("| %s | %s |"):format(row, table.concat(figures, " | ")))
  end
  return table.concat(lines, "\n")
end

local text = files.read(page):gsub("(<!%-%- study (%S+) by (.-) %-%->).-<!%-%- end %-%->", function(opening, id, by)
  local path = ("%s/table-%s.csv"):format(folder, id)
  if not files.exists(path) then return nil end
  local records = csv.read(path, { "case", "size", "quantity", "value", "order" })
  return ("%s\n\n%s\n\n<!-- end -->"):format(opening, tabulate(records, util.split(by:gsub(" ", ","), ",")))
end)
dc.write_file(page, text)
