-- Baselines and printed rows: chaotic counts, what release 1.0.0 stored, and other spellings.
local t = require "harness"
local baseline = require "divcurl.tables.baseline"
local catalog = require "divcurl.tables.catalog"
local compute = require "divcurl.tables.compute"
local csv = require "divcurl.csv"
local dc = require "divcurl"
local layout = require "divcurl.tables.layout"
local markup = require "divcurl.output.markup"
local paper = require "divcurl.paper"
local util = require "divcurl.util"

local RELEASE = t.source .. "/tests/support/release-1.0.0/"

local function results_of(definition, max_size)
  local results
  definition.id = definition.id or "t"
  compute({ definition }, { jobs = 1, max_size = max_size }, function(done) results = done end)
  return results
end

local function lines(findings)
  return table.concat(util.map(findings, tostring), "\n")
end

-- A table of one chaotic count.
local function random_table(changes)
  return dc.table { sizes = { 6 }, quantities = { "iterations" }, chaotic = { {} }, solve = function(_, size)
    return paper.iterations(util.merge({ mesh = "box:" .. size, diagonal = "random:10" }, changes))
  end }
end

local function stored(results)
  local path = t.folder() .. "/baseline.csv"
  baseline.update(path, {}, results)
  return path
end

t.case("a chaotic count may move, but a changed estimator or cycle is caught", function()
  local results = results_of(random_table())
  local rows = baseline.read(stored(results))
  results.cells[1].value = 2 * results.cells[1].value
  local regressions, compared, absent = baseline.compare(rows, results)
  t.equal(lines(regressions) .. compared .. absent, "20")

  local function nearly_the_same(level)
    return 0.999 * level:estimate "random:10" + 0.001 * level:estimate "baseline"
  end
  for _, changes in ipairs { { diagonal = "random-whole:10" }, { diagonal = "random-sign:10" },
    { diagonal = "random:11" }, { diagonal = nearly_the_same }, { seed = 2 }, { eigen_steps = 9 } } do
    t.contains(lines(baseline.compare(rows, results_of(random_table(changes)))), "size 6, iterations: lambda is")
  end
  for _, changes in ipairs { { degree = 3 }, { interval_ratio = 25 } } do
    t.contains(lines(baseline.compare(rows, results_of(random_table(changes)))), "size 6, iterations: residual 2 is")
  end
  t.raises("a chaotic cell's run needs the field lambda or history", stored, results_of(dc.table { sizes = { 1 },
    quantities = { "x" }, chaotic = { {} }, compute = function() return { x = 1 } end }))
end)

t.plain_case("a baseline stored on this processor's vector path holds on the plain one", function()
  local script = t.write("mine.lua", [[return require("divcurl").table {
    cases = { "diagonal = baseline | stiffness-only | random:10; space = curl | div" }, sizes = { 10 },
    quantities = { "iterations" }, chaotic = require("divcurl.paper").chaotic,
    solve = function(case) return require("divcurl.paper").count(case, { mesh = "box:10", space = case.space }) end }]])
  t.exits(t.divcurl { "check", script, "--update" })
  t.exits(t.divcurl({ "check", script }, { env = { DIVCURL_VECTOR_PATH = "plain" } }))
end)

t.plain_case("a script and a baseline from release 1.0.0 pass whole", function()
  t.needs "ml"
  local results = results_of(catalog.select { RELEASE .. "mine.lua" }[1])
  local regressions, compared, absent = baseline.compare(baseline.read(RELEASE .. "mine.baseline.csv"), results)
  t.equal(lines(regressions) .. lines(results.findings.offences), "")
  t.equal(compared .. " " .. absent, "24 0")
  t.equal(results.findings.counts.deviating, 1)
end)

t.plain_case("release 1.0.0's baseline of Table 5.5 is compared, but for its chaotic counts", function()
  t.needs "ml"
  local definition = catalog.select { "5.5" }[1]
  definition.seeds = nil
  local regressions, compared, absent = baseline.compare(baseline.read(RELEASE .. "5.5.csv"),
    results_of(definition, 10), 10)
  t.equal(lines(regressions), "")
  t.equal(compared .. " " .. absent, "2 6")
end)

local function formulas(printed, given)
  return dc.table(util.merge({ published = { file = t.write("printed.csv", printed), table = "mine" },
    tolerances = { { relative = 1e-9 } }, compute = function(case, size)
      return { error_l2 = case.c * (case.space == "curl" and 1 or 2) * size, E = 1, e = 2 }
    end }, given))
end

