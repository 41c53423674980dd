--- What --sweep varies, and over which values: KEY=A,B,C, or KEY=FIRST:LAST:STEP, or KEY=FIRST:LAST:xFACTOR.
local families = require "divcurl.compare.families"
local system = require("divcurl.native").system
local util = require "divcurl.util"

-- Each value costs every method all of its repeats, and adds a row to the table.
local MOST_VALUES = 50
-- The share of a step by which rounding may miss the last value.
local SLACK = 1e-9

-- The settings that another flag varies.
local VARIED_BY = { smoother = "--smoothers", solver = "--smoothers", mesh = "--mesh", size = "--mesh",
  space = "--space", explain = "--no-explain" }

---@class Range
---@field key string such as "degree" or "parameter.omega"
---@field name string the key without its family
---@field group string "problem", "solver", "cycle", or the prefix of a family
---@field values string[]
---@field logarithmic boolean? whether they are a factor apart
local Range = {}
Range.__index = Range

---@param settings table a recipe, or a part of one
---@return boolean
function Range:is_set_in(settings)
  local holder = families[self.group]
  return (holder and (settings[holder] or {}) or settings)[self.name] ~= nil
end

---@param given table a recipe
---@param value string
---@return table recipe a copy with that value
function Range:with(given, value)
  local holder, change = families[self.group], { [self.name] = value }
  return util.merge(given, holder and { [holder] = util.merge(given[holder], change) } or change)
end

local function range_of_key(key)
  local family, member = key:match "^(%a+)%.(.+)$"
  if families[family] then return { key = key, name = member, group = family } end
  key = key:gsub("-", "_")
  if VARIED_BY[key] then util.fail("--sweep cannot vary %s; use %s", key, VARIED_BY[key]) end
  for _, setting in ipairs(system.settings) do
    if setting.name == key then return { key = key, name = key, group = setting.group } end
  end
  util.fail("--sweep: unknown setting '%s'; the nearest is '%s', and a plug-in's own is parameter.%s", key,
    util.nearest(key, util.map(system.settings, function(setting) return setting.name end)), key)
end

local function finite(text)
  local number = tonumber(text)
  return number and math.abs(number + 0.0) < math.huge and number + 0.0 or nil
end

local function values_between(text, refuse)
  local first, last, by_factor, step = text:match "^([^:]*):([^:]*):%s*(x?)([^:]*)$"
  first, last, step = finite(first), finite(last), finite(step)
  if not (first and last and step) then refuse "a range is FIRST:LAST:STEP or FIRST:LAST:xFACTOR, in numbers" end
  local logarithmic = by_factor == "x"
  if logarithmic and math.min(first, last, step) <= 0 then refuse "a range by a factor needs positive numbers" end
  local steps = logarithmic and (math.log(last) - math.log(first)) / math.log(step) or (last - first) / step
  if not (steps >= 0 and steps < math.huge) then refuse("such steps never lead from %g to %g", first, last) end
  local count = (steps + SLACK) // 1 + 1
  if count > MOST_VALUES then refuse("that is %.10g values, and the most is %d", count, MOST_VALUES) end
  local values = {}
  for i = 0, count - 1 do
    local value = logarithmic and first * step ^ i or first + i * step
    if not logarithmic and i > 0 and math.abs(value) < SLACK * math.abs(step) then value = 0 end
    table.insert(values, ("%.12g"):format(value)) -- few enough digits to hide the rounding of the steps
  end
  return values, logarithmic
end

---@param text string
---@return Range
return function(text)
  local key, listed = text:match "^%s*([^=]-)%s*=%s*(.-)%s*$"
  if not key or key == "" then util.fail("--sweep takes KEY=VALUES, such as degree=1,2,4, not '%s'", text) end
  local function refuse(format, ...) util.fail("--sweep %s: %s", text, format:format(...)) end
  local range = range_of_key(key)
  if listed:find "^[-+.%d][^,]*:" then -- and not a word with a colon, such as random:10
    range.values, range.logarithmic = values_between(listed, refuse)
  else
    range.values = util.split(listed, ",")
  end
  if #range.values > MOST_VALUES then refuse("that is %d values, and the most is %d", #range.values, MOST_VALUES) end
  if #range.values < 2 then refuse "a sweep needs at least two values" end
  for i, value in ipairs(range.values) do
    if util.find(range.values, value) < i then refuse("the value %s comes twice", value) end
  end
  return setmetatable(range, Range)
end
