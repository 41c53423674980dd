-- The harness of tests/lua/NAME.lua, which `divcurl run` runs:
--
--   local t = require "harness"
--   t.case("what must hold", function() t.equal(1 + 1, 2) end)
--   t.finish()
--
-- A file whose name ends in _mpi also runs on three ranks. Others may start the command themselves.
local lfs = require "lfs"
local system = require("divcurl.native").system

local t = { executable = system.executable }

-- The checkout.
t.source = debug.getinfo(1, "S").source:match "^@(.*)/tests/support/harness.lua$"
-- Whether the build has sanitizers, under which every start of the command is slow.
t.sanitized = os.getenv "DIVCURL_SANITIZED" == "ON"

local failures, folders = 0, {}

local function quote(word)
  return "'" .. tostring(word):gsub("'", [['\'']]) .. "'"
end

function t.read(path)
  local file <close> = assert(io.open(path, "rb"))
  return file:read "a"
end

function t.exists(path)
  return lfs.attributes(path) ~= nil
end

-- A new empty folder, which finish() removes. Under MPI all ranks get the same one.
function t.folder()
  local path
  if system.rank == 0 then
    local pipe <close> = assert(io.popen "mktemp -d")
    path = pipe:read "l"
    folders[#folders + 1] = path
  end
  return system.broadcast(path)
end

-- Writes a file and returns its path. A bare name goes into a new folder.
function t.write(path, text)
  if not path:find "/" then path = t.folder() .. "/" .. path end
  system.write_file(path, text)
  return path
end

-- Runs a program, given as a list of words. Options: timeout (60 s), folder (a new one) and env.
-- Returns status, stdout, stderr and folder.
function t.execute(words, options)
  options = options or {}
  local capture = t.folder()
  local folder = options.folder or t.folder()
  local line = { "cd", quote(folder), "&& exec env" }
  for name, value in pairs(options.env or {}) do line[#line + 1] = quote(name .. "=" .. value) end
  line[#line + 1] = "timeout -k 5 " .. (options.timeout or 60)
  for _, word in ipairs(words) do line[#line + 1] = quote(word) end
  line[#line + 1] = ("</dev/null >%s/out 2>%s/err"):format(quote(capture), quote(capture))
  local _, how, status = os.execute(table.concat(line, " "))
  return { status = how == "exit" and status or 128 + status, folder = folder,
    stdout = t.read(capture .. "/out"), stderr = t.read(capture .. "/err") }
end

-- Runs divcurl with a list of arguments. Options: ranks (1), and those of execute().
function t.divcurl(arguments, options)
  local ranks = options and options.ranks or 1
  local words = ranks > 1 and { os.getenv "MPIEXEC" or "mpirun", "--quiet", "-np", ranks } or {}
  words[#words + 1] = t.executable
  return t.execute(table.move(arguments, 1, #arguments, #words + 1, words), options)
end

local function expect(holds, format, ...)
  if not holds then error(format:format(...), 3) end
end

function t.equal(value, expected)
  expect(value == expected, "expected %s, got %s", expected, value)
end

-- |value - expected| <= tolerance |expected|, or <= tolerance if expected is 0.
function t.near(value, expected, tolerance)
  local scale = expected == 0 and 1 or math.abs(expected)
  expect(math.abs(value - expected) <= tolerance * scale, "expected %s within %g, got %s", expected, tolerance, value)
end

function t.contains(text, words)
  expect(text:find(words, 1, true), "expected '%s' in:\n%s", words, text)
end

-- The function must raise an error that holds the words.
function t.raises(words, action, ...)
  local ok, message = pcall(action, ...)
  expect(not ok and tostring(message):find(words, 1, true), "expected an error with '%s', got %s", words,
    ok and "none" or message)
end

-- The result of execute() or divcurl() must have this status, by default 0. Returns the result.
function t.exits(result, status)
  expect(result.status == (status or 0), "exit status %d\n%s%s", result.status, result.stdout, result.stderr)
  return result
end

-- The result must be a refusal: status 2, and one line on stderr that holds the words. A slow machine
-- may have reported its progress before that.
function t.refused(result, words)
  local line = result.stderr:gsub("%f[^\n\0]%[%d+/%d+%] [^\n]*\n", ""):match "^divcurl: ([^\n]*)\n$"
  expect(result.status == 2 and line and line:find(words, 1, true),
    "expected status 2 and one line with '%s', got status %d and:\n%s", words, result.status, result.stderr)
end

local skipped = {}

-- Leaves the current case, with a notice.
function t.skip(reason)
  error(setmetatable({ reason = reason }, skipped))
end

-- Arguments after the file's name select the cases whose names hold the first of them.
function t.case(name, body)
  if arg[1] and not name:find(arg[1], 1, true) then return end
  local start = system.clock()
  local ok, failure = xpcall(body, debug.traceback)
  if getmetatable(failure) == skipped then
    print(("skipped %s: %s"):format(name, failure.reason))
  elseif ok then
    print(("ok      %s (%.1f s)"):format(name, system.clock() - start))
  else
    if system.ranks > 1 then error(name .. ": " .. tostring(failure), 0) end -- the others may be waiting
    failures = failures + 1
    print(("FAILED  %s\n%s"):format(name, failure))
  end
  io.stdout:flush()
end

-- A case that reaches no C code that other cases miss, and so is not worth the sanitizers' time.
function t.plain_case(name, body)
  if not t.sanitized then t.case(name, body) end
end

-- Leaves the current case unless the build has this back end.
function t.needs(backend)
  if not system.backends[backend] then t.skip("this build lacks the back end " .. backend) end
end

-- A case that concerns ML.
function t.ml_case(name, body)
  t.case(name, function()
    t.needs "ml"
    body()
  end)
end

-- Adds to some settings the most rows of the default back end's coarsest level. Returns them.
function t.with_coarsest(rows, settings)
  if system.backends.ml then
    settings.ml = { ["coarse: max size"] = rows }
  else
    settings.hypre = { ["max coarse size"] = rows }
  end
  return settings
end

function t.finish()
  system.agree()
  for _, folder in ipairs(folders) do os.execute("rm -rf " .. quote(folder)) end
  if failures > 0 then error(failures .. " failed", 0) end
  print "all cases ran"
end

return t