local RESPELT = [[
Table,Case,Size,Quantity,Printed
MINE,SPACE=Curl;C=1e2,4,ERROR_L2,400
mine,c=100 ; space=curl,6.0,error_l2,600
Mine,space=div;c=1.00E+02,4.0,Error_L2,800
mine,Space=div;c=100,6,error_l2,1200
other,space=div;c=100,6,error_l2,1
]]

t.case("printed rows find their cells in any case, order and form of number", function()
  for _, given in ipairs { {}, { cases = { "space = curl | div; c = 1e2" }, sizes = { 4, 6 },
    quantities = { "error_l2" } } } do
    local results = results_of(formulas(RESPELT, given))
    t.equal(#results.cells .. " " .. results.findings.counts.matched .. " " .. #results.strays, "4 4 0")
  end
  t.raises("printed.csv:7: a second row", formulas, RESPELT .. "mine,c=1e2;SPACE=DIV,6.0,error_l2,1\n")
  local sizes = { "6,0", "0.0625", "0.04167", "20 X 20×8", "1 / 16", "6.5" }
  t.equal(table.concat(util.map(sizes, require("divcurl.tables.spelling").size), " "), "6 1/16 1/24 20x20x8 1/16 6.5")
  local distinct = "table,case,size,quantity,printed\nmine,c=1,4,E,1\nmine,c=1,4,e,2\n"
  t.equal(results_of(formulas(distinct)).findings.counts.matched, 2)
end)

t.case("a printed row that fits nothing is reported, and is not judged", function()
  local text = RESPELT .. "mine,space=grad;c=100,4,error_l2,1\nmine,space=div;c=100,5,error_l2,1\n"
    .. "mine,space=div;c=100,4,error_h1,1\nmine,space=div;c=100,80,error_l2,1\n"
  local given = { cases = { "space = curl | div; c = 1e2" }, sizes = { 4, 6 }, quantities = { "error_l2" } }
  local results = results_of(formulas(text, given), 10)
  t.equal(results.findings.counts.unjudged, 3)
  local sheet = layout.sheet(results)
  t.contains(sheet.summary.text, "3 printed rows fit no cell")
  for _, words in ipairs { "printed.csv:7 (the table has no case 'space=grad;c=100')", ":8 (the table has no size 5)",
    ":9 (the table has no quantity 'error_h1')" } do
    t.contains(sheet.notes[#sheet.notes].text, words)
  end
  sheet = layout.sheet(results_of(formulas((RESPELT:gsub("Mine,", "mien,")))))
  t.contains(sheet.notes[#sheet.notes].text, "printed.csv:4 (it alone names the table 'mien')")
end)

t.ml_case("a respelt baseline is compared whole, and every format shows a regression", function()
  local results = results_of(formulas(RESPELT))
  local rows = baseline.read(t.write("baseline.csv", [[
FORMAT,RANKS,CASE,SIZE,QUANTITY,VALUE
1.0,1.0,C=100;SPACE=CURL,4.0,ERROR_L2,4.00E+02
1,1,space=curl;c=1e2,6,error_l2,650
1,1,space=curl;c=1e2,8,error_l2,800
]]))
  local regressions, compared, absent = baseline.compare(rows, results)
  t.equal(regressions[1].kind .. " " .. regressions[2].kind .. " " .. compared .. absent, "regression not-computed 22")
  local sheet = layout.sheet(results)
  for _, format in ipairs { markup.markdown, markup.html, markup.latex } do
    t.contains(format(sheet), "REGRESSION: 600, but the baseline has 650")
    t.contains(format(sheet), "not computed, but the baseline has 800")
  end
  local written = csv.read(t.write("table.csv", layout.csv(results)), { "regression" })
  t.equal(written[2].regression, "600, but the baseline has 650")
  t.equal(written[5].size .. written[5].value, "8")
end)

t.case("a baseline of another back end is not compared, and is kept when ours is stored", function()
  local ours = require("divcurl.output.provenance").backend
  local other = ours == "ml" and "hypre" or "ml"
  local results = results_of(formulas(RESPELT))
  local path = t.write("baseline.csv", "format,ranks,case,size,quantity,value,backend\n"
    .. "1,1,space=curl;c=100,6,error_l2,650," .. other)
  t.equal(select(2, baseline.compare(baseline.read(path), results)), 0)
  baseline.update(path, baseline.read(path), results)
  t.contains(t.read(path), "error_l2,650," .. other)
  local regressions, compared, absent = baseline.compare(baseline.read(path), results)
  t.equal(#regressions .. " " .. compared .. " " .. absent, "0 4 0")
end)

t.finish()
