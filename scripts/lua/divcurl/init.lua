--- The Lua interface of divcurl. Scripts run on every rank; only rank 0 prints and writes files.
local native = require "divcurl.native"
local system = native.system

local dc = {
  version = system.version,
  rank = system.rank,
  ranks = system.ranks,
  clock = system.clock,
  write_file = system.write_file,
}

-- What the bindings define (dc.mesh, dc.problem, dc.solve, ...) is public as it stands.
for name, value in pairs(native) do
  if name ~= "system" then dc[name] = value end
end

return setmetatable(dc, {
  __index = function(_, name)
    local nearest = require("divcurl.util").nearest(tostring(name), require("divcurl.util").keys(dc))
    system.raise(("divcurl has no '%s'; the nearest is '%s'"):format(name, nearest))
  end,
})
