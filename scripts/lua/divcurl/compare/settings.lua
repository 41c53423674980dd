--- Which settings each entry of a comparison ran with, and which of them all entries share.
local families = require "divcurl.compare.families"
local flags = require "divcurl.flags"
local measures = require "divcurl.compare.measures"
local provenance = require "divcurl.output.provenance"
local system = require("divcurl.native").system
local util = require "divcurl.util"

local settings = {}

local defaults = {}
for _, setting in ipairs(system.settings) do defaults[setting.name] = flags.default(setting) end

--- The settings that a record's provenance would miss: the recipe's if the run failed, and the cycle's
--- if a smoother was put into the robust solver.
---@param contender Contender
---@param record table
---@return table declared
function settings.declared(contender, record)
  local declared, given = {}, contender.recipe
  for _, setting in ipairs(system.settings) do
    if not record.solver then
      declared[setting.name] = given[setting.name]
    elseif record.solver == "robust" and given.smoother and setting.group == "cycle" then
      declared[setting.name] = record[setting.name]
    end
  end
  for prefix, holder in pairs(record.solver and {} or families) do
    for name, value in pairs(given[holder] or {}) do declared[prefix .. "." .. name] = value end
  end
  return declared
end

local function is_in_all(lists, item)
  return #util.filter(lists, function(list) return util.find(list, item) end) == #lists
end

local function common(lists)
  return util.filter(lists[1] or {}, function(item) return is_in_all(lists, item) end)
end

--- "name=value" for what an entry's runs agree on; nil if they all failed.
local function settings_of(contenders)
  local lists = {}
  for _, contender in ipairs(contenders) do
    for _, record in ipairs(measures.records(contender)) do
      lists[#lists + 1] = record.solver and provenance.settings({ record }, settings.declared(contender, record))
    end
  end
  return lists[1] and common(lists)
end

--- A default is, and so is the solver, which an entry's name gives.
local function is_understood(pair)
  local name, value = pair:match "^(.-)=(.*)$"
  return name == "solver" or defaults[name] == value
end

--- Each is a list of "name=value".
---@param entries Contender[][] the contenders of each entry
---@return string[] shared by all that ran
---@return string[][] own each entry's parameters, and its other settings that are not understood
function settings.split(entries)
  local lists = {}
  for i, contenders in ipairs(entries) do lists[i] = settings_of(contenders) or false end
  local shared = util.filter(common(util.filter(lists, function(list) return list end)), function(pair)
    return not pair:find "^explain=" -- it is false in the timed runs, whether or not another explains them
  end)
  return shared, util.map(lists, function(list)
    return util.filter(list or {}, function(pair)
      return pair:find "^parameter%." or not util.find(shared, pair) and not is_understood(pair)
    end)
  end)
end

return settings
