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

local function run(line)
  local pipe = assert(io.popen(line))
  local output = pipe:read "a"
  return output, pipe:close()
end

local function line_of(words)
  return table.concat(util.map(words, quote), " ") .. " </dev/null"
end

local launch = {}

--- Runs another program.
---@param words (string|number)[]
---@return string output
---@return boolean? ended_well
function launch.command(words)
  return run(line_of(words) .. " 2>&1")
end

--- Makes one measurement.
---@param kind string "solve", "peer", "split_peer", "bandwidth" or "traffic"
---@param request table mesh, space, ranks, vector_path, twin (a second copy runs beside it), and what the kind needs
---@return table? result
---@return string? failure
function launch.child(kind, request)
  local words = launcher(kind, request.ranks or 1)
  if request.vector_path then words = { "env", "DIVCURL_VECTOR_PATH=" .. request.vector_path, table.unpack(words) } end
  for _, word in ipairs { system.executable, "run", system.data .. "/lua/divcurl/bench/child.lua", kind,
    json.encode(request) } do
    words[#words + 1] = word
  end
  local command = line_of(words)
  local beside = request.twin and command .. " >/dev/null 2>&1 & " or ""
  local output, ended_well = run(beside .. command .. " 2>&1; status=$?; wait; exit $status")
  local result = ended_well and json.decode(output:match "\n({[^\n]*})\n" or "")
  if result then return result end
  output = output:gsub("divcurl: notice: [^\n]*\n", "")
  return nil, output:match "divcurl: ([^\n]*)" or output:match "%a[^\n]*" or "it ended without a result"
end

return launch
