--- What made a set of records.
local system = require("divcurl.native").system
local util = require "divcurl.util"

local provenance = {}

local function spell(name, value)
  return name .. "=" .. (math.type(value) == "float" and ("%g"):format(value) or tostring(value))
end

--- "name=value" for each setting on which all the records that have it agree, then for `declared`.
---@param records table[]
---@param declared table? a method's own settings
---@return string[]
function provenance.settings(records, declared)
  local shared = util.map(system.settings, function(setting)
    local values = util.map(records, function(record) return record[setting.name] end)
    local others = util.filter(values, function(value) return value ~= values[1] end)
    return values[1] and #others == 0 and spell(setting.name, values[1])
  end)
  for name, value in pairs(declared or {}) do shared[#shared + 1] = spell(name, value) end
  return shared
end

---@param records table[]
---@param declared table?
---@return string sentence
function provenance.describe(records, declared)
  local settings = table.concat(provenance.settings(records, declared), ", ")
  return ("divcurl %s on %d rank%s%s."):format(system.version, system.ranks, system.ranks == 1 and "" or "s",
    settings == "" and "" or "; " .. settings)
end

--- The closing columns of a CSV file, and one record's values for them.
provenance.columns = { "version", "ranks", "seed", "settings" }

---@param record table
---@param declared table?
---@return table row
function provenance.row(record, declared)
  return { version = system.version, ranks = system.ranks, seed = record.seed,
    settings = table.concat(provenance.settings({ record }, declared), ";") }
end

return provenance
