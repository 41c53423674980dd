--- Finds tables by name: experiments/table-ID.lua, experiments/study-ID.lua, or a user's file.
local files = require "divcurl.files"
local system = require("divcurl.native").system
local util = require "divcurl.util"

local catalog = {}

--- Sorts 5.9 before 5.10.
local function sort_key(entry)
  return (entry.study and "1" or "0") .. entry.id:gsub("%d+", function(digits) return ("%09d"):format(digits) end)
end

---@return { id: string, path: string, study: boolean, baseline: string }[]
function catalog.shipped()
  local entries = util.map(files.list(system.data .. "/experiments"), function(name)
    local kind, id = name:match "^(%a+)%-(.+)%.lua$"
    return (kind == "table" or kind == "study") and { id = id, study = kind == "study",
      path = system.data .. "/experiments/" .. name, baseline = ("%s/results/baseline/%s.csv"):format(system.data, id) }
  end)
  table.sort(entries, function(a, b) return sort_key(a) < sort_key(b) end)
  return entries
end

--- The entry for a user's file, whose baseline lies beside it.
---@param path string
---@return table entry
function catalog.of_file(path)
  local folder, stem = files.split(path)
  return { id = stem:match "^table%-(.+)" or stem:match "^study%-(.+)" or stem, path = path,
    baseline = ("%s/%s.baseline.csv"):format(folder, stem) }
end

--- An entry's definition, with the entry's fields.
---@param entry table
---@return table definition
function catalog.load(entry)
  local definition = files.run(entry.path)
  if type(definition) ~= "table" or not rawget(definition, "is_table") then
    util.fail("%s must end with: return dc.table { ... }", entry.path)
  end
  return util.merge(definition, entry)
end

local function is_named(entry, name)
  return entry.id == name or name == (entry.study and "studies" or "all") or entry.id:match "^(.+)[-.]%d+$" == name
end

local function entries_named(shipped, name)
  if name:lower():find "%.lua$" or name:find "/" then return { catalog.of_file(name) } end
  local entries = util.filter(shipped, function(entry) return is_named(entry, name) end)
  if #entries == 0 and name ~= "studies" then
    local nearest = util.nearest(name, util.map(shipped, function(entry) return entry.id end))
    util.fail("unknown table '%s'; the nearest is '%s' (see 'divcurl list')", name, nearest)
  end
  return entries
end

--- The definitions that a command line names, each once.
---@param names string[]
---@return table[] definitions
function catalog.select(names)
  local shipped, definitions, paths = catalog.shipped(), {}, {}
  for _, name in ipairs(names) do
    for _, entry in ipairs(entries_named(shipped, name)) do
      if not paths[entry.id] then
        definitions[#definitions + 1], paths[entry.id] = catalog.load(entry), entry.path
      elseif paths[entry.id] ~= entry.path then
        util.fail("%s and %s would both be table %s; rename one", paths[entry.id], entry.path, entry.id)
      end
    end
  end
  return definitions
end

return catalog
