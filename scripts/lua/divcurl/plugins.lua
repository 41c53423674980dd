--- Brings each form of a Lua plug-in into one, for scripts/host/plugins/lua_plugins.c.
local files = require "divcurl.files"
local levels = require "divcurl.level"
local matrices = require "divcurl.matrix"
local paths = require "divcurl.paths"
local util = require "divcurl.util"
local vectors = require "divcurl.vector"

local plugins = {}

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

function forms.preconditioner(given)
  return forms.smoother(type(given) ~= "function" and given or function(level)
    local made = given(level)
    return matrices.is_matrix(made) and function(b, x) made:apply(b, x) end or made
  end)
end

function forms.diagonal(given)
  if type(given) == "function" then return given end
  util.check_keys(given, { "name", "estimate" })
  return expect(given.estimate, "function", "estimate")
end

function forms.prolongator(given)
  expect(given, "function", "it")
  return function(level)
    local P, equations = given(level)
    if not matrices.is_matrix(P) then util.fail("it must return a matrix, not %s", type(P)) end
    return matrices.stored(P), equations or P.equations or 1
  end
end

--- The mark of { path =, content = }, which is what a file has returned.
local FROM_FILE = {}

local function from_file(path, content)
  return setmetatable({ path = path, content = content }, FROM_FILE)
end

local function place_of(action)
  local place = debug.getinfo(action, "S")
  return ("%s:%d"):format(place.short_src:match "[^/]*$", place.linedefined)
end

---@param kind string one of paths.plugin_keys
---@param given any that setting, from plugins.expand
---@param vector_type table the metatable of vectors
---@return function setup of the arguments of levels.new
---@return string name
function plugins.open(kind, given, vector_type)
  vectors.complete(vector_type)
  local path = getmetatable(given) == FROM_FILE and given.path
  if path then given = given.content end
  if type(given) ~= "function" and type(given) ~= "table" then
    util.fail("%s must be a function or a table, not %s", path and "what " .. path .. " returns" or "it", type(given))
  end
  local setup = forms[kind](given)
  local name = path or type(given) == "function" and place_of(given)
    or expect(given.name or place_of(given.apply or given.estimate), "string", "name")
  return function(...) return setup(levels.new(...)) end, name
end

local function is_lua_file(value)
  return type(value) == "string" and value:lower():find "%.lua$" ~= nil
end

local function run_file(kind, path)
  local ran, content = pcall(files.run, path)
  if not ran then error(("cannot load the %s: %s"):format(kind, tostring(content)), 0) end
  return content
end

--- A method is a table of dc.solve's settings, with a plug-in or a built-in name among them.
local function is_method(content)
  return type(content) == "table" and #util.filter(paths.plugin_keys, function(key) return content[key] end) > 0
end

--- A method's settings, with its parts named after its file. The files that it names are parts alone.
local function settings_of_method(method, path)
  local settings = path and paths.in_settings(method, path) or util.merge(method)
  for _, key in ipairs(paths.plugin_keys) do
    local part = settings[key]
    if is_lua_file(part) then
      settings[key] = from_file(part, run_file(key, part))
    elseif path and part ~= nil and type(part) ~= "string" then
      settings[key] = from_file(path, part)
    end
  end
  return settings
end

--- Loads the .lua files that settings name. Where one holds a method, its settings are defaults for
--- those given.
---@param given table the settings of dc.solve
---@return table settings
function plugins.expand(given)
  local own, defaults = util.merge(given), {}
  for _, key in ipairs(paths.plugin_keys) do
    local path = is_lua_file(given[key]) and given[key]
    local content = given[key]
    if path then content = run_file(key, path) end
    if is_method(content) then
      own[key], defaults = nil, util.merge(defaults, settings_of_method(content, path))
    elseif path then
      own[key] = from_file(path, content)
    end
  end
  local settings = {}
  for _, source in ipairs { defaults, own } do
    for spelt, value in pairs(source) do
      local key = type(spelt) == "string" and spelt:gsub("-", "_") or spelt
      local is_family = type(value) == "table" and type(settings[key]) == "table"
        and not util.find(paths.plugin_keys, key)
      if is_family then value = util.merge(settings[key], value) end
      settings[key] = value
    end
  end
  return setmetatable(settings, getmetatable(given))
end

return plugins
