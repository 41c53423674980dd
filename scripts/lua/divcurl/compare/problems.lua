--- The problems of a comparison: the recipes that every method is tried on.
local flags = require "divcurl.flags"
local paper = require "divcurl.paper"
local recipe = require "divcurl.recipe"
local util = require "divcurl.util"

local problems = {}

-- Only the polynomial smoothers can run in single precision, which would flatter their times.
local PRECISION = { precision = "double" }

--- The settings for the paper's field that differ from the library's.
problems.DEFAULTS = util.merge(paper.iteration_settings, PRECISION)

--- The box, the box in a box at both extremes of the paper's contrast, and the twisted mesh.
local function paper_meshes(size, contrast, range)
  if range and range.key == "contrast" then return { { mesh = "inclusion:" .. size } } end
  local meshes = { { mesh = "box:" .. size, contrast = 1 } }
  for _, c in ipairs(contrast and { contrast } or { 1e-2, 1e2 }) do
    table.insert(meshes, { mesh = "inclusion:" .. size, contrast = c })
  end
  table.insert(meshes, { mesh = ("twisted:%dx%dx%d"):format(size, size, math.max(1, size * 2 // 5)), contrast = 1 })
  return meshes
end

local function is_beyond_lowest_order(settings)
  return (tonumber(settings.order) or 1) > 1 or settings.kind == "second" or settings.weak_kind == "second"
end

--- The paper's `rhs` and `lumping` are for the lowest order. If one run is beyond it, none gets them.
local function paper_settings(given, entries, range)
  local changes = util.map(entries, function(entry) return entry.settings end)
  table.insert(changes, given)
  for _, value in ipairs(range and range.values or {}) do table.insert(changes, { [range.key] = value }) end
  local settings = util.merge(paper.iteration_settings)
  if util.filter(changes, is_beyond_lowest_order)[1] then settings.rhs, settings.lumping = nil, nil end
  return settings
end

--- A user's problem keeps the library's defaults.
---@param arguments table of the command
---@param entries table[]
---@param range Range?
---@return table[] recipes
function problems.list(arguments, entries, range)
  local given = flags.settings(arguments)
  if range and range:is_set_in(given) then util.fail("%s is swept, so it cannot be a flag too", range.key) end
  local base = arguments.problem and recipe.load(arguments.problem) or paper_settings(given, entries, range)
  local shared = util.merge(base, { errors = false }, PRECISION, given)
  shared.explain = nil -- a problem's file may ask for it, but only the untimed run explains
  local meshes = util.map(arguments.mesh[1] and arguments.mesh or { shared.mesh }, function(spec)
    return { mesh = spec }
  end)
  if #meshes > 0 and arguments.size then util.fail "--size is for the paper's meshes; give a size in each --mesh" end
  if #meshes == 0 then
    if arguments.problem then util.fail("%s names no mesh; give one with --mesh", arguments.problem) end
    meshes = paper_meshes(arguments.size or 20, shared.contrast, range)
  end
  local list = {}
  for _, space in ipairs((shared.space or arguments.problem) and { shared.space or "curl" } or { "curl", "div" }) do
    for _, mesh in ipairs(meshes) do table.insert(list, util.merge(shared, mesh, { space = space })) end
  end
  return list
end

---@param problem table a recipe
---@param range Range? what it varies is left out
---@return string
function problems.title(problem, range)
  local function unless_one(key)
    local value = not (range and range.key == key) and tonumber(problem[key]) or 1
    return value ~= 1 and (", %s %g"):format(key, value) or ""
  end
  return ("%s on %s%s%s%s"):format(problem.space, problem.mesh, problem.tets and " in tetrahedra" or "",
    unless_one "contrast", unless_one "order")
end

return problems
