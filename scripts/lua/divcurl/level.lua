--- What a plug-in sees of its level. docs/plug-ins.md is the reference.
local matrices = require "divcurl.matrix"
local util = require "divcurl.util"

local levels = {}

--- The dimensions of the entities that have patches.
local DIMENSIONS = { vertex = 0, edge = 1, face = 2, cell = 3 }

--- The paper's coarse nodes, and those of nodal vector fields, have three equations.
local COMPONENTS = 3

--- A part keeps its fixed rows or columns for the library's own use, and a user's algebra has neither.
local function part(stage, name, rows, columns)
  local matrix
  matrix = matrices.new { name = name, open = function() return stage:part(name, rows, columns) end,
    store = function() return matrix.open():scale(stage:vector(rows):fill(1), stage:vector(columns):fill(1)) end }
  return matrix
end

--- The operator's parts by name.
local function parts_of(stage, k, lumping)
  local all = { K = part(stage, "K", k, k), G = part(stage, "G", k, k - 1), Gt = part(stage, "Gt", k - 1, k),
    L = part(stage, "L", k - 1, k - 1), M = {}, D = {} }
  all.G.T, all.Gt.T = all.Gt, all.G
  for j = 0, 3 do
    all.M[j], all.D[j] = part(stage, "M" .. j, j, j), j < 3 and part(stage, "D" .. j, j + 1, j) or nil
    all["M" .. j], all["D" .. j] = all.M[j], all.D[j]
  end
  all.L_inverse = matrices.new { name = "L_inverse", symmetric = true,
    open = function() return stage:part("L_inverse", k - 1, k - 1) end,
    find_diagonal = function() return stage:lumped_inverse() end,
    store = function()
      if lumping == "consistent" then util.fail "L_inverse has no stored entries with consistent lumping" end
      return stage:diagonal_matrix(stage:lumped_inverse())
    end }
  return all
end

--- The level's own matrix. The finest one is assembled only for what needs its entries.
local function own_matrix(stage, parts, given)
  local handle = given.handle
  local fields = { name = "A", symmetric = true, of_level = true, equations = given.equations,
    open = function() return handle end }
  function fields.store() return handle:assemble() end
  if given.finest then
    function fields.find_diagonal() return stage:estimate "baseline" end
    function fields.times(P) return parts.K * P + parts.G * (parts.L_inverse * (parts.Gt * P)) end
  end
  return matrices.new(fields)
end

local words = { ["true"] = true, ["false"] = false }

local function parameters_of(texts)
  local parameters = {}
  for name, text in pairs(texts) do
    parameters[name] = words[text]
    if words[text] == nil then parameters[name] = tonumber(text) or text end
  end
  return parameters
end

local function methods_of(level, stage, given)
  local methods = {}
  function methods.vector(degree) return degree and stage:vector(degree) or level.A:vector() end
  function methods.unknowns(count) return stage:unknowns(count) end
  function methods.estimate(name) return stage:estimate(tostring(name)) end
  function methods.gaussian(stream, degree) return methods.vector(degree):randomise(stream, true) end
  function methods.signs(stream, degree) return methods.vector(degree):randomise(stream, false) end
  function methods.diagonal_matrix(x) return matrices.of(stage:diagonal_matrix(x)) end
  function methods.interpolation(degree) return matrices.of(stage:interpolation(degree or level.k), COMPONENTS) end

  function methods.matrix(rows, columns, entries)
    local handle = stage:from_entries(rows, columns, entries)
    return matrices.of(handle:scale(rows:clone():fill(1), columns:clone():fill(1))) -- without fixed entries
  end

  function methods.patches(kind)
    local dimension = DIMENSIONS[kind or level.settings.patches]
    if not dimension then util.fail("patches are of a vertex, edge, face or cell, not of '%s'", kind) end
    return matrices.of(given.handle:patches(dimension))
  end

  function methods.prolongator()
    return matrices.of(given.handle:prolongator(), given.finest and COMPONENTS or given.equations)
  end

  function methods.hierarchy()
    local list = { { A = level.A } }
    local P = methods.prolongator()
    while true do
      local rows, columns = P:size()
      if columns == 0 or columns >= rows then return list end
      list[#list].P = P
      list[#list + 1] = { A = list[#list].A:galerkin(P) }
      P = list[#list].A:coarsen()
    end
  end
  return methods
end

---@param stage userdata
---@param settings table those in force, with `parameters` as texts
---@param given table the `handle` of its matrix, `finest`, `form` and `equations`; and but for a diagonal's
--- level, `diagonal`, `inverse_diagonal` and `lambda`
---@return table level
function levels.new(stage, settings, given)
  local k = settings.space == "curl" and 1 or 2
  local parts = parts_of(stage, k, settings.lumping)
  local level = util.merge(parts, { k = k, A = own_matrix(stage, parts, given), finest = given.finest,
    form = given.form or false, settings = settings, parameters = parameters_of(settings.parameters),
    diagonal = given.diagonal, inverse_diagonal = given.inverse_diagonal, lambda = given.lambda })
  settings.parameters = nil
  for name, action in pairs(methods_of(level, stage, given)) do
    level[name] = function(self, ...)
      if self ~= level then util.fail "call a level's methods with a colon, as in level:vector()" end
      return action(...)
    end
  end
  return setmetatable(level, { __index = function(_, name) util.no_such("the level", name, util.keys(level)) end })
end

return levels
