--- The methods of a comparison, as --smoothers names them: NAME[:KEY=VALUE...], separated by commas.
local families = require "divcurl.compare.families"
local system = require("divcurl.native").system
local util = require "divcurl.util"

local choices = {}
for _, setting in ipairs(system.settings) do choices[setting.name] = util.split(setting.choices or "", "|") end

--- A name is a smoother, unless it is one of the built-in diagonals or a solver.
local function settings_of_name(name)
  if name == "robust" or name == "paper" then return { solver = name } end
  local is_diagonal = util.find(choices.diagonal, (name:gsub(":.*", ":K")))
  return { solver = "paper", [is_diagonal and "diagonal" or "smoother"] = name }
end

local function assign(entry, key, value)
  local family, member = key:match "^(%a+)%.(.+)$"
  local holder = families[family]
  if holder then
    entry.settings[holder] = util.merge(entry.settings[holder], { [member] = value })
  elseif util.find({ "mesh", "tets", "problem", "space", "contrast" }, key) then
    util.fail("%s: all methods get the same problems, so %s must be a flag", entry.label, key)
  elseif key == "explain" then
    util.fail("%s: every method is explained in a run of its own, unless --no-explain is given", entry.label)
  elseif key == "seeds" then
    entry.seeds = math.tointeger(tonumber(value))
    if not entry.seeds or entry.seeds < 1 or entry.seeds > 1000 then
      util.fail("%s: seeds must be a whole number from 1 to 1000", entry.label)
    end
  else
    entry.settings[key:gsub("-", "_")] = value
  end
end

--- A value may hold colons too, as in "chebyshev:diagonal=random:10:degree=3".
local function parse(label)
  local parts = util.split(label:gsub(":(%a[^:=]*=)", "\n%1"), "\n")
  local entry = { label = label, settings = settings_of_name(parts[1] or "") }
  for i = 2, #parts do assign(entry, parts[i]:match "^(.-)=(.*)$") end
  return entry
end

---@param list string
---@return { label: string, settings: table, seeds: integer? }[]
return function(list)
  local entries = util.map(util.split(list, ","), parse)
  if #entries == 0 then util.fail "--smoothers needs at least one name or file" end
  return entries
end
