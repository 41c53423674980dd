-- The command line: help, `solve`, `compare`, and the refusal of bad input.
local t = require "harness"
local csv = require "divcurl.csv"
local flags = require "divcurl.flags"
local json = require "dkjson"
local system = require("divcurl.native").system

t.plain_case("the help, the list and the reference page give every setting", function()
  local help, list = t.exits(t.divcurl { "solve", "--help" }).stdout, t.exits(t.divcurl { "list" }).stdout
  local rows = {}
  for _, setting in ipairs(system.settings) do
    t.contains(help, "--" .. setting.name:gsub("_", "-"))
    t.contains(list, setting.help)
    rows[#rows + 1] = ("| `%s` | %s | %s | %s | %s |\n"):format(setting.name, setting.group, flags.values(setting),
      setting.name == "backend" and "ml" or flags.default(setting), setting.help) -- the page is for a full build
  end
  local page, expected = t.read(t.source .. "/docs/reference.md"), "|\n" .. table.concat(rows) .. "\n"
  assert(page:find(expected, 1, true), "the settings in docs/reference.md should be:\n" .. table.concat(rows))
end)

t.case("solve prints one object, and exits 1 if it did not converge", function()
  local run = json.decode(t.exits(t.divcurl { "solve", "--space", "div", "--mesh", "box:4", "--json" }).stdout)
  t.equal(run.status, "converged")
  t.equal(run.unknowns, 3 * 4 * 4 * 3)
  t.equal(run.space, "div")
  assert(run.relative_residual <= run.tolerance and run.seconds.total > 0 and run.peak_bytes > 0)
  local stopped = t.divcurl { "solve", "--mesh", "box:6", "--solver", "paper", "--max-iterations", 2 }
  t.contains(t.exits(stopped, 1).stdout, "max-iterations after 2 iterations")
end)

t.case("compare gives ranges over seeds, and a failing plug-in fails alone", function()
  local broken = t.write("broken.lua", "error 'not today'")
  local run = t.exits(t.divcurl { "compare", "--mesh", "box:6", "--space", "curl", "--seeds", 3,
    "--smoothers", broken .. ",chebyshev,chebyshev:degree=4,chebyshev:diagonal=random:20" })
  local rows = csv.read(run.folder .. "/out/compare/compare.csv", { "method", "status", "iterations" })
  t.equal(#rows, 6)
  t.equal(rows[1].status, "failed")
  t.contains(run.stdout, "broken.lua:1: not today")
  assert(tonumber(rows[3].iterations) < tonumber(rows[2].iterations))
  t.equal(rows[6].seed, "3")
  t.contains(run.stdout, "range, 3 seeds")
  t.contains(t.read(run.folder .. "/out/compare/report.html"), "chebyshev:degree=4")
  t.contains(t.read(run.folder .. "/out/compare/compare-1-history.svg"), "chebyshev:degree=4")
end)

local function solve(...)
  return { "solve", "--mesh", "box:4", ... }
end

local function script(text)
  return { "run", t.write("script.lua", "local dc = require 'divcurl'\n" .. text) }
end

t.plain_case("a script in a legacy code page runs, with a notice", function()
  t.contains(t.exits(t.divcurl(script "-- gr\xF6\xDFe")).stderr, "script.lua:2: this is not UTF-8")
end)

-- Those marked `mpi` also run on two ranks, and those marked `in_c` under the sanitizers.
local refusals = {
  { "unknown command 'tabels'; the nearest is 'tables'", { "tabels" } },
  { "unknown option '--spaec'; the nearest is '--space'", solve("--spaec", "div"), mpi = true },
  { "space must be one of curl|div", solve("--space", "grad") },
  { "solve needs a mesh", { "solve" } },
  { "unknown table '5.11'", { "tables", "5.11" } },
  { "--max-size must be a whole number", { "check", "--max-size", "-3" } },
  { "table 5.7 has no size up to 10", { "tables", "5.7", "--max-size", 10 } },
  { "unknown key 'degre'; the nearest is 'degree'", { "compare", "--smoothers", "chebyshev:degre=3" } },
  { "so mesh must be a flag", { "compare", "--smoothers", "jacobi:mesh=box:3" } },
  { "cannot read absent.lua", { "run", "absent.lua" } },
  { "script.lua:2: unexpected symbol", script "x = = 1", mpi = true },
  { "the line has a no-break space", script "\nlocal\u{A0}x = 1" },
  { "the line has 'μ', and outside strings", script "local μ = 1" },
  { "script.lua:2: unknown key 'spaec'; the nearest is 'space'",
    script "dc.problem { mesh = dc.mesh 'box:4', spaec = 'div' }", mpi = true, in_c = true },
  { "contrast must be a number from 1e-12", solve("--contrast", "0"), mpi = true },
  { "not '-1'", solve("--contrast", "-1"), mpi = true },
  { "not 'nan'", solve("--contrast", "nan"), mpi = true },
  { "cannot write to the folder", { "tables", "--out", t.write("file", "") .. "/out" }, mpi = true },
  { "memory", { "solve", "--mesh", "box:440" }, mpi = true, in_c = true },
  { "box:3000", { "solve", "--mesh", "box:3000" }, mpi = true },
}

for _, refusal in ipairs(refusals) do
  local case = refusal.in_c and t.case or t.plain_case
  case("refused: " .. refusal[1], function()
    if refusal[1] == "memory" and select(2, system.memory()) > 4e10 then t.skip "this machine has the memory" end
    for ranks = 1, refusal.mpi and 2 or 1 do t.refused(t.divcurl(refusal[2], { ranks = ranks }), refusal[1]) end
  end)
end

t.plain_case("compare does not warn the robust solver of the paper's settings", function()
  local result = t.exits(t.divcurl { "compare", "--mesh", "box:3", "--space", "div",
    "--smoothers", "chebyshev,robust" })
  t.contains(result.stdout, "| robust")
  assert(not result.stdout:find "warning", result.stdout)
end)

t.finish()
