--- Sums up how a table stands against print and its claims.
local published = require "divcurl.tables.published"

local function difference(cell)
  local printed = published.number(cell.printed)
  return type(cell.value) == "number" and printed and printed ~= 0 and cell.value / printed - 1 or nil
end

local function describe_mismatch(cell)
  local value = type(cell.value) == "number" and ("%.7g"):format(cell.value) or cell.value
  local percent = difference(cell) and ("%+.3g%%, "):format(100 * difference(cell)) or ""
  return ("%s: %s, but print has %s (%snot %s)"):format(cell.name, value, cell.printed, percent,
    published.describe(cell.tolerance))
end

local function summarise(count, largest)
  local parts = {}
  local cells, claims = count.match + count.deviation + count.mismatch, count.holds + count.fails
  if cells > 0 then
    table.insert(parts, ("%d of %d cells match print"):format(count.match, cells)
      .. (count.match > 0 and (" (to %.2g%%)"):format(100 * largest) or ""))
  end
  if count.deviation > 0 then
    table.insert(parts, ("%d known deviation%s"):format(count.deviation, count.deviation == 1 and "" or "s"))
  end
  if claims > 0 then table.insert(parts, ("%d of %d claims hold"):format(count.holds, claims)) end
  return parts, cells + claims
end

---@param results table
---@return { offences: string[], summary: string[], judged: integer, deviations: integer }
return function(results)
  local offences, largest = {}, 0
  local count = { match = 0, deviation = 0, mismatch = 0, shown = 0, holds = 0, fails = 0, untested = 0 }
  for _, cell in ipairs(results.cells) do
    if cell.verdict then count[cell.verdict] = count[cell.verdict] + 1 end
    if cell.verdict == "mismatch" then table.insert(offences, describe_mismatch(cell)) end
    if cell.verdict == "match" and not cell.tolerance.below then
      largest = math.max(largest, math.abs(difference(cell) or 0))
    end
  end
  for _, claim in ipairs(results.claims) do
    count[claim.verdict] = count[claim.verdict] + 1
    if claim.verdict == "fails" then table.insert(offences, "a claim fails: " .. claim.text) end
  end
  local summary, judged = summarise(count, largest)
  return { offences = offences, summary = summary, judged = judged, deviations = count.deviation }
end
