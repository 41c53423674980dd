--- `divcurl compare`: runs each of several methods on each of several problems, and reports on them.
local contenders_of = require "divcurl.compare.contenders"
local data = require "divcurl.compare.data"
local flags = require "divcurl.flags"
local markup = require "divcurl.output.markup"
local new_folder = require "divcurl.output.folder"
local new_sweep = require "divcurl.sweep"
local parse_entries = require "divcurl.compare.entries"
local parse_range = require "divcurl.compare.range"
local pictures_of = require "divcurl.compare.pictures"
local problems = require "divcurl.compare.problems"
local schedule = require "divcurl.compare.schedule"
local sheet_of = require "divcurl.compare.layout"
local util = require "divcurl.util"

local compare = { summary = "Compare smoothers on the paper's problems, or on yours" }

-- With five runs each, two methods can be told apart even if their times overlap a little.
local REPEATS, SEEDS = 5, 5
-- Every run is planned before the first starts, so a slip of the finger must not ask for millions.
local MOST_RUNS = 1000

---@param parser table
function compare.configure(parser)
  parser:option("--smoothers", "Smoothers, .lua or .so files, built-in diagonals, 'paper' or 'robust'. Each may carry "
    .. "settings: chebyshev:degree=3, mine.lua:parameter.omega=0.8:seeds=5."):argname "A,B,..."
  parser:option("--mesh", "Meshes in place of the paper's."):argname "SPEC":args "+":count "*":action "concat"
  flags.count(parser, "--size", "Cells along an axis of the paper's meshes. Default: 20.")
  flags.count(parser, "--repeats", ("Timed runs of each method. Default: %d."):format(REPEATS))
  flags.count(parser, "--seeds", ("Seeds for each method with a random diagonal. Default: %d."):format(SEEDS))
  parser:option("--sweep", "Vary one setting or parameter: degree=1,2,4, or parameter.omega=0.2:1.4:0.2 in steps, or "
    .. "contrast=1e-4:1e4:x10 by a factor."):argname "KEY=VALUES":count "*"
  parser:flag("--no-explain", "Leave out the untimed run that finds the spectrum, the smoothing and the two-grid "
    .. "factor.")
  flags.count(parser, "--jobs", "On one rank, the most worker processes. Default: 1, for fair times.")
  flags.add_output(parser, "out/compare")
  flags.add_settings(parser, util.merge(problems.DEFAULTS, { space = "both" }), { "smoother", "solver", "explain" })
end

---@class Comparison the methods on one problem
---@field name string of its files
---@field title string
---@field contenders Contender[]
---@field range Range? what is swept
---@field crowded boolean? whether other problems ran at the same time

---@param arguments table
function compare.run(arguments)
  if not arguments.smoothers then util.fail "compare needs methods, such as --smoothers chebyshev,jacobi" end
  if arguments.sweep[2] then util.fail "--sweep varies one thing at a time; give the other in the entries" end
  for _, flag in ipairs { "repeats", "seeds" } do
    if (arguments[flag] or 0) > MOST_RUNS then util.fail("--%s must be at most %d", flag, MOST_RUNS) end
  end
  local entries, range = parse_entries(arguments.smoothers), arguments.sweep[1] and parse_range(arguments.sweep[1])
  local effort = { repeats = arguments.repeats or REPEATS, seeds = arguments.seeds or SEEDS,
    explain = not arguments.no_explain }
  local sweep, jobs, finished, folder = new_sweep(true), arguments.jobs or 1, {}, nil
  local list = problems.list(arguments, entries, range)
  for position, problem in ipairs(list) do
    local comparison = { name = "compare-" .. position, title = problems.title(problem, range), range = range,
      contenders = contenders_of(problem, entries, range), crowded = jobs > 1 and #list > 1 }
    schedule.plan(sweep, comparison, effort, function()
      table.insert(finished, comparison)
      for name, text in pairs(data.files(finished)) do folder:write(name, text) end
      local sheet = sheet_of(comparison)
      folder:add(sheet, pictures_of(comparison))
      print(markup.markdown(sheet))
    end)
  end
  folder = new_folder(arguments.out, "Smoothers compared by divcurl")
  sweep:run(jobs)
  folder:announce()
end

return compare
