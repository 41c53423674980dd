--- The Lua interface of divcurl. Scripts run on every rank; only rank 0 prints and writes files.
local native = require "divcurl.native"
local paths = require "divcurl.paths"
local runs = require "divcurl.run"
local util = require "divcurl.util"
local system = native.system

local dc = {
  version = system.version,
  rank = system.rank,
  ranks = system.ranks,
  vector_path = system.vector_path,
  clock = system.clock,
  write_file = system.write_file,
  sample = runs.sample,
  write_vtk = runs.write_vtk,
  table = require "divcurl.tables.define",
}

-- What the bindings define (dc.mesh, dc.problem, dc.solve, ...) is public as it stands.
for name, value in pairs(native) do
  if name ~= "system" and name ~= "workers" and name ~= "bench" then dc[name] = value end
end

-- These two take the paths of files to read.
function dc.mesh(spec, options) return native.mesh(paths.of_mesh(spec), options) end
function dc.solve(problem, settings) return native.solve(problem, paths.in_settings(settings)) end

for name, method in pairs(require "divcurl.methods") do dc[name] = method end

return setmetatable(dc, {
  __index = function(_, name)
    util.no_such("divcurl", name, util.keys(dc))
  end,
})
