--- What made a set of records.
local system = require("divcurl.native").system
local util = require "divcurl.util"

local provenance = {}

--- The settings that had a say in a record, in the library's order.
local function settings_of(record)
  local list = util.map(system.settings, function(setting)
    local idle = setting.group == "cycle" and record.solver == "robust"
    return not idle and record[setting.name] and { setting.name, record[setting.name] }
  end)
  if record.tets then table.insert(list, { "tets", true }) end
  for prefix, family in pairs { ml = record.ml, hypre = record.hypre, parameter = record.parameters } do
    for name, value in pairs(family) do table.insert(list, { prefix .. "." .. name, value }) end
  end
  return list
end

--- "name=value" for each setting on which all the records that have it agree, then for `declared`.
---@param records table[]
---@param declared table? a method's own settings
---@return string[]
function provenance.settings(records, declared)
  local names, values, varies = {}, {}, {}
  local function note(name, value)
    if values[name] == nil then names[#names + 1], values[name] = name, value end
    varies[name] = varies[name] or values[name] ~= value
  end
  for _, record in ipairs(records) do
    for _, pair in ipairs(settings_of(record)) do note(pair[1], pair[2]) end
  end
  for name, value in pairs(declared or {}) do note(name, value) end
  return util.map(names, function(name)
    local value = values[name]
    return not varies[name] and name .. "=" .. (math.type(value) == "float" and "%g" or "%s"):format(value)
  end)
end

---@return string words such as "3 ranks"
function provenance.ranks()
  return system.ranks == 1 and "1 rank" or system.ranks .. " ranks"
end

--- The back end of every run that names none.
provenance.backend = system.resolve({}).backend

---@return string words empty in a build with ML, which the papers' tables were made with
function provenance.build()
  return provenance.backend == "ml" and "" or (" with %s in place of ML"):format(provenance.backend)
end

---@param records table[]
---@param declared table?
---@return string sentence
function provenance.describe(records, declared)
  local settings = table.concat(provenance.settings(records, declared), ", ")
  return ("divcurl %s%s on %s, vector path %s%s."):format(system.version, provenance.build(), provenance.ranks(),
    system.vector_path, settings == "" and "" or "; " .. settings)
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
