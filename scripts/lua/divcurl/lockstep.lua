--- Keeps the ranks in step. Stock Lua seeds both `math.random` and the order of `pairs` anew in
--- each process, so ranks running one script would enter different solves.
local system = require("divcurl.native").system

local stock_pairs = pairs
local precedence = { number = 1, string = 2 }

local function precedes(a, b)
  if type(a) == type(b) then return a < b end
  return precedence[type(a)] < precedence[type(b)]
end

--- `pairs` with numbers, then strings, in rising order; other keys follow in no fixed order.
local function ordered_pairs(map)
  local meta = debug.getmetatable(map)
  if meta and meta.__pairs then return stock_pairs(map) end
  if type(map) ~= "table" then error("bad argument to 'pairs' (table expected, got " .. type(map) .. ")", 2) end
  local keys, rest = {}, {}
  for key in next, map do table.insert(precedence[type(key)] and keys or rest, key) end
  table.sort(keys, precedes)
  table.move(rest, 1, #rest, #keys + 1, keys)
  local position = 0
  return function()
    repeat position = position + 1 until keys[position] == nil or rawget(map, keys[position]) ~= nil
    return keys[position], rawget(map, keys[position])
  end
end

--- `os.exit` that also ends MPI.
local function exit(status)
  system.exit((status == nil or status == true) and 0 or status or 1)
end

--- Changes Lua's standard library, for the whole process.
return function()
  pairs, os.exit = ordered_pairs, exit -- luacheck: ignore 121 122
  math.randomseed(1)
end
