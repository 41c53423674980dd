--- Ranks contenders by their median time to solution, and says how sure the first place is.
local measures = require "divcurl.compare.measures"
local util = require "divcurl.util"

local ranking = {}

-- Two equal methods differ by more standard deviations than this in one comparison of twenty.
local CRITICAL_DEVIATIONS = 1.96

--- Whether `wins` of the m n pairs of runs are too many for chance, by the normal form of Mann and Whitney's test.
local function is_significant(wins, m, n)
  return wins - 0.5 - m * n / 2 > CRITICAL_DEVIATIONS * math.sqrt(m * n * (m + n + 1) / 12)
end

--- Whether the first times are shorter than the second, at the level of 5%. It assumes no distribution.
---@param first number[]
---@param second number[]
---@return boolean
function ranking.is_faster(first, second)
  local wins = 0
  for _, a in ipairs(first) do
    for _, b in ipairs(second) do wins = wins + (a < b and 1 or a == b and 0.5 or 0) end
  end
  return is_significant(wins, #first, #second)
end

local ALWAYS, SOMETIMES, NEVER, FAILED = 1, 2, 3, 4

--- How often a contender converged. This counts before its time.
local function class_of(contender)
  local _, least, most = measures.median(contender, "seconds")
  if least < math.huge then return most < math.huge and ALWAYS or SOMETIMES end
  return measures.failed(contender) and FAILED or NEVER
end

---@param contenders Contender[]
---@return Contender[] ranked the fastest first; equals keep their order
function ranking.sorted(contenders)
  local places = util.map(contenders, function(contender, position)
    return { class = class_of(contender), seconds = measures.median(contender, "seconds"), position = position }
  end)
  table.sort(places, function(a, b)
    if a.class ~= b.class then return a.class < b.class end
    if a.seconds ~= b.seconds then return a.seconds < b.seconds end
    return a.position < b.position
  end)
  return util.map(places, function(place) return contenders[place.position] end)
end

-- A headline names no more rivals than this.
local MOST_NAMED = 3

local function names_of(contenders)
  local names = util.map(contenders, function(contender, i) return i <= MOST_NAMED and contender.name end)
  if #contenders > MOST_NAMED then table.insert(names, ("%d more"):format(#contenders - MOST_NAMED)) end
  local last = table.remove(names)
  return names[1] and table.concat(names, ", ") .. " or " .. last or last
end

--- Who is fastest. Only those whose every run converged can be.
---@param contenders Contender[]
---@return string headline
---@return Contender[] leaders the fastest, and those that enough runs could not tell from it
function ranking.verdict(contenders)
  local rivals = util.filter(ranking.sorted(contenders), function(one) return class_of(one) == ALWAYS end)
  local first = table.remove(rivals, 1)
  if not first then
    local some = util.filter(contenders, function(one) return class_of(one) == SOMETIMES end)
    return some[1] and "none converged in every run" or "none converged", {}
  end
  local times, seconds = measures.samples(first, "seconds"), measures.median(first, "seconds")
  local headline = ("fastest: %s, in %s s"):format(first.name, measures.spell(seconds))
  if not rivals[1] then return headline .. (contenders[2] and "; no other converged in every run" or ""), { first } end

  local second_runs = #measures.samples(rivals[1], "seconds")
  if not is_significant(#times * second_runs, #times, second_runs) then
    return ("%s, but the runs are too few to tell it from %s"):format(headline, rivals[1].name), { first }
  end
  local level = util.filter(rivals, function(rival)
    return not ranking.is_faster(times, measures.samples(rival, "seconds"))
  end)
  if level[1] then
    return ("%s, but it cannot be told apart from %s"):format(headline, names_of(level)), { first, table.unpack(level) }
  end
  return ("%s; %s takes %.2f times as long"):format(headline, rivals[1].name,
    measures.median(rivals[1], "seconds") / seconds), { first }
end

--- The lists within which times can be compared: one, or one for each value if the sweep changes the problem.
---@param comparison Comparison
---@return Contender[][]
function ranking.races(comparison)
  local range = comparison.range
  if not (range and range.group == "problem") then return { comparison.contenders } end
  return util.map(range.values, function(value)
    return util.filter(comparison.contenders, function(contender) return contender.value == value end)
  end)
end

--- The contenders of each entry, in the order of the entries and of the swept values.
---@param contenders Contender[]
---@return Contender[][]
function ranking.by_entry(contenders)
  local lists = {}
  for _, contender in ipairs(contenders) do
    lists[contender.style] = lists[contender.style] or {}
    table.insert(lists[contender.style], contender)
  end
  return lists
end

return ranking
