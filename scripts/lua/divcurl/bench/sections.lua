--- What the benchmark measures. Each section has
---   title, columns   its table: each column is a heading, a format, and a function of a row
---   rows(size, measure)   the rows, which are also its part of the JSON
local util = require "divcurl.util"

local TOLERANCE = 1e-10
local SPACES = { "curl", "div" }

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

local function solve(measure, space, mesh, more)
  local run = measure("solve", util.merge({ space = space, mesh = mesh, tolerance = TOLERANCE }, more))
  local seconds = run.seconds
  return { seconds = seconds.setup + seconds.solve, setup = seconds.setup, solve = seconds.solve,
    discretisation = seconds.topology + seconds.assembly + seconds.errors, total = seconds.total,
    iterations = run.iterations, peak_bytes = run.peak_bytes, unknowns = run.unknowns, status = run.status,
    relative_residual = run.relative_residual, solver = run.solver }
end

local function best_peer(measure, space, mesh)
  local best
  for degree = 2, 3 do
    local run = measure("peer", { space = space, mesh = mesh, degree = degree, tolerance = TOLERANCE })
    run = util.merge(run, { seconds = run.setup + run.solve, degree = degree,
      iterations = math.tointeger(run.iterations), peak_bytes = math.tointeger(run.peak_bytes) })
    local converged = run.status == "converged"
    if not best or converged and (best.status ~= "converged" or run.seconds < best.seconds) then best = run end
  end
  return best
end

local function timed(run)
  return ("%.2f (%d%s)"):format(run.seconds, run.iterations, run.status == "converged" and "" or ", " .. run.status)
end

local function field(key) return function(row) return row[key] end end
local SPACE, MESH = { "Space", "%s", field "space" }, { "Mesh", "%s", field "mesh" }

local sections = {}

sections.cases = {
  title = "Our default solver and the paper's against Trilinos's own: seconds of set-up plus solve (iterations)",
  rows = function(size, measure)
    return for_spaces({ box(size), twisted(size) }, function(space, mesh)
      local ours, paper = solve(measure, space, mesh), solve(measure, space, mesh, { solver = "paper" })
      local trilinos = best_peer(measure, space, mesh)
      ours.speedup, paper.speedup = trilinos.seconds / ours.seconds, trilinos.seconds / paper.seconds
      return { mesh = mesh, ours = ours, paper = paper, trilinos = trilinos }
    end)
  end,
  columns = { SPACE, MESH,
    { "Trilinos", "%s", function(row) return timed(row.trilinos) end },
    { "Its degree", "%d", function(row) return row.trilinos.degree end },
    { "Ours", "%s", function(row) return timed(row.ours) end },
    { "Speed-up", "%.1f", function(row) return row.ours.speedup end },
    { "Paper's", "%s", function(row) return timed(row.paper) end },
    { "Speed-up", "%.1f", function(row) return row.paper.speedup end },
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
      local row = measure("bandwidth", { space = space, mesh = mesh })
      return util.merge(row, { mesh = mesh, share = row.bytes / row.seconds / row.stream_bytes_per_second })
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

sections.traffic = {
  title = "One iteration of the paper's solver on the busiest rank, with size³ cells a rank",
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
