--- The notes below a comparison's table: what went wrong, each entry's settings, and how to read the columns.
local measures = require "divcurl.compare.measures"
local provenance = require "divcurl.output.provenance"
local ranking = require "divcurl.compare.ranking"
local settings = require "divcurl.compare.settings"
local util = require "divcurl.util"

local notes = {}

--- The mark of a count of products that misses work.
notes.UNCOUNTED = "a"

local function first_with(contender, key)
  return util.map(measures.records(contender), function(record) return record[key] end)[1]
end

--- How the runs that did not converge ended.
local function ending_of(contender)
  local records = measures.records(contender)
  local stopped = util.filter(records, function(record) return not measures.converged(record) end)
  local first = stopped[1]
  if not first then return nil end
  local ending = first.message and "failed: " .. first.message
    or ("did not converge: %s after %d iterations"):format(first.status, first.iterations)
  if not first.message and measures.is_finite(first.relative_residual) then
    ending = ("%s, at a residual of %.1e"):format(ending, first.relative_residual)
  end
  return #records > 1 and ("with %d of %d seeds %s"):format(#stopped, #records, ending) or ending
end

local function trouble_of(contender)
  local warning, unexplained = first_with(contender, "warning"), (contender.explanation or {}).message
  local parts = { ending_of(contender) }
  parts[#parts + 1] = unexplained and "could not be explained: " .. unexplained
  parts[#parts + 1] = warning and "gave a warning: " .. warning
  return parts[1] and { text = " " .. table.concat(parts, "; and "),
    class = first_with(contender, "message") and "failed" }
end

--- What befell an entry. If it is the same at every swept value, it is said once.
local function troubles_of(contenders, range)
  local troubles = util.map(contenders, trouble_of)
  local alike = util.filter(troubles, function(trouble) return trouble.text == troubles[1].text end)
  if #alike == #contenders then return { util.merge(alike[1], { text = contenders[1].label .. alike[1].text }) } end
  return util.map(contenders, function(contender)
    local trouble = trouble_of(contender)
    return trouble and util.merge(trouble,
      { text = ("%s at %s=%s%s"):format(contender.label, range.name, contender.value, trouble.text) })
  end)
end

--- Whether every swept value gave the same residuals to the bit, as a misspelt parameter does.
local function is_unmoved(contenders)
  local histories = util.map(contenders, function(contender)
    local history = first_with(contender, "history")
    return history and #history > 2 and util.serialize(history)
  end)
  return #contenders > 1 and #util.filter(histories, function(one) return one == histories[1] end) == #contenders
end

local function sweep_note(contenders, range)
  local label = contenders[1].label
  if #contenders == 1 then return ("%s is a reference, which the sweep leaves alone."):format(label) end
  if is_unmoved(contenders) then return ("%s has the same residuals at every %s."):format(label, range.key) end
  local best = range.group ~= "problem" and select(2, ranking.verdict(contenders))[1]
  return best and ("%s has its least median time at %s=%s."):format(label, range.name, best.value)
end

local function any(contenders, test)
  return util.filter(contenders, test)[1] ~= nil
end

local function has_star(contender)
  return ending_of(contender) and not measures.failed(contender)
end

--- Whether it was explained as a cycle, and yet has none.
local function lacks_two_grid_factor(contender)
  return (contender.explanation or {}).smoothing and not measures.two_grid_factor(contender) or false
end

local function legend_of(comparison)
  local contenders = comparison.contenders
  local _, fewest, most = util.median(util.map(contenders, function(one) return #measures.samples(one, "seconds") end))
  local runs = most == 1 and "from one run" or ("as the median and the range of %s runs taken in turns"):format(
    fewest == most and most or fewest .. " to " .. most)
  local seeded = util.filter(contenders, function(one) return #one.runs > 1 end)[1]
  return table.concat(util.map({
    ("Time is set-up plus solve on %s, %s."):format(provenance.ranks(), runs),
    comparison.crowded and "Other problems ran at the same time, which distorts it." or false,
    "MB is the memory that the set-up holds. Products are those with A on the fine level, set-up included.",
    not comparison.range and "Cond. is the Krylov method's estimate of the condition number.",
    any(contenders, function(one) return one.recipe.solver == "robust" end)
      and "The robust solver's iterations are those of all its inner solves.",
    any(contenders, measures.two_grid_factor)
      and "Two-grid is the convergence factor of one cycle with an exact coarse solve.",
    any(contenders, lacks_two_grid_factor)
      and "A coarse matrix that is singular or too large gives no two-grid factor.",
    seeded and ("Random methods give the median over seeds from %d up."):format(first_with(seeded, "seed") or 1)
      or false,
    any(contenders, has_star) and "A star is a run that did not converge.",
    not any(contenders, ending_of) and "Every run converged.",
  }, function(sentence) return sentence end), " ")
end

---@param comparison Comparison
---@return Entry[] notes
---@return string provenance with the settings that all entries share
function notes.of(comparison)
  local list, entries = {}, ranking.by_entry(comparison.contenders)
  for _, contenders in ipairs(entries) do
    for _, trouble in ipairs(troubles_of(contenders, comparison.range)) do table.insert(list, trouble) end
    local text = comparison.range and sweep_note(contenders, comparison.range)
    if text then table.insert(list, { text = text }) end
  end
  if any(comparison.contenders, measures.is_uncounted) then
    table.insert(list, { mark = notes.UNCOUNTED, text = "Some work is not counted in these products, such as a "
      .. "plug-in's own loops, factored blocks or direct solves. The time includes it." })
  end
  table.insert(list, { text = legend_of(comparison) })
  local shared, own = settings.split(entries)
  for i, contenders in ipairs(entries) do
    local text = ("%s ran with %s."):format(contenders[1].label, table.concat(own[i], ", "))
    if own[i][1] then table.insert(list, { text = text, class = "provenance" }) end
  end
  return list, provenance.describe {} .. (shared[1] and " All ran with " .. table.concat(shared, ", ") .. "." or "")
end

return notes
