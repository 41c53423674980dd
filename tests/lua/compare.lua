-- `divcurl compare` from end to end: repeats, sweeps, higher orders and several ranks.
local t = require "harness"
local csv = require "divcurl.csv"
local util = require "divcurl.util"

-- A gnuplot that fails at once, for the cases that look at no plot.
local NO_PLOTS = t.folder()
t.write(NO_PLOTS .. "/gnuplot", "#!/bin/sh\nexit 1\n")
t.exits(t.execute { "chmod", "+x", NO_PLOTS .. "/gnuplot" })

-- Damped Jacobi, which first wastes `delay` seconds, and writes its omega into the file `log`.
local JACOBI = t.write("jacobi.lua", [[return function(level)
  local dc, given, r = require "divcurl", level.parameters, level:vector()
  local finish = dc.clock() + (given.delay or 0)
  repeat until dc.clock() >= finish
  if given.log then io.open(given.log, "a"):write(given.omega, " "):close() end
  return function(b, x)
    level.A:residual(b, x, r)
    x:axpby((given.omega or 1) / level.lambda, r:multiply(level.inverse_diagonal, r), 1)
  end
end]])

local function compare(smoothers, words, options)
  return t.divcurl({ "compare", "--mesh", "box:4", "--space", "curl", "--smoothers", smoothers, table.unpack(words) },
    util.merge({ env = { PATH = NO_PLOTS .. ":" .. os.getenv "PATH" } }, options))
end

local function rows_of(result, name)
  return csv.read(t.exits(result).folder .. "/out/compare/" .. (name or "compare.csv"), { "method" })
end

local function column(rows, name)
  return table.concat(util.map(rows, function(row) return row[name] end), " ")
end

t.plain_case("runs take turns, a failed one is not repeated, and a plug-in's own time counts", function()
  local log = t.write("log", "")
  local entries = ("@:parameter.omega=1:parameter.delay=0.02,@:parameter.omega=0.5,@:parameter.omega=9,jacobi")
  local result = compare(entries:gsub("@", JACOBI), { "--repeats", 3, "--parameter", "log=" .. log, "--no-explain" })
  local rows = rows_of(result)
  t.equal(t.read(log), "1 " .. "1 0.5 9 " .. "0.5 1 " .. "1 0.5 ") -- the warm-up, and three rounds
  t.equal(rows[3].status .. " " .. rows[3].rank, "failed 4")
  t.contains(rows[3].settings, "parameter.omega=9")
  t.equal(#util.split(rows[1].each_seconds:gsub(" ", ","), ","), 3)
  assert(tonumber(rows[1].least_seconds) >= 0.02)
  assert(not rows[4].settings:find "parameter" and not result.stdout:match "All ran.*":find "omega")
  t.equal(#rows_of(result, "explanation.csv"), 0)
end)

t.plain_case("a sweep on two ranks gives what its values give as entries, and leaves references alone", function()
  local entries = ("@,@:parameter.omega=0.5,@:parameter.omega=1.5,robust"):gsub("@", JACOBI)
  local rows = rows_of(compare(entries, { "--sweep", "parameter.omega=0.5:1.5:1", "--repeats", 1 }, { ranks = 2 }))
  t.equal(column(rows, "value"), "0.5 1.5   ")
  t.equal(column(rows, "ranks"), "2 2 2 2 2")
  for i = 1, 2 do t.equal(rows[i].condition .. rows[i].settings, rows[i + 2].condition .. rows[i + 2].settings) end
  assert(tonumber(rows[2].iterations) < tonumber(rows[1].iterations))
end)

t.plain_case("the explanation agrees with the timed runs, and work that the products miss is marked", function()
  local entries = ("chebyshev,patch,robust:smoother=%s:smooth=everywhere"):format(JACOBI)
  local result = compare(entries, { "--order", 2, "--repeats", 1 })
  local rows, points = rows_of(result), rows_of(result, "explanation.csv")
  t.equal(column(rows, "status"), "converged converged converged")
  t.equal(rows[1].uncounted .. " " .. rows[2].uncounted, "false true")
  assert(tonumber(rows[2].solver_bytes) > tonumber(rows[1].solver_bytes))
  t.contains(rows[3].settings, "smoother=" .. JACOBI)
  local function figures(quantity)
    return util.map(points, function(point)
      return point.method == "chebyshev" and point.quantity == quantity and tonumber(point.real)
    end)
  end
  -- So small a coarse problem is solved exactly, and then the cycle's error operator is I - B A.
  local _, least, most = util.median(figures "ritz")
  t.near(tonumber(rows[1].two_grid_factor), 1 - least, 0.01)
  t.near(tonumber(rows[1].condition), most / least, 0.1)
  for _, part in ipairs { "gradient", "solenoidal" } do assert(figures(part)[1] == 1 and figures(part)[2] < 1) end
  t.equal(rows[3].two_grid_factor, "")
end)

t.plain_case("beyond the lowest order, no run has the paper's right-hand side", function()
  local rows = rows_of(compare("robust", { "--sweep", "order=1,2", "--repeats", 1 }))
  t.equal(column(rows, "unknowns"), ("%d %d"):format(3 * 4 * 3 * 3, 3 * 8 * 7 * 7))
  for _, row in ipairs(rows) do
    t.equal(row.status .. " " .. row.rank, "converged 1")
    t.contains(row.settings, "rhs=weak")
  end
end)

t.plain_case("a sweep that cannot work is refused before anything runs", function()
  for cause, words in pairs {
    ["not '1.5'"] = { "--sweep", "degree=1:2:0.5" },
    ["no entry takes parameter.omega"] = { "--sweep", "parameter.omega=1,2" },
    ["cannot be a flag too"] = { "--sweep", "degree=1,2", "--degree", 3 },
    ["one thing at a time"] = { "--sweep", "degree=1,2", "--sweep", "cycle=V,W" },
  } do
    local result = compare("chebyshev", words)
    t.refused(result, cause)
    assert(not t.exists(result.folder .. "/out"))
  end
end)

t.finish()
