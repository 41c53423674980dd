local flags = require "divcurl.flags"
local json = require "dkjson"
local launch = require "divcurl.bench.launch"
local markup = require "divcurl.output.markup"
local sections = require "divcurl.bench.sections"
local system = require("divcurl.native").system
local util = require "divcurl.util"

local bench = { summary = "Time our solver beside those of Trilinos and hypre, and measure how it scales" }

---@param parser table
function bench.configure(parser)
  local names = table.concat(util.keys(sections), ", ")
  parser:argument("sections", "Any of " .. names .. ", or all. Default: cases and bandwidth."):args "*"
  flags.count(parser, "--size", "Cells along an axis. Default: 40.")
  flags.count(parser, "--larger", "The size of growth's larger box and robust's twisted mesh. Default: twice --size.")
  flags.count(parser, "--ranks", "The ranks for the section robust. Default: 1.")
  flags.count(parser, "--repeats", "Take the quickest of so many runs of each solve. Default: 1.")
  parser:option("--mesh", "A mesh for the section unstructured; may be repeated. Default: a ball and a graded one, "
    .. "which Gmsh makes."):argname "FILE":count "*"
  parser:option("--thin", "A mesh for the section thin; may be repeated."):argname "FILE":count "*"
  parser:flag("--json", "Print one JSON object.")
end

--- The time by which the quickest is picked, for each kind of run that is repeated.
local seconds_of = {
  solve = function(run) return run.seconds.total end,
  peer = function(run) return run.setup + run.solve end,
  split_peer = function(result)
    return math.min(table.unpack(util.map(result.runs, function(run)
      return run.curl_curl.setup + run.curl_curl.solve + run.laplacian.setup + run.laplacian.solve
    end)))
  end,
}

--- The function with which the sections measure.
local function measurer(repeats)
  return function(kind, request)
    io.stderr:write(("bench: %s, %s on %s\n"):format(request.solver or kind, request.space, request.mesh))
    local best
    for _ = 1, seconds_of[kind] and repeats or 1 do
      local result, failure = launch.child(kind, request)
      if not result then util.fail("the benchmark's run on %s failed: %s", request.mesh, failure) end
      if not best or seconds_of[kind](result) < seconds_of[kind](best) then best = result end
    end
    return best
  end
end

local function sheet_of(section, rows)
  return {
    title = section.title, labels = 2, notes = {},
    provenance = ("divcurl %s."):format(system.version),
    header = util.map(section.columns, function(column) return { text = column[1] } end),
    rows = util.map(rows, function(row)
      return util.map(section.columns, function(column)
        local value = column[3](row)
        return { text = value and column[2]:format(value) or "" }
      end)
    end),
  }
end

--- Why a section cannot run, if it cannot.
local function obstacle(name, arguments)
  local section = sections[name]
  if section.backend and not system.backends[section.backend] then
    return ("the section %s needs a build with the back end %s"):format(name, section.backend)
  end
  return section.flag and not arguments[section.flag][1] and ("the section %s needs --%s"):format(name, section.flag)
end

--- The sections to run. One that is named must be able to; any other is left out, with a notice.
local function selected(arguments)
  local names = arguments.sections
  local all = names[1] == "all" and #names == 1
  return util.filter(all and util.keys(sections) or names[1] and names or { "cases", "bandwidth" }, function(name)
    if not sections[name] then
      util.fail("unknown section '%s'; the nearest is '%s'", name, util.nearest(name, util.keys(sections)))
    end
    local reason = obstacle(name, arguments)
    if reason and names[1] and not all then util.fail("%s", reason) end
    if reason then util.notice("Left out: %s.", reason) end
    return not reason
  end)
end

---@param arguments table
function bench.run(arguments)
  if system.ranks > 1 then util.fail "bench starts its own processes; run it without mpirun" end
  local report = { version = system.version, size = arguments.size or 40 }
  if report.size < 5 then util.fail "the benchmark needs a size of 5 or more" end
  for _, name in ipairs(selected(arguments)) do
    report[name] = sections[name].rows(report.size, measurer(arguments.repeats or 1), arguments)
    if not arguments.json then
      print(markup.markdown(sheet_of(sections[name], report[name])))
      io.stdout:flush()
    end
  end
  if arguments.json then print(json.encode(report)) end
end

return bench
