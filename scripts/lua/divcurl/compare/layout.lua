--- Lays out the table of a comparison on one problem.
local measures = require "divcurl.compare.measures"
local notes = require "divcurl.compare.notes"
local ranking = require "divcurl.compare.ranking"
local util = require "divcurl.util"

-- The ems of LaTeX that hold a method's name, such as "gauss-seidel:", before its settings go to the next line.
local LABEL_WIDTH = 7
-- And those that hold a swept value.
local VALUE_WIDTH = 3

local function between(least, most)
  return least == most and least or least .. "–" .. most
end

--- A column of medians. A method with several seeds has the ranges of those `by_seed` in a second row.
local function median_column(title, name, spell, by_seed)
  local function spelt(value) return not value and "" or value == math.huge and "*" or spell(value) end
  local function range(contender)
    local _, least, most = measures.median(contender, name)
    return between(spelt(least), spelt(most))
  end
  return { title = title, name = name, range = range, below = by_seed and range,
    text = function(contender) return spelt((measures.median(contender, name))) end }
end

local function unknowns_of(contender)
  return util.map(measures.records(contender), function(record) return record.unknowns end)[1]
end

--- The columns of figures, the time first. One that would say nothing is left out.
local function columns_of(contenders, swept, unknowns_differ)
  local _, fastest = util.median(util.map(contenders, function(one) return (measures.median(one, "seconds")) end))
  local unit, scale = "s", 1
  if fastest < 1 then unit, scale = "ms", 1e3 end
  local function time(seconds) return measures.spell(scale * seconds) end
  local function whole(count) return ("%.0f"):format(count) end
  local function any(test) return util.filter(contenders, test)[1] ~= nil end
  local total = median_column("time, " .. unit, "seconds", time)
  local columns = {
    total,
    any(function(one) return #measures.samples(one, "seconds") > 1 end) and { title = "range", text = total.range },
    median_column("set-up", "setup_seconds", time),
    median_column("MB", "solver_bytes", function(bytes) return measures.spell(bytes / 1e6) end),
    median_column("iter.", "iterations", whole, true),
    median_column("products", "applications", whole, true),
    not swept and median_column("cond.", "condition", measures.spell, true), -- the value takes its room on a page
    any(measures.two_grid_factor) and { title = "two-grid", text = function(contender)
      local factor = measures.two_grid_factor(contender)
      return factor and (factor < 10 and "%.3f" or "%.2g"):format(factor) or ""
    end },
    unknowns_differ and { title = "unknowns", text = function(one) return tostring(unknowns_of(one) or "") end },
  }
  return util.filter(columns, function(column) return column end)
end

local function add_rows(rows, contender, columns, range, leads)
  local row = { { text = contender.label, class = "wraps" }, range and { text = contender.value or "" } }
  local below = { { text = ("range, %d seeds"):format(#contender.runs), class = "minor" }, range and { text = "" } }
  local failed = measures.failed(contender)
  for i, column in ipairs(columns) do
    local entry = { text = column.text(contender), class = i == 1 and leads and "best" or nil }
    if failed then entry = i == 1 and { text = "failed", class = "failed" } or { text = "" } end
    if column.name == "applications" and entry.text:find "%d" and measures.is_uncounted(contender) then
      entry.mark = notes.UNCOUNTED
    end
    table.insert(row, entry)
    table.insert(below, { text = column.below and column.below(contender) or "", class = "minor" })
  end
  table.insert(rows, row)
  if #contender.runs > 1 and not failed then table.insert(rows, below) end
end

--- The groups of rows. Each is ranked, except that a method's swept values keep their order.
local function groups_of(comparison)
  local range = comparison.range
  if not range or range.group == "problem" then return util.map(ranking.races(comparison), ranking.sorted) end
  local entries, groups = ranking.by_entry(comparison.contenders), {}
  for _, contender in ipairs(ranking.sorted(comparison.contenders)) do
    if not util.find(groups, entries[contender.style]) then table.insert(groups, entries[contender.style]) end
  end
  return groups
end

--- A headline for each race, and the set of those who lead one.
local function headlines_of(comparison)
  local races, leads = ranking.races(comparison), {}
  return util.map(races, function(race)
    local headline, leaders = ranking.verdict(race)
    for _, leader in ipairs(leaders) do leads[leader] = true end
    if #races == 1 then return headline end
    return ("at %s=%s, %s"):format(comparison.range.name, race[1].value, headline)
  end), leads
end

---@param comparison Comparison
---@return Sheet
return function(comparison)
  local range, contenders = comparison.range, comparison.contenders
  local _, unknowns, most_unknowns = util.median(util.map(contenders, unknowns_of))
  local columns = columns_of(contenders, range ~= nil, unknowns ~= most_unknowns)
  local header = { { text = "method" }, range and { text = range.name } }
  local labels = #header
  for _, column in ipairs(columns) do table.insert(header, { text = column.title }) end

  local headlines, leads = headlines_of(comparison)
  local rows = {}
  for _, group in ipairs(groups_of(comparison)) do
    local first = #rows + 1
    for _, contender in ipairs(group) do add_rows(rows, contender, columns, range, leads[contender]) end
    rows[first].rule = true
  end
  local list, provenance = notes.of(comparison)
  for i, headline in ipairs(headlines) do
    table.insert(list, i, { text = headline:gsub("^%l", string.upper) .. ".", class = "best" })
  end
  local size = unknowns and unknowns == most_unknowns and (", %d unknowns"):format(unknowns) or ""
  return { name = comparison.name, title = comparison.title .. size, header = header, rows = rows, notes = list,
    labels = labels, labels_width = LABEL_WIDTH + (range and VALUE_WIDTH or 0), provenance = provenance,
    summary = { text = headlines[#headlines] } }
end
