--- Who competes on a problem: each entry of --smoothers with its recipe, once for each swept value that it takes.
local families = require "divcurl.compare.families"
local files = require "divcurl.files"
local paths = require "divcurl.paths"
local util = require "divcurl.util"

---@class Contender
---@field label string the entry, as the user wrote it
---@field style integer the entry's position, which gives it one colour in all plots
---@field value string? the swept value, if it takes one
---@field name string the label, with that value if it is a part of the method and not of the problem
---@field recipe table
---@field seeds integer? if the entry says how many
---@field runs table[][] once they have run: for each seed, the records of its repeats
---@field explanation table? the record of the untimed run

local function plugin_keys(given)
  return util.filter(paths.plugin_keys, function(key) return paths.is_plugin(given[key]) end)
end

local function recipe_of(problem, entry)
  local given = util.merge(problem, entry.settings)
  -- What the methods share of the paper's cycle is not meant for the robust solver, which would warn of it.
  if given.solver == "robust" then given.coarse_degree = entry.settings.coarse_degree end
  for _, family in pairs(families) do
    if problem[family] then given[family] = util.merge(problem[family], entry.settings[family]) end
  end
  return given
end

local function new_contender(entry, position, given, range, value)
  given = value and range:with(given, value) or given
  for _, key in ipairs(plugin_keys(given)) do
    if not files.exists(given[key]) then util.fail("the %s %s does not exist", key, given[key]) end
  end
  -- Only plug-ins read parameters, so the others must not seem to have run with them.
  if not plugin_keys(given)[1] then given.parameters = entry.settings.parameters end
  return { label = entry.label, style = position, recipe = given, seeds = entry.seeds, value = value,
    name = value and range.group ~= "problem" and ("%s at %s=%s"):format(entry.label, range.name, value)
      or entry.label }
end

--- An entry that sets the swept key itself, or has no use for it, runs once and serves as a reference.
local function is_swept(range, entry, given)
  if range:is_set_in(entry.settings) then
    if range.group ~= "problem" then return false end
    util.fail("%s: %s is swept for all methods, so an entry cannot set it", entry.label, range.key)
  end
  if range.group == "parameter" then return plugin_keys(given)[1] ~= nil end
  if given.solver ~= "robust" then return true end
  return range.group == "problem" or range.group == "solver" or range.group == "cycle" and given.smoother ~= nil
end

---@param problem table a recipe
---@param entries table[]
---@param range Range?
---@return Contender[]
return function(problem, entries, range)
  local contenders = {}
  for position, entry in ipairs(entries) do
    local given = recipe_of(problem, entry)
    for _, value in ipairs(range and is_swept(range, entry, given) and range.values or { false }) do
      table.insert(contenders, new_contender(entry, position, given, range, value or nil))
    end
  end
  if range and #contenders == #entries then
    util.fail("--sweep: no entry takes %s; each sets it itself or has no use for it", range.key)
  end
  return contenders
end
