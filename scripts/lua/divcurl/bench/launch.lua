--- Starts child.lua, alone or under mpirun, and returns what it measured.
local json = require "dkjson"
local native = require "divcurl.native"
local util = require "divcurl.util"

local system = native.system

---@param word string|number
---@return string
local function quote(word)
  return "'" .. tostring(word):gsub("'", [['\'']]) .. "'"
end

---@param kind string
---@param ranks integer
---@return (string|number)[] words that come before the program's name
local function launcher(kind, ranks)
  if ranks == 1 then return {} end
  local words = { os.getenv "MPIEXEC" or "mpirun", "-np", ranks }
  if kind ~= "traffic" then return words end
  local counter = native.bench.library():gsub("[^/]*$", "libdivcurl_traffic.so", 1)
  return { "env", "OMPI_MCA_rmaps_base_oversubscribe=1", "OMPI_MCA_mpi_yield_when_idle=1", words[1], "-np", ranks,
    "env", "LD_PRELOAD=" .. counter }
end

---@param kind string "solve", "peer", "bandwidth" or "traffic"
---@param request table mesh, space, ranks, twin (a second copy runs beside it), and what the kind needs
---@return table? result
---@return string? failure
return function(kind, request)
  local words = launcher(kind, request.ranks or 1)
  for _, word in ipairs { system.executable, "run", system.data .. "/lua/divcurl/bench/child.lua", kind,
    json.encode(request) } do
    words[#words + 1] = word
  end
  local command = table.concat(util.map(words, quote), " ") .. " </dev/null"
  local beside = request.twin and command .. " >/dev/null 2>&1 & " or ""
  local pipe = assert(io.popen(beside .. command .. " 2>&1; status=$?; wait; exit $status"))
  local output = pipe:read "a"
  local ended_well = pipe:close()
  local result = ended_well and json.decode(output:match "\n({[^\n]*})\n" or "")
  if result then return result end
  return nil, output:match "divcurl: ([^\n]*)" or output:match "%a[^\n]*" or "it ended without a result"
end
