--- A recipe is one solve as plain data: `mesh` (a spec), `tets`, any settings, `ml`, `hypre`,
--- `parameters`, `errors`, `functional`, and in `problem` a user's own weights and data.
local files = require "divcurl.files"
local native = require "divcurl.native"
local paths = require "divcurl.paths"
local util = require "divcurl.util"

local recipe = {}

local stage_of = { mesh = "mesh", tets = "mesh", problem = "problem", ml = "solve", hypre = "solve",
  parameters = "solve", errors = "solve", functional = "solve" }
local is_setting = {}
for _, setting in ipairs(native.system.settings) do
  stage_of[setting.name], is_setting[setting.name] = setting.group == "problem" and "problem" or "solve", true
end

--- Checks a recipe, and sorts its keys by the stage that reads them.
---@param given table
---@return { mesh: table, problem: table, solve: table, system: string } stages equal problems have equal `system`
function recipe.stages(given)
  if type(given) ~= "table" then util.fail("expected a table of settings, not a %s", type(given)) end
  local stages, settings = { mesh = {}, problem = {}, solve = {} }, {}
  for spelt, value in pairs(given) do
    local key = tostring(spelt):gsub("-", "_")
    if not stage_of[key] then util.check_keys({ [key] = true }, util.keys(stage_of)) end
    stages[stage_of[key]][key] = value
    if is_setting[key] and type(value) ~= "table" and type(value) ~= "function" then settings[key] = value end
  end
  local resolved = native.system.resolve(settings)
  if type(stages.mesh.mesh) ~= "string" then util.fail 'mesh must be a spec, such as "box:20"' end
  stages.problem = util.merge(given.problem, stages.problem)
  stages.problem.problem = nil
  local in_force = util.merge(stages.problem)
  for name, value in pairs(resolved) do
    if stage_of[name] == "problem" and (settings[name] or not in_force[name]) then in_force[name] = value end
  end
  stages.system = util.serialize { stages.mesh, in_force }
  return stages
end

--- Reads a problem script, which returns the keys of dc.problem with a spec for `mesh`.
---@param path string
---@return table recipe
function recipe.load(path)
  local problem = files.run(path)
  if type(problem) ~= "table" then util.fail("%s must return a table with the keys of dc.problem", path) end
  local loaded = { problem = {} }
  for key, value in pairs(problem) do (stage_of[key] and loaded or loaded.problem)[key] = value end
  return paths.in_settings(loaded, path)
end

local kept = {} -- the latest mesh and problem, each with the key that made it

local function drop(name)
  if kept[name] then kept[name].object:close() end
  kept[name] = nil
end

--- Frees the mesh and problem that `assemble` keeps.
function recipe.release()
  drop "problem"
  drop "mesh"
end

--- The problem of a recipe. It and its mesh serve again while the next recipes agree on them.
---@param stages table
---@return userdata problem
function recipe.assemble(stages)
  local mesh_key = util.serialize(stages.mesh)
  if not (kept.mesh and kept.mesh.key == mesh_key) then
    recipe.release()
    kept.mesh = { key = mesh_key, object = native.mesh(stages.mesh.mesh, { tets = stages.mesh.tets }) }
  end
  if not (kept.problem and kept.problem.key == stages.system) then
    drop "problem"
    local problem = native.problem(util.merge(stages.problem, { mesh = kept.mesh.object }))
    kept.problem = { key = stages.system, object = problem, stages = stages } -- keys hold addresses
  end
  return kept.problem.object
end

--- The run of a recipe, which also records what went to the back end.
---@param problem userdata
---@param stages table
---@return table run
function recipe.solve(problem, stages)
  local run = native.solve(problem, stages.solve)
  run.ml, run.hypre = stages.solve.ml, stages.solve.hypre
  return run
end

--- A guess at the number of cells, for scheduling.
---@param spec string
---@return number
function recipe.cells(spec)
  local x, y, z = spec:match ":(%d+)x?(%d*)x?(%d*)$"
  return x and math.max(1, 1.0 * x * (tonumber(y) or x) * (tonumber(z) or x)) or 1e5
end

return recipe
