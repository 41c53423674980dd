-- A comparison's ranking, order of runs, ranges, table and plots, on made-up records.
local t = require "harness"
local csv = require "divcurl.csv"
local data = require "divcurl.compare.data"
local markup = require "divcurl.output.markup"
local parse_range = require "divcurl.compare.range"
local pictures_of = require "divcurl.compare.pictures"
local ranking = require "divcurl.compare.ranking"
local schedule = require "divcurl.compare.schedule"
local sheet_of = require "divcurl.compare.layout"
local util = require "divcurl.util"

-- One seed, with a run for each time. A word in place of a time is a status.
local function contender(label, times, fields, value)
  return { label = label, name = label .. (value and " at " .. value or ""), value = value, recipe = {},
    runs = { util.map(times, function(time)
      if time == "failed" then return { status = time, message = "not today" } end
      local seconds = tonumber(time) or 1e-3
      return util.merge({ status = tonumber(time) and "converged" or time, solver = "paper", iterations = 2,
        applications = 50, condition = 3, solver_bytes = 2.5e6, unknowns = 100, history = { 1, 1e-5, 1e-11 },
        tolerance = 1e-10, seconds = { setup = seconds / 4, solve = 3 * seconds / 4 } }, fields)
    end) } }
end

local function comparison_of(contenders, range)
  local labels = {}
  for _, one in ipairs(contenders) do
    if not util.find(labels, one.label) then table.insert(labels, one.label) end
    one.style = util.find(labels, one.label)
  end
  return { name = "c", title = "A title", contenders = contenders, range = range and parse_range(range) }
end

local function column(sheet, title)
  local position = util.find(util.map(sheet.header, function(entry) return entry.text end), title)
  return table.concat(util.map(sheet.rows, function(row)
    return row[position].text .. (row[position].mark or "") .. (row[position].class == "best" and "!" or "")
  end), " ")
end

local function rows_of(comparison, name)
  return csv.read(t.write(name, data.files { comparison }[name]), { "method" })
end

local function picture(comparison, name)
  return util.filter(pictures_of(comparison), function(one) return one.name == name end)[1]
end

local QUICK, SLOW = { 1.0, 1.2, 1.1, 1.3, 1.4 }, { 30, 31, 32, 33, 34 }

t.plain_case("the fastest leads, whatever the products, and those that do not converge come last", function()
  local comparison = comparison_of { contender("broken", { "failed" }), contender("stalled", { "max-iterations" }),
    contender("fickle", { 0.5, 0.5, "breakdown" }), contender("loops", SLOW, { applications = 5, uncounted = true }),
    contender("plain", QUICK) }
  local sheet = sheet_of(comparison)
  t.equal(column(sheet, "method"), "plain loops fickle stalled broken")
  t.equal(column(sheet, "time, ms"), "1200! 32000 500 * failed")
  t.equal(column(sheet, "range"), "1000–1400 30000–34000 500–* * ")
  t.equal(column(sheet, "products"), "50 5a 50 * ")
  t.equal(column(sheet, "MB"), "2.50 2.50 2.50 * ")
  t.equal(sheet.summary.text, "fastest: plain, in 1.20 s; loops takes 26.67 times as long")
  t.contains(markup.markdown(sheet), "[a] Some work is not counted")
  t.contains(markup.markdown(sheet), "stalled did not converge: max-iterations after 2 iterations")
  local rows = rows_of(comparison, "compare.csv")
  t.equal(table.concat(util.map(rows, function(row) return row.rank end)), "54321")
  t.equal(rows[5].each_seconds .. "; " .. rows[5].seconds .. " " .. rows[5].setup_seconds, "1 1.2 1.1 1.3 1.4; 1.2 0.3")
  t.equal(rows[4].uncounted .. rows[5].uncounted, "truefalse")
  t.equal(sheet_of(comparison_of { contender("broken", { "failed" }) }).summary.text, "none converged")
end)

t.plain_case("a lead that chance could give is not called a win", function()
  local sheet = sheet_of(comparison_of { contender("a", QUICK), contender("b", { 1.05, 1.15, 1.25, 1.35, 1.45 }),
    contender("c", SLOW) })
  t.equal(sheet.summary.text, "fastest: a, in 1.20 s, but it cannot be told apart from b")
  t.equal(column(sheet, "time, s"), "1.20! 1.25! 32.0")
  t.contains(ranking.verdict { contender("a", { 1, 1, 1 }), contender("b", { 9, 9, 9 }) }, "too few to tell it from b")
end)

t.plain_case("of all the orders that equal methods' times can have, nearly 5% name a winner", function()
  for runs = 4, 7 do
    local orders, decided = 0, 0
    for order = 0, (1 << 2 * runs) - 1 do
      local times = { {}, {} }
      for place = 0, 2 * runs - 1 do table.insert(times[1 + (order >> place & 1)], place) end
      if #times[1] == runs then
        orders = orders + 1
        if ranking.is_faster(times[1], times[2]) or ranking.is_faster(times[2], times[1]) then decided = decided + 1 end
      end
    end
    assert(decided / orders <= 0.05 and decided / orders > 0.025, decided / orders)
  end
end)

