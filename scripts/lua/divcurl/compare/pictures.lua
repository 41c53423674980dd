--- Chooses the plots of a comparison on one problem, and who appears in them.
local explanation = require "divcurl.compare.explanation"
local measures = require "divcurl.compare.measures"
local plot = require "divcurl.output.plot"
local ranking = require "divcurl.compare.ranking"
local trends_of = require "divcurl.compare.trends"
local util = require "divcurl.util"

-- Each history is that of the run whose figure `median` is the middle one.
local HISTORIES = {
  { suffix = "time", against = "seconds", median = "seconds",
    caption = "Residual against time, with every iteration taken as equally long." },
  { suffix = "history", against = "iterations", median = "iterations", caption = "Residual against iterations." },
  { suffix = "work", against = "products", median = "iterations",
    caption = "Residual against products, spread evenly over the iterations." },
}

--- One contender for each entry, fastest first, and a sentence that says which.
local function shown_of(comparison)
  local range, races = comparison.range, ranking.races(comparison)
  if races[2] then
    return ranking.sorted(races[#races]), (" At %s=%s."):format(range.name, range.values[#range.values])
  end
  local best = util.map(ranking.by_entry(races[1]), function(contenders) return ranking.sorted(contenders)[1] end)
  return ranking.sorted(best), range and " Each method is at its fastest value." or ""
end

local function history_of(name, contenders, history)
  local draw = plot.histories(util.map(contenders, function(contender)
    local misses_work = history.against == "products" and measures.is_uncounted(contender)
    return { label = contender.name .. (misses_work and " (not all counted)" or ""), style = contender.style,
      record = measures.typical(contender, history.median) }
  end), history.against)
  return draw and { name = name .. "-" .. history.suffix, caption = history.caption, draw = draw }
end

---@param comparison Comparison
---@return Picture[]
return function(comparison)
  local pictures = comparison.range and trends_of(comparison) or {}
  local shown, remark = shown_of(comparison)
  local histories = util.map(HISTORIES, function(history) return history_of(comparison.name, shown, history) end)
  for _, list in ipairs { histories, explanation.pictures(comparison.name, shown) } do
    for _, picture in ipairs(list) do
      table.insert(pictures, util.merge(picture, { caption = picture.caption .. remark }))
    end
  end
  return pictures
end
