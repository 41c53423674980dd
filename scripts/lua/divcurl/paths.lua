--- Relative paths in users' scripts. A file that is not in the working directory is looked for
--- beside the script that names it. Paths on the command line, and of output, are left alone.
local lfs = require "lfs"
local system = require("divcurl.native").system
local util = require "divcurl.util"

local paths = {}

--- The settings that take a plug-in.
paths.plugin_keys = { "smoother", "diagonal", "prolongator", "preconditioner" }

-- The scripts whose code is running, outermost first. Lua's own stack forgets a function that ends in a call.
local running = {}

local function file_of(source)
  return source:match "^@(.*)"
end

local LIBRARY = file_of(debug.getinfo(1, "S").source):match "^.*/"

--- The scripts that may have named a path just now, innermost first.
local function callers()
  local scripts = {}
  for level = 2, math.huge do
    local frame = debug.getinfo(level, "S")
    if not frame then break end
    local file = file_of(frame.source)
    if file and file:sub(1, #LIBRARY) ~= LIBRARY then table.insert(scripts, file) end
  end
  for i = #running, 1, -1 do table.insert(scripts, running[i]) end
  return scripts
end

--- Where this rank finds a file. If it is nowhere, the path stays as given, for the message.
local function locate(path, script)
  if type(path) ~= "string" or path:find "^/" or lfs.attributes(path) then return path end
  for _, caller in ipairs(script and { script } or callers()) do
    local beside = (caller:match "^.*/" or "") .. path
    if lfs.attributes(beside, "mode") == "file" then return beside end
  end
  return path
end

--- A mesh's spec, in which a file's path is where rank 0 finds the file. Collective.
---@param spec any
---@param script string? the one that names it; by default, those that are running
---@return any spec
function paths.of_mesh(spec, script)
  if type(spec) ~= "string" or spec:find "^%a+:[%dx]+$" then return spec end
  return system.broadcast(locate(spec, script))
end

--- Whether the value of such a setting is a plug-in's file, and not a built-in name.
---@param value any
---@return boolean
function paths.is_plugin(value)
  return type(value) == "string" and value:find "[./]" ~= nil
end

--- A copy of a recipe, or of a solve's settings, with its mesh and plug-ins where rank 0 finds them. Collective.
---@param settings any what is not a table passes, for its reader to refuse
---@param script string? the one that names them; by default, those that are running
---@return any settings
function paths.in_settings(settings, script)
  if type(settings) ~= "table" then return settings end
  local found = setmetatable(util.merge(settings), getmetatable(settings))
  found.mesh = paths.of_mesh(settings.mesh, script)
  for _, key in ipairs(paths.plugin_keys) do
    if paths.is_plugin(settings[key]) then found[key] = system.broadcast(locate(settings[key], script)) end
  end
  return found
end

local leave = setmetatable({}, { __close = function() table.remove(running) end })
local bound = setmetatable({}, { __mode = "k" })

--- A function that does what `action` does, and finds paths beside the file that defines `action`
--- until it returns. Equal actions give equal functions.
---@param action function
---@return function
function paths.bound(action)
  local script = file_of(debug.getinfo(action, "S").source)
  if not script then return action end
  bound[action] = bound[action] or function(...)
    table.insert(running, script)
    local _ <close> = leave
    return action(...)
  end
  return bound[action]
end

--- Makes Lua's own ways to read a file look beside the script too. They are not collective.
function paths.extend_lua()
  local open = io.open
  local function locating(read)
    return function(path, ...) return read(locate(path), ...) end
  end
  -- luacheck: push ignore 121 122
  dofile, loadfile, io.lines, io.input = locating(dofile), locating(loadfile), locating(io.lines), locating(io.input)
  function io.open(path, mode)
    return open((mode == nil or mode == "r" or mode == "rb") and locate(path) or path, mode)
  end
  -- luacheck: pop
end

return paths
