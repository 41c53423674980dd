--- Lists, tables and errors.
local system = require("divcurl.native").system

local util = {}

--- Raises an error at the line of the user's script, if one is running.
---@param format string
---@param ... any
function util.fail(format, ...)
  system.raise(format:format(...))
end

--- The keys of a table, in the fixed order that the command gives `pairs`.
---@param map table
---@return any[]
function util.keys(map)
  local keys = {}
  for key in pairs(map) do keys[#keys + 1] = key end
  return keys
end

--- A new table with the entries of all; a later one wins, and nil stands for an empty one.
---@param ... table?
---@return table
function util.merge(...)
  local merged = {}
  for i = 1, select("#", ...) do
    for key, value in pairs(select(i, ...) or {}) do merged[key] = value end
  end
  return merged
end

--- The results of `change` that are neither nil nor false.
---@param list any[]
---@param change fun(item: any, position: integer): any
---@return any[]
function util.map(list, change)
  local results = {}
  for i, item in ipairs(list) do results[#results + 1] = change(item, i) or nil end
  return results
end

---@param list any[]
---@param keep fun(item: any): any
---@return any[]
function util.filter(list, keep)
  return util.map(list, function(item) return keep(item) and item end)
end

---@param list any[]
---@param wanted any
---@return integer? position
function util.find(list, wanted)
  for i, item in ipairs(list) do
    if item == wanted then return i end
  end
end

--- The parts of a text between separators, without surrounding spaces or empty ones.
---@param text string
---@param separator string one punctuation mark
---@return string[]
function util.split(text, separator)
  local parts = {}
  for part in text:gmatch("[^%" .. separator .. "]+") do parts[#parts + 1] = part:match "^%s*(.*%S)" end
  return parts
end

--- Valid UTF-8 without control characters, nor the two others that XML forbids.
---@param text string
---@return string
function util.one_line(text)
  text = text:gsub("%c", " "):gsub("\xEF\xBF[\xBE\xBF]", "?")
  return utf8.len(text) and text or (text:gsub("[\128-\255]", "?"))
end

---@param word string
---@param names string[]
---@return string? name the one that is fewest edits away
function util.nearest(word, names)
  local nearest, least = nil, math.huge
  for _, name in ipairs(names) do
    local distance = system.edit_distance(word, name)
    if distance < least then nearest, least = name, distance end
  end
  return nearest
end

--- Raises the error for a name that something lacks.
---@param owner string
---@param name any
---@param names string[] those that it has
function util.no_such(owner, name, names)
  util.fail("%s has no '%s'; the nearest is '%s'", owner, name, util.nearest(tostring(name), names))
end

--- Refuses a table with a named key that is not among `names`.
---@param map table
---@param names string[]
function util.check_keys(map, names)
  if type(map) ~= "table" then util.fail("expected a table, not a %s", type(map)) end
  for key in pairs(map) do
    if type(key) == "string" and not util.find(names, key) then
      util.fail("unknown key '%s'; the nearest is '%s'", key, util.nearest(key, names))
    end
  end
end

--- The middle value; of two, the upper, so that it is one that occurred.
---@param numbers number[]
---@return number median
---@return number least
---@return number most
function util.median(numbers)
  local sorted = table.move(numbers, 1, #numbers, 1, {})
  table.sort(sorted)
  return sorted[#sorted // 2 + 1], sorted[1], sorted[#sorted]
end

--- Lua source for a value, exact to the bit. A function or userdata becomes a text that tells it
--- from others, so equal sources mean equal values.
---@param value any
---@return string
function util.serialize(value)
  if type(value) == "table" then
    local listed, named = {}, {}
    for i, item in ipairs(value) do listed[i] = util.serialize(item) .. "," end
    for key, item in next, value do
      if not listed[key] then named[#named + 1] = ("[%s]=%s,"):format(util.serialize(key), util.serialize(item)) end
    end
    table.sort(named)
    return "{" .. table.concat(listed) .. table.concat(named) .. "}"
  end
  local opaque = type(value) == "function" or type(value) == "userdata" or type(value) == "thread"
  return ("%q"):format(opaque and ("%s %p"):format(type(value), value) or value)
end

--- Tells the user something on the standard error, once for all ranks.
---@param format string
---@param ... any
function util.notice(format, ...)
  if system.rank == 0 then io.stderr:write(system.terminal and "\r\27[K" or "", format:format(...), "\n") end
end

return util
