local catalog = require "divcurl.tables.catalog"
local files = require "divcurl.files"
local flags = require "divcurl.flags"
local system = require("divcurl.native").system
local util = require "divcurl.util"

local list = { summary = "List the tables, meshes and settings" }

---@param _ table the parser
function list.configure(_) end

function list.run()
  print("Tables and studies, in " .. system.data .. "/experiments:")
  for _, entry in ipairs(catalog.shipped()) do print(("  %-16s %s"):format(entry.id, catalog.load(entry).title)) end

  local decks = util.map(files.list(system.data .. "/pamgen_meshes/decks"), function(name)
    return name:match "(.*)%.deck$"
  end)
  print("\nMeshes, as NAME:N or NAME:NxNxN, or the path of a deck or mesh file:\n  " .. table.concat(decks, ", "))
  print "Uniform meshes of the unit cube and square, as NAME:N:\n  cube, lprism, square, lshape"

  local group
  for _, setting in ipairs(system.settings) do
    if setting.group ~= group then print("\nSettings of the " .. setting.group .. ":") end
    group = setting.group
    print(("  %-16s %s (default %s)\n  %16s %s"):format(setting.name, flags.values(setting), flags.default(setting), "",
      setting.help))
  end
end

return list
