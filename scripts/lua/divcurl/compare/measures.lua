--- What a contender's runs come to. A run that did not converge counts as infinity, so it can only worsen a median.
local util = require "divcurl.util"

local measures = {}

--- Each gives one figure of a record, or nil.
measures.of = {
  seconds = function(record) return record.seconds.setup + record.seconds.solve end,
  setup_seconds = function(record) return record.seconds.setup end,
  solve_seconds = function(record) return record.seconds.solve end,
}
for _, name in ipairs { "iterations", "applications", "condition", "solver_bytes" } do
  measures.of[name] = function(record) return record[name] end
end

---@param value any
---@return boolean
function measures.is_finite(value)
  return type(value) == "number" and math.abs(value) < math.huge
end

---@param record table
---@return boolean
function measures.converged(record)
  return record.status == "converged"
end

--- The record that stands for the repeats of one seed: the first that did not converge, or else the first.
---@param repeats table[]
---@return table record
function measures.representative(repeats)
  return util.filter(repeats, function(record) return not measures.converged(record) end)[1] or repeats[1]
end

---@param contender Contender
---@return table[] records one for each seed
function measures.records(contender)
  return util.map(contender.runs, measures.representative)
end

--- Whether each of its seeds ended in an error.
---@param contender Contender
---@return boolean
function measures.failed(contender)
  return not util.filter(measures.records(contender), function(record) return record.status ~= "failed" end)[1]
end

local function sample(record, name)
  if not measures.converged(record) then return math.huge end
  local value = measures.of[name](record)
  return measures.is_finite(value) and value
end

--- A figure of every run; none if a run lacks it, since the others would give a biased median.
---@param contender Contender
---@param name string a key of `measures.of`
---@return number[]
function measures.samples(contender, name)
  local samples = {}
  for _, repeats in ipairs(contender.runs) do
    for _, record in ipairs(repeats) do
      local value = sample(record, name)
      if not value then return {} end
      table.insert(samples, value)
    end
  end
  return samples
end

---@param contender Contender
---@param name string a key of `measures.of`
---@return number? median
---@return number? least
---@return number? most
function measures.median(contender, name)
  return util.median(measures.samples(contender, name))
end

--- The run whose figure is the median.
---@param contender Contender
---@param name string "seconds" or "iterations"
---@return table record
function measures.typical(contender, name)
  local median = measures.median(contender, name)
  for _, repeats in ipairs(contender.runs) do
    for _, record in ipairs(repeats) do
      if sample(record, name) == median then return record end
    end
  end
end

--- Whether a contender's products miss some of its work.
---@param contender Contender
---@return boolean
function measures.is_uncounted(contender)
  return util.filter(measures.records(contender), function(record) return record.uncounted end)[1] ~= nil
end

---@param contender Contender
---@return number? factor
function measures.two_grid_factor(contender)
  local factor = (contender.explanation or {}).two_grid_factor
  return measures.is_finite(factor) and factor or nil
end

--- Three digits, and no exponent.
---@param value number
---@return string
function measures.spell(value)
  if value == math.huge then return "*" end
  local rounded = tonumber(("%.3g"):format(value))
  local decimals = rounded > 0 and math.max(0, math.min(6, 2 - math.floor(math.log(rounded, 10)))) or 0
  return ("%." .. decimals .. "f"):format(value)
end

return measures
