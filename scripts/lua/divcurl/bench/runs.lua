--- The runs that the sections are made of: our own solves, and those of the two peers.
local util = require "divcurl.util"

local runs = { SPACES = { "curl", "div" } }

local TOLERANCE = 1e-10

--- One of our solves.
---@param measure function
---@param space string
---@param mesh string
---@param more table? further keys of the request
---@return table run
function runs.solve(measure, space, mesh, more)
  local run = measure("solve", util.merge({ space = space, mesh = mesh, tolerance = TOLERANCE }, more))
  local seconds = run.seconds
  return { seconds = seconds.setup + seconds.solve, setup = seconds.setup, solve = seconds.solve,
    discretisation = seconds.topology + seconds.assembly + seconds.errors, total = seconds.total, stages = seconds,
    iterations = run.iterations, peak_bytes = run.peak_bytes, unknowns = run.unknowns, status = run.status,
    relative_residual = run.relative_residual, solver = run.solver }
end

--- A product with the operator, and its share of the stream's bandwidth.
---@param measure function
---@param space string
---@param mesh string
---@return table run
function runs.product(measure, space, mesh)
  local run = measure("bandwidth", { space = space, mesh = mesh })
  return util.merge(run, { mesh = mesh, share = run.bytes / run.seconds / run.stream_bytes_per_second })
end

--- A run's seconds of set-up plus solve, and its iterations.
---@param run table
---@return string
function runs.timed(run)
  return (run.seconds < 0.1 and "%.3f (%d%s)" or "%.2f (%d%s)"):format(run.seconds, run.iterations,
    run.status == "converged" and "" or ", " .. run.status)
end

-- A peer stops on a recurrence, from which the true residual drifts a little. And on flat cells no solution has a
-- residual much below the one that its own rounding causes.
local DRIFT, ROUNDINGS = 1.1, 10

local function passes(run)
  local limit = math.max(DRIFT * TOLERANCE, ROUNDINGS * (run.rounding or 0))
  return run.status == "converged" and (run.relative_residual or math.huge) <= limit
end

--- The quickest of a peer's runs whose solution passes our residual. The benchmark fails if there is none, or if
--- the peer calls one converged that does not pass.
---@param peer string its name
---@param mesh string
---@param candidates table[]
---@return table run
function runs.quickest(peer, mesh, candidates)
  local best
  for _, run in ipairs(candidates) do
    if passes(run) then
      best = best and best.seconds <= run.seconds and best or run
    elseif run.status == "converged" then
      util.fail("on %s, %s reports convergence, but its solution has the residual %s in our system", mesh, peer,
        run.relative_residual and ("%.1e"):format(run.relative_residual) or "NaN")
    end
  end
  return best or util.fail("on %s, no solution by %s passes our residual: %s", mesh, peer, candidates[1].status)
end

--- Trilinos's solver, at the better of two degrees of its smoother.
---@param measure function
---@param space string
---@param mesh string
---@return table run
function runs.trilinos(measure, space, mesh)
  return runs.quickest("Trilinos", mesh, util.map({ 2, 3 }, function(degree)
    local run = measure("peer", { space = space, mesh = mesh, degree = degree, tolerance = TOLERANCE })
    return util.merge(run, { seconds = run.setup + run.solve, degree = degree,
      iterations = math.tointeger(run.iterations), peak_bytes = math.tointeger(run.peak_bytes) })
  end))
end

--- AMS on the curl-curl system plus BoomerAMG on the nodal Laplacian, at the best of several settings. It solves the
--- problem for edges, and its time is the measure for both spaces.
---@param measure function
---@param mesh string
---@param settings table[] from divcurl.bench.ams
---@param more table? further keys of the request
---@return table run
function runs.hypre(measure, mesh, settings, more)
  local request = util.merge({ space = "curl", mesh = mesh, settings = settings, tolerance = TOLERANCE }, more)
  local candidates = util.map(measure("split_peer", request).runs, function(run, position)
    local first, second = run.curl_curl, run.laplacian
    local setup, solve = first.setup + second.setup, first.solve + second.solve
    return util.merge(run, { seconds = setup + solve, setup = setup, solve = solve, settings = settings[position],
      iterations = math.tointeger(first.iterations),
      status = (first.status == "converged" and second or first).status })
  end)
  return util.merge(runs.quickest("hypre", mesh, candidates), { tried = util.map(candidates, function(run)
    return { name = run.settings.name, seconds = run.seconds, iterations = run.iterations, status = run.status }
  end) })
end

return runs