t.plain_case("methods take turns, and one with more runs is spread over the same time", function()
  local function order(counts)
    return table.concat(util.map(schedule.turns(counts), function(turn) return turn.contender end))
  end
  t.equal(order { 3, 3, 3 }, "123231312")
  t.equal(order { 2, 4 }, "212212")
end)

t.plain_case("an entry's parameters are shown as its own", function()
  local sheet = sheet_of(comparison_of { contender("a", QUICK, { degree = 2 }),
    contender("b", SLOW, { degree = 4, parameters = { omega = 0.8 } }) })
  t.contains(markup.markdown(sheet), "- b ran with degree=4, parameter.omega=0.8.\n")
  t.equal(sheet.provenance:match "All ran.*", "All ran with solver=paper, tolerance=1e-10.")
end)

t.plain_case("a range has its values, or is refused with the cause", function()
  for text, values in pairs { ["parameter.omega=0.2:1.4:0.2"] = "0.2 0.4 0.6 0.8 1 1.2 1.4", ["degree=1,2,4"] = "1 2 4",
    ["parameter.shift=-0.3:0.1:0.1"] = "-0.3 -0.2 -0.1 0 0.1", ["degree=8:1:-3"] = "8 5 2",
    ["contrast=1e-3:1:x10"] = "0.001 0.01 0.1 1", ["interval-ratio=8:2:x0.5"] = "8 4 2",
    ["diagonal=random:10,estimate"] = "random:10 estimate" } do
    t.equal(table.concat(parse_range(text).values, " "), values)
  end
  for text, cause in pairs { ["degree"] = "takes KEY=VALUES", ["degre=1,2"] = "the nearest is 'degree'",
    ["degree=1:4"] = "a range is", ["degree=1:1e999:1"] = "a range is", ["degree=1:4:0"] = "never lead",
    ["degree=4:1:1"] = "never lead", ["degree=1:4:x1"] = "never lead", ["degree=0:4:x2"] = "positive",
    ["degree=1:51:1"] = "51 values, and the most is 50", ["damping=0:1:1e-300"] = "the most is 50",
    ["degree=2"] = "at least two", ["degree=1,2,1"] = "comes twice", ["smoother=a,b"] = "use --smoothers" } do
    t.raises(cause, parse_range, text)
  end
end)

t.plain_case("a sweep of a method has one winner, and a sweep of the problem has one for each value", function()
  local function swept(range)
    return comparison_of({ contender("a", SLOW, {}, "1"), contender("a", { 5, 6, 7, 8, 9 }, {}, "2"),
      contender("b", { "breakdown" }, {}, "1"), contender("b", QUICK, {}, "2") }, range)
  end
  local sheet = sheet_of(swept "degree=1,2")
  t.equal(column(sheet, "method") .. ", " .. column(sheet, "degree"), "b b a a, 1 2 1 2")
  t.equal(column(sheet, "time, s"), "* 1.20! 32.0 7.00")
  t.contains(markup.markdown(sheet), "a has the same residuals at every degree")
  t.contains(picture(swept "degree=1,2", "c-sweep-time").draw(), "seconds to solution")
  t.equal(column(sheet_of(swept "contrast=1,2"), "time, s"), "32.0! * 1.20! 7.00")
end)

t.plain_case("swept words stay text in a plot", function()
  local word = [[`echo x`"@_{a}]]
  local comparison = comparison_of({ contender("a", QUICK, {}, word), contender("a", SLOW, {}, "b") },
    "parameter.kind=" .. word .. ",b")
  t.contains(picture(comparison, "c-sweep-time").draw(), word)
end)

t.plain_case("an explanation gives a column, plots and their data, and the table is one float", function()
  local real, whole = contender("experiments/smoothers/a-long-name.lua:parameter.omega=0.8", QUICK),
    contender("whole", SLOW)
  real.explanation = { ritz = { { 0.01, 0 }, { 1, 0 } }, two_grid_factor = 0.5,
    smoothing = { gradient = { 1, 0.9, 0 / 0 }, solenoidal = { 1, 0.1, 0 } } }
  whole.explanation = { ritz = { { -0.5, 0.25 }, { -0.5, -0.25 } } }
  local comparison = comparison_of { real, whole }
  t.equal(column(sheet_of(comparison), "two-grid"), "0.500 ")
  t.equal(select(2, markup.latex(sheet_of(comparison)):gsub("\\begin{table}", "")), 1)
  t.contains(picture(comparison, "c-spectrum").draw(), "real part of the Ritz value")
  t.contains(picture(comparison, "c-solenoidal").draw(), "a-long-name")
  local plane = picture(comparison, "c-spectrum-complex").draw()
  assert(plane:find "whole" and not plane:find "a%-long%-name")
  local points = rows_of(comparison, "explanation.csv")
  t.equal(#points, 10)
  t.equal(("%s %s %s"):format(points[7].quantity, points[7].index, points[7].real), "solenoidal 1 0.1")
  t.equal(points[10].imaginary, "-0.25")
end)

t.finish()
