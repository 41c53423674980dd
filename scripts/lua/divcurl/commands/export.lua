local flags = require "divcurl.flags"
local native = require "divcurl.native"
local recipe = require "divcurl.recipe"
local util = require "divcurl.util"

local export = { summary = "Write a problem's matrices and vectors as Matrix Market files" }

---@param parser table
function export.configure(parser)
  flags.add_mesh(parser)
  parser:option("--out", "The folder for the files.", "out/matrices"):argname "DIR"
  parser:option("--only", "Some of K, G, L, M0 to M3, D0 to D2, P, coarse, b, centres and x, the solution. "
    .. "Default: all."):argname "A,B,..."
  flags.add_settings(parser)
end

---@param arguments table
---@return integer status
function export.run(arguments)
  local given = util.merge(flags.recipe(arguments, "export"), { errors = false })
  local stages, names = recipe.stages(given), arguments.only and util.split(arguments.only, ",")
  local problem = recipe.assemble(stages)
  local run = (not names or util.find(names, "x")) and recipe.solve(problem, stages)
  native.export(run or problem, arguments.out, names, { backend = given.backend })
  print(("Wrote %d unknowns to %s"):format(problem.unknowns, arguments.out))
  if not run or run.status == "converged" then return 0 end
  util.notice("divcurl: x is not a solution: %s after %d iterations", run.status, run.iterations)
  return 1
end

return export
