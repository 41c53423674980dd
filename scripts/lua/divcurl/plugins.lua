--- Brings each form of a Lua plug-in into one, for scripts/host/lua_plugins.c.
local files = require "divcurl.files"
local levels = require "divcurl.level"
local util = require "divcurl.util"

local function expect(value, kind, what)
  if type(value) ~= kind then util.fail("%s must be a %s, not %s", what, kind, type(value)) end
  return value
end

--- Each takes a plug-in, and returns a function of the level.
local forms = {}

function forms.smoother(given)
  if type(given) == "function" then
    return function(level) return expect(given(level), "function", "what it returns for a level") end
  end
  util.check_keys(given, { "name", "setup", "apply" })
  local apply = expect(given.apply, "function", "apply")
  local setup = expect(given.setup or function(level) return level end, "function", "setup")
  return function(level)
    local state = setup(level)
    return function(b, x, x_is_zero) return apply(state, b, x, x_is_zero) end
  end
end

function forms.diagonal(given)
  if type(given) == "function" then return given end
  util.check_keys(given, { "name", "estimate" })
  return expect(given.estimate, "function", "estimate")
end

local function place_of(action)
  local place = debug.getinfo(action, "S")
  return ("%s:%d"):format(place.short_src:match "[^/]*$", place.linedefined)
end

---@param kind "smoother"|"diagonal"
---@param given string|table|function a file's path, or what such a file returns
---@param vector_type table the metatable of vectors
---@return function setup of the arguments of levels.new
---@return string name
return function(kind, given, vector_type)
  levels.complete_vectors(vector_type)
  local path = type(given) == "string" and given
  if path then given = files.run(path) end
  if type(given) ~= "function" and type(given) ~= "table" then
    util.fail("%s must be a function or a table, not %s", path and "what " .. path .. " returns" or "it", type(given))
  end
  local setup = forms[kind](given)
  local name = path or type(given) == "function" and place_of(given)
    or expect(given.name or place_of(given.apply or given.estimate), "string", "name")
  return function(...) return setup(levels.new(...)) end, name
end
