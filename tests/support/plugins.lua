-- Builds C plug-ins for the tests, with the public headers alone.
local system = require("divcurl.native").system
local t = require "harness"

-- The path of the shared object made from a source file. Collective.
return function(source)
  local object = t.folder() .. "/plugin.so"
  local command = ("mpicc -std=c11 -Wall -Wextra -Werror -shared -fPIC -I%q %q -o %q"):format(
    t.source .. "/core/include", source, object)
  system.agree(system.rank == 0 and not os.execute(command) and "cannot compile " .. source or nil)
  return object
end
