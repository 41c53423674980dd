--- Flags that several commands share. Those of the settings come from the library's own table.
local recipe = require "divcurl.recipe"
local system = require("divcurl.native").system
local util = require "divcurl.util"

local flags = {}

--- What a setting accepts, in words.
---@param setting table an entry of system.settings
---@return string
function flags.values(setting)
  if setting.choices then return (setting.choices:gsub("|", ", ")) end
  return ("%.10g to %.10g"):format(setting.minimum, setting.maximum)
end

--- A setting's default, to the digits that a reader needs.
---@param setting table
---@return string
function flags.default(setting)
  return setting.type == "real" and ("%g"):format(setting.default) or setting.default
end

--- Declares a flag whose value is a whole number from 1 up.
---@param parser table
---@param name string
---@param help string
---@return table option
function flags.count(parser, name, help)
  return parser:option(name, help):argname "N":convert(function(text)
    local count = math.tointeger(tonumber(text))
    if count and count >= 1 then return count end
    return nil, ("%s must be a whole number from 1 up, not '%s'"):format(name, text)
  end)
end

local placeholders = { choice = "NAME", method = "NAME", integer = "N", real = "X" }

--- Declares a flag for each setting, and those for the rest of a recipe but its mesh.
---@param parser table
---@param defaults table? those of this command that differ from the library's
---@param except string[]? settings that get no flag
function flags.add_settings(parser, defaults, except)
  parser:flag("--tets", "Split the cells into tetrahedra.")
  parser:option("--problem", "A Lua file that returns the keys of dc.problem, in place of the paper's field.")
    :argname "FILE"
  for _, setting in ipairs(system.settings) do
    local default = defaults and defaults[setting.name] or flags.default(setting)
    if not util.find(except or {}, setting.name) then
      parser:option("--" .. setting.name:gsub("_", "-")):argname(placeholders[setting.type])
        :description(("%s (%s; default %s)"):format(setting.help, flags.values(setting), default))
    end
  end
  parser:option("--ml", "A parameter for ML; may be repeated."):argname "KEY=VALUE":count "*"
  parser:option("--hypre", "A parameter for hypre; may be repeated."):argname "KEY=VALUE":count "*"
  parser:option("--parameter", "A value for a plug-in; may be repeated."):argname "KEY=VALUE":count "*"
end

local function assignments(flag, list)
  local values = {}
  for _, text in ipairs(list) do
    local key, value = text:match "^%s*([^=]-)%s*=%s*(.-)%s*$"
    if not key or key == "" then util.fail("%s takes KEY=VALUE, not '%s'", flag, text) end
    values[key] = value
  end
  return next(values) and values
end

--- The part of a recipe that those flags gave.
---@param arguments table
---@return table
function flags.settings(arguments)
  local given = { tets = arguments.tets, ml = assignments("--ml", arguments.ml),
    hypre = assignments("--hypre", arguments.hypre), parameters = assignments("--parameter", arguments.parameter) }
  for _, setting in ipairs(system.settings) do given[setting.name] = arguments[setting.name] end
  return given
end

--- Declares the mesh of a command that works on one problem.
---@param parser table
function flags.add_mesh(parser)
  parser:option("--mesh", "box:20, box:20x20x8, twisted:20x20x8, inclusion:20, or a deck or mesh file."):argname "SPEC"
end

--- The whole recipe of such a command: its --problem file, overridden by the other flags.
---@param arguments table
---@param command string its name, for the message
---@return table recipe
function flags.recipe(arguments, command)
  local given = util.merge(arguments.problem and recipe.load(arguments.problem), flags.settings(arguments),
    { mesh = arguments.mesh })
  if not given.mesh then util.fail("%s needs a mesh, such as --mesh box:20", command) end
  return given
end

--- Declares the folder of a command that writes a report.
---@param parser table
---@param default string
function flags.add_output(parser, default)
  parser:option("--out", "The folder for CSV, Markdown, LaTeX, SVG, PDF and report.html.", default):argname "DIR"
end

--- Declares what `tables` and `check` share.
---@param parser table
---@param default string the tables that are taken when none is named
function flags.add_selection(parser, default)
  parser:argument("ids", "A table (5.1), a family (fosll), 'all' for every paper's tables, 'studies', or your own "
    .. "Lua file. Default: " .. default .. "."):args "*":argname "ID"
  flags.count(parser, "--max-size", "Leave out meshes with more than N cells along an axis.")
  flags.count(parser, "--jobs", "On one rank, the most worker processes. Default: one a core.")
end

return flags
