-- The table machinery, on tables whose cells are formulas.
local t = require "harness"
local baseline = require "divcurl.tables.baseline"
local catalog = require "divcurl.tables.catalog"
local compute = require "divcurl.tables.compute"
local csv = require "divcurl.csv"
local dc = require "divcurl"
local layout = require "divcurl.tables.layout"
local markup = require "divcurl.output.markup"
local util = require "divcurl.util"

local function results_of(definitions, options)
  local all = {}
  for i, definition in ipairs(definitions) do definition.id = tostring(i) end
  compute(definitions, options or { jobs = 1 }, function(results) all[#all + 1] = results end)
  return table.unpack(all)
end

local PRINTED = [[
table,case,h,quantity,printed
1,a=1,1/4,rounded,1.15e-3
1,a=1,1/8,rounded,1.14e-3
1,a=1,1/4,near,1.00
1,a=1,1/8,near,0.2
1,a=1,1/4,tiny,5e-12
1,a=1,1/8,tiny,5e-12
1,a=1,1/4,count,"1,730"
1,a=1,1/8,count,*
]]

local function judged(text)
  return results_of { dc.table {
    published = { file = t.write("printed.csv", text), table = "1" },
    compute = function(_, h)
      local coarse = h == "1/4"
      return { rounded = 1.146e-3, near = coarse and 1.009 or 0.25, tiny = coarse and 9e-8 or 2e-7, count = 1730 }
    end,
    tolerances = { { relative = 0.01 }, { quantity = "rounded", digits = true }, { quantity = "tiny", below = 1e-7 } },
    deviations = { { quantity = "near", reason = "Known." } },
  } }
end

local function verdicts(results)
  return table.concat(util.map(results.cells, function(cell) return cell.verdict end), " ")
end

t.case("each kind of tolerance passes one cell and fails the next", function()
  t.equal(verdicts(judged(PRINTED)), "match mismatch match deviation match mismatch match mismatch")
end)

t.plain_case("printed figures read the same as a spreadsheet saves them", function()
  local expected = verdicts(judged(PRINTED))
  local tabs = PRINTED:gsub(",", "\t"):gsub('"1\t730"', "1730")
  local windows = PRINTED:gsub("\n", " \r\n"):gsub("^table", "Table")
  t.equal(verdicts(judged("\xEF\xBB\xBFA title\r\n\r\n" .. windows)), expected)
  t.equal(verdicts(judged("\xFF\xFE" .. tabs:gsub(".", "%0\0"))), expected)
  t.raises("printed.csv:4: expected a number or *, not '0,99'", judged, (PRINTED:gsub("1%.00", '"0,99"')))
  t.raises("printed.csv:4: the row has more fields", judged, (PRINTED:gsub("1%.00", "0,99")))
  t.raises("printed.csv:10: a second row", judged, PRINTED .. "1,a=1,1/4,near,3\n")
  t.raises("printed.csv:10: this is not UTF-8", judged, PRINTED .. "1,\xE9")
  t.raises("printed.csv:10: a quote is never closed", judged, PRINTED .. '1,"a')
end)

t.case("orders follow the sizes, and a run that did not converge is a star", function()
  local results = results_of { dc.table { sizes = { 10, 30, 60 }, quantities = { "error_l2" },
    compute = function(_, n) return { error_l2 = n ^ -2, status = n == 60 and "breakdown" or "converged" } end } }
  t.near(results.cells[2].order, 2, 1e-12)
  t.equal(results.cells[3].value, "*")
  t.equal(results.cells[3].order, nil)
  local rows = csv.read(t.write("table.csv", layout.csv(results)), { "table", "case", "size", "quantity", "value" })
  t.equal(rows[2].order, "2.00000")
  t.equal(rows[3].version, dc.version)
end)

t.case("two tables share a computation, and workers change no bit", function()
  local calls = 0
  local function roots(case, n)
    calls = calls + 1
    return { root = math.sqrt(case.a * n) }
  end
  local function pair()
    return { dc.table { cases = { "a=2|3" }, sizes = { 1, 2 }, quantities = { "root" }, compute = roots },
      dc.table { cases = { "a=3|5" }, sizes = { 2 }, quantities = { "root" }, compute = roots } }
  end
  local _, second = results_of(pair(), { jobs = 1 })
  t.equal(calls, 5)
  local _, again = results_of(pair(), { jobs = 3 })
  t.equal(calls, 5) -- they were made in other processes
  t.equal(second.cells[2].value, math.sqrt(10))
  t.equal(again.cells[2].value, math.sqrt(10))
end)

t.case("a solve is planned once, however its problem is spelt", function()
  local sweep = require "divcurl.sweep"()
  local task = sweep:solve { mesh = "box:4", degree = 3 }[1]
  t.equal(sweep:solve { mesh = "box:4", degree = 3, space = "curl", contrast = "1" }[1], task)
  assert(sweep:solve { mesh = "box:4", degree = 3, contrast = 2 }[1] ~= task)
  assert(sweep:solve { mesh = "box:4", degree = 4 }[1] ~= task)
end)

t.case("a worker's error is the run's error", function()
  local failing = dc.table { sizes = { 1, 2 }, quantities = { "x" }, compute = function() error "no such luck" end }
  t.raises("no such luck", results_of, { failing }, { jobs = 2 })
end)

t.case("in a tolerant sweep, a run that ends its process fails alone", function()
  local sweep = require "divcurl.sweep"(true)
  local function attempt(fatal)
    if fatal then io.popen("kill -TERM $PPID"):close() end
    return { status = "converged" }
  end
  local first, second = sweep:call("first", 1, attempt, { true }), sweep:call("second", 1, attempt, { false })
  sweep:run(1)
  t.equal(first.record.message, "its process ended: Terminated")
  t.equal(second.record.status, "converged")
end)

t.plain_case("a baseline lets through what rounding can do, and no more", function()
  local function offences(name, value, stored)
    local record = { [name] = value, max_iterations = 200 }
    local function constant() return record end
    local results = results_of { dc.table { sizes = { 4 }, quantities = { name }, compute = constant } }
    local path = t.write("baseline.csv", ("format,ranks,case,size,quantity,value,backend\n1,1,,4,%s,%s,%s"):format(
      name, stored, require("divcurl.output.provenance").backend))
    return #baseline.compare(baseline.read(path), results)
  end
  t.equal(offences("error_l2", 0.50000004, 0.5) .. offences("error_l2", 0.50000006, 0.5), "01")
  t.equal(offences("iterations", 21, 20) .. offences("iterations", 22, 20), "01")
  t.equal(offences("iterations", 199, "*") .. offences("iterations", 190, "*"), "01")
  t.equal(offences("error_l2", 0 / 0, 0.5), 1)
  t.raises("baseline.csv:2: expected a number or *, not 'n/a'", offences, "error_l2", 0.5, "n/a")
end)

t.case("mistakes in a description are named", function()
  local function define(given)
    return dc.table(util.merge({ sizes = { 4 }, quantities = { "x" }, compute = print }, given))
  end
  t.raises("unknown key 'size'; the nearest is 'sizes'", define, { size = 4 })
  t.raises("the nearest is 'relative'", define, { tolerances = { { relativ = 1 } } })
  t.raises("a deviation needs a reason", define, { deviations = { { size = 4 } } })
  t.raises("unknown key 'diagonl'; the nearest is 'diagonal'", results_of,
    { dc.table { sizes = { 4 }, quantities = { "x" }, solve = function() return { mesh = "box:4", diagonl = 1 } end } })
end)

t.case("users' text stays text", function()
  local hostile = [[=1+1 <b>&"x" 100% \input{y} | `z` ']]
  local results = results_of { dc.table { title = hostile, sizes = { 1 }, quantities = { hostile },
    compute = function() return { [hostile] = 1 } end } }
  local sheet = layout.sheet(results)
  t.contains(markup.html(sheet), "&#60;b&#62;&#38;&#34;x")
  t.contains(markup.latex(sheet), [[100\% \textbackslash{}input\{y\}]])
  t.contains(markup.markdown(sheet), [[\| \`z\`]])
  t.contains(layout.csv(results), [["'=1+1]])
  t.equal(csv.read(t.write("table.csv", layout.csv(results)), { "quantity" })[1].quantity, hostile)
  local svg = require("divcurl.output.plot").histories { { label = hostile, record = { history = { 1, 0.1 } } } }()
  t.contains(svg, [[&lt;b>&amp;"x" 100% \input{y} | `z` ']])
end)

t.plain_case("every printed figure belongs to a case, size and quantity of its table", function()
  local cells = 0
  for _, definition in ipairs(catalog.select { "all" }) do
    local quantities = util.map(definition.quantities, function(quantity) return quantity.name end)
    for _, row in ipairs(definition.printed) do
      assert(util.find(definition.cases, row.case) and util.find(util.map(definition.sizes, tostring), row.size)
        and util.find(quantities, row.quantity), row.place .. " is never computed")
      if definition.id:find "^5%." then cells = cells + 1 end
    end
  end
  t.equal(cells, 200)
end)

t.plain_case("an interrupted run keeps the tables that it had finished", function()
  local function script(name, body)
    return t.write(name, ("return require('divcurl').table { sizes = { 1 }, quantities = { 'x' }, "
      .. "compute = function() %s end }"):format(body))
  end
  local interrupting = script("second.lua", [[io.popen("kill -INT $PPID"):close()]])
  local run = t.divcurl { "tables", script("first.lua", "return { x = 42 }"), interrupting, "--jobs", 1 }
  assert(run.status ~= 0)
  t.contains(t.read(run.folder .. "/out/table-first.csv"), "first,,1,x,42")
  t.contains(t.read(run.folder .. "/out/report.html"), "42")
  t.equal(t.exists(run.folder .. "/out/table-second.csv"), false)
end)

t.finish()
