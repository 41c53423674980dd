--- One measurement, in a process of its own so that its memory is its own:
---   divcurl run child.lua KIND REQUEST
--- The request and the last line of the output are JSON.
local dc = require "divcurl"
local json = require "dkjson"
local bench = require("divcurl.native").bench

local kind, request = arg[1], json.decode(arg[2])

--- A smooth field on the scale of the mesh. The paper's grows exponentially, and overflows far from the origin.
local function fitted_field(mesh)
  local report = mesh:report()
  local lower, width = report.lower, 0
  for axis = 1, 3 do width = math.max(width, report.upper[axis] - lower[axis]) end
  return function(x, y, z)
    x, y, z = (x - lower[1]) / width, (y - lower[2]) / width, (z - lower[3]) / width
    return math.sin(4 * y + 2 * z) + x * x, math.cos(2 * x + 4 * z) + x * y, math.sin(4 * x - 2 * y) + z * z
  end
end

local mesh = dc.mesh(request.mesh, { tets = request.tets })
local problem = dc.problem { mesh = mesh, space = request.space, contrast = request.contrast, order = request.order,
  rhs = request.rhs, exact = request.fitted_field and fitted_field(mesh) or nil }
local measure = {}

function measure.solve()
  local run = dc.solve(problem, { solver = request.solver, tolerance = request.tolerance, smoother = request.smoother,
    schwarz = request.schwarz,
    max_iterations = not request.default_limit and 2000 or nil,
    stopping = request.solver == "paper" and "residual" or nil }) -- the paper's own rule, and the peer's
  run.history = nil
  return run
end

-- The face preconditioner takes the absolute values of the normals, and so does better on the
-- twisted mesh with the coordinates from before the twist.
function measure.peer()
  local untwisted = request.mesh:gsub("^twisted", "box")
  local model = request.space == "div" and untwisted ~= request.mesh and dc.mesh(untwisted) or problem.mesh
  return bench.peer(problem, request.degree, request.tolerance, model)
end

function measure.split_peer()
  local runs = {}
  for i, settings in ipairs(request.settings) do runs[i] = bench.split_peer(problem, request.tolerance, settings) end
  return { runs = runs }
end

function measure.bandwidth()
  return bench.bandwidth(problem)
end

-- Two solves that differ by some iterations differ by those iterations' messages.
function measure.traffic()
  local function counts_of(iterations)
    local before = bench.traffic()
    dc.solve(problem, { solver = "paper", stopping = "residual", max_iterations = iterations, tolerance = 1e-16,
      errors = false })
    local counts = bench.traffic()
    for key, count in pairs(before) do counts[key] = counts[key] - count end
    return counts
  end
  counts_of(1) -- builds the hierarchy
  local short, long = counts_of(2), counts_of(6)
  local result = { unknowns = problem.unknowns, levels = bench.levels(problem) }
  for _, key in ipairs { "messages", "bytes", "reductions", "collectives" } do
    result[key] = bench.largest((long[key] - short[key]) / 4)
  end
  result.peak_bytes = bench.largest(bench.traffic().peak_bytes)
  return result
end

print("\n" .. json.encode(measure[kind]()))
