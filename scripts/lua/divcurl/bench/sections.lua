--- What the benchmark measures. Each section has
---   title, columns   its table: each column is a heading, a format, and a function of a row
---   rows(size, measure, arguments)   the rows, which are also its part of the JSON
---   backend, flag    the back end that it needs, and the flag, if any
local runs = require "divcurl.bench.runs"
local system = require("divcurl.native").system
local util = require "divcurl.util"

local SPACES, solve, timed = runs.SPACES, runs.solve, runs.timed

local function box(size) return "box:" .. size end
local function twisted(size) return ("twisted:%dx%dx%d"):format(size, size, math.max(1, size * 2 // 5)) end

--- A row for each space, and within it for each item.
local function for_spaces(items, row_of)
  local rows = {}
  for _, space in ipairs(SPACES) do
    for _, item in ipairs(items) do rows[#rows + 1] = util.merge({ space = space }, row_of(space, item)) end
  end
  return rows
end

local function field(key) return function(row) return row[key] end end
local SPACE, MESH = { "Space", "%s", field "space" }, { "Mesh", "%s", field "mesh" }

local sections = util.merge((require "divcurl.bench.aims"))

-- The speed-ups over Trilinos to reach at size 80: the default solver's with AVX2 alone, and the paper's.
local OUR_AIM, PAPERS_AIM = 8, 6

sections.cases = {
  title = "Our default solver and the paper's against Trilinos's own: seconds of set-up plus solve (iterations)",
  backend = "ml",
  rows = function(size, measure)
    return for_spaces({ box(size), twisted(size) }, function(space, mesh)
      local ours, paper = solve(measure, space, mesh), solve(measure, space, mesh, { solver = "paper" })
      local parts = solve(measure, space, mesh, { rhs = "parts" })
      local narrow = system.vector_path == "avx512" and solve(measure, space, mesh, { vector_path = "avx2" })
        or util.merge(ours)
      local trilinos = runs.trilinos(measure, space, mesh)
      for _, run in ipairs { ours, narrow, parts, paper } do run.speedup = trilinos.seconds / run.seconds end
      return { mesh = mesh, ours = ours, narrow = narrow, parts = parts, paper = paper, trilinos = trilinos }
    end)
  end,
  columns = { SPACE, MESH,
    { "Trilinos", "%s", function(row) return timed(row.trilinos) end },
    { "Its degree", "%d", function(row) return row.trilinos.degree end },
    { "Ours", "%s", function(row) return timed(row.ours) end },
    { "Speed-up", "%.1f", function(row) return row.ours.speedup end },
    { ("With AVX2 alone (aim %d)"):format(OUR_AIM), "%.1f", function(row) return row.narrow.speedup end },
    { "Ours on parts", "%s", function(row) return timed(row.parts) end },
    { "Speed-up", "%.1f", function(row) return row.parts.speedup end },
    { "Paper's", "%s", function(row) return timed(row.paper) end },
    { ("Speed-up (aim %d)"):format(PAPERS_AIM), "%.1f", function(row) return row.paper.speedup end },
    { "Discretisation", "%.2f", function(row) return row.ours.discretisation end },
    { "Bytes an unknown: Trilinos, ours, paper's", "%s", function(row)
      local n = row.ours.unknowns
      return ("%d, %d, %d"):format(row.trilinos.peak_bytes // n, row.ours.peak_bytes // n, row.paper.peak_bytes // n)
    end } },
}

sections.bandwidth = {
  title = "A product with the operator against a streaming loop",
  rows = function(size, measure)
    return for_spaces({ box(size), twisted(size) }, function(space, mesh)
      return runs.product(measure, space, mesh)
    end)
  end,
  columns = { SPACE, MESH, { "Kernel", "%s", field "kernel" },
    { "MB", "%.1f", function(row) return row.bytes / 1e6 end },
    { "ms", "%.2f", function(row) return row.seconds * 1e3 end },
    { "From cache, ms", "%.2f", function(row) return row.cached_seconds * 1e3 end },
    { "Stream, GB/s", "%.1f", function(row) return row.stream_bytes_per_second / 1e9 end },
    { "Share", "%.0f%%", function(row) return 100 * row.share end } },
}

sections.ranks = {
  title = "A whole solve on one rank and on two: seconds",
  rows = function(size, measure)
    return for_spaces({ "paper", "robust" }, function(space, solver)
      local one = solve(measure, space, box(size), { solver = solver })
      local two = solve(measure, space, box(size), { solver = solver, ranks = 2 })
      -- Two separate solves at once show what the machine's second core is worth.
      local twin = solve(measure, space, box(size), { solver = solver, twin = true })
      return { mesh = box(size), solver = solver, one = one, two = two, speedup = one.total / two.total,
        machine = 2 * one.total / twin.total }
    end)
  end,
  columns = { SPACE, MESH, { "Solver", "%s", field "solver" },
    { "One", "%.2f", function(row) return row.one.total end },
    { "Two", "%.2f", function(row) return row.two.total end },
    { "Speed-up", "%.2f", field "speedup" }, { "Two separate solves", "%.2f", field "machine" } },
}

sections.growth = {
  title = "Cost for each unknown of a larger box, against this one's",
  rows = function(size, measure, arguments)
    local larger = box(arguments.larger or 2 * size)
    return for_spaces({ "paper", "robust" }, function(space, solver)
      local small = solve(measure, space, box(size), { solver = solver })
      local large = solve(measure, space, larger, { solver = solver })
      local function growth(key) return large[key] / large.unknowns / (small[key] / small.unknowns) end
      return { mesh = larger, solver = solver, small = small, large = large,
        growth = { seconds = growth "seconds", total = growth "total", peak_bytes = growth "peak_bytes" } }
    end)
  end,
  columns = { SPACE, MESH, { "Solver", "%s", field "solver" },
    { "Seconds (iterations)", "%s", function(row) return timed(row.large) end },
    { "Set-up plus solve", "%.2f", function(row) return row.growth.seconds end },
    { "Whole solve", "%.2f", function(row) return row.growth.total end },
    { "Memory", "%.2f", function(row) return row.growth.peak_bytes end } },
}

sections.robust = {
  title = "The robust solver against the paper's: seconds of set-up plus solve (iterations)",
  rows = function(size, measure, arguments)
    local problems = util.map({ 1e-6, 1e-4, 1e-2, 1, 1e2, 1e4, 1e6 }, function(contrast)
      return { mesh = "inclusion:" .. size, contrast = contrast }
    end)
    table.insert(problems, { mesh = twisted(arguments.larger or 2 * size), contrast = 1 })
    return for_spaces(problems, function(space, problem)
      local orders = math.abs(math.log(problem.contrast, 10))
      local given = { contrast = problem.contrast, ranks = arguments.ranks, tolerance = orders > 5 and 1e-8 or nil }
      local robust = solve(measure, space, problem.mesh, util.merge(given, { solver = "robust" }))
      local paper = orders < 3 and solve(measure, space, problem.mesh, util.merge(given, { solver = "paper" })) or nil
      return util.merge(problem, { robust = robust, paper = paper, share = paper and robust.seconds / paper.seconds })
    end)
  end,
  columns = { SPACE, MESH, { "Contrast", "%g", field "contrast" },
    { "Robust", "%s", function(row) return timed(row.robust) end },
    { "Paper", "%s", function(row) return row.paper and timed(row.paper) end },
    { "Robust / paper", "%.2f", field "share" } },
}

-- A Lua example may take this many times as long as the same method built in, and its set-up as long as so many
-- solves with the paper's smoother.
local LUA_AIM, SETUP_AIM = 1.3, 3

sections.lab = {
  title = "The Lua examples against the same smoothers built in: seconds of set-up plus solve (iterations)",
  rows = function(size, measure)
    local methods = { { "schwarz.lua", "patch", "multiplicative" }, { "schwarz.lua", "patch", "additive" },
      { "ilu.lua", "ilu" } }
    local papers = {}
    return for_spaces(methods, function(space, method)
      local function with(smoother)
        return solve(measure, space, box(size), { solver = "paper", smoother = smoother, schwarz = method[3] })
      end
      papers[space] = papers[space] or with()
      local lua, built_in = with(system.data .. "/experiments/smoothers/" .. method[1]), with(method[2])
      return { mesh = box(size), example = method[1], schwarz = method[3], paper = papers[space], lua = lua,
        built_in = built_in, ratio = lua.seconds / built_in.seconds, setup = lua.setup / papers[space].seconds }
    end)
  end,
  columns = { SPACE, MESH,
    { "Example", "%s", function(row) return row.example .. (row.schwarz and ", " .. row.schwarz or "") end },
    { "Paper's", "%s", function(row) return timed(row.paper) end },
    { "Built in", "%s", function(row) return timed(row.built_in) end },
    { "Lua", "%s", function(row) return timed(row.lua) end },
    { ("Lua / built in (aim %g)"):format(LUA_AIM), "%.2f", field "ratio" },
    { ("Its set-up in the paper's solves (aim %d)"):format(SETUP_AIM), "%.1f", field "setup" } },
}

sections.traffic = {
  title = "One iteration of the paper's solver on the busiest rank, with size³ cells a rank",
  backend = "ml",
  rows = function(size, measure)
    return for_spaces({ 2, 4, 8 }, function(space, ranks)
      local mesh = box(math.floor(size * ranks ^ (1 / 3) + 0.5))
      local request = { space = space, mesh = mesh, ranks = ranks }
      return util.merge(measure("traffic", request), request)
    end)
  end,
  columns = { SPACE, MESH, { "Ranks", "%d", field "ranks" }, { "Messages", "%.0f", field "messages" },
    { "kB", "%.0f", function(row) return row.bytes / 1e3 end },
    { "Reductions", "%.0f", field "reductions" }, { "Other collectives", "%.0f", field "collectives" },
    { "Peak MB", "%.0f", function(row) return row.peak_bytes / 1e6 end },
    { "ML's levels: rows/ranks", "%s", function(row)
      local levels = util.map(row.levels, function(level) return ("%d/%d"):format(level.rows, level.ranks) end)
      return table.concat(levels, " ")
    end } },
}

return sections
