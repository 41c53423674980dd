--- What a plug-in sees: its level, matrices and vectors. The work is done in C, by the stage's
--- methods. docs/plug-ins.md is the reference.
local util = require "divcurl.util"

local levels = {}

local function no_such(owner, name, names)
  util.fail("%s has no '%s'; the nearest is '%s'", owner, name, util.nearest(tostring(name), names))
end

--- Adds the methods and operators that follow from those in C.
---@param vector_type table
function levels.complete_vectors(vector_type)
  local Vector = vector_type.__index
  if getmetatable(Vector) then return end
  function Vector.copy(y, x) return y:axpby(1, x, 0) end
  function Vector.scale(y, a) return y:axpby(a, y, 0) end
  function Vector.add(y, a, x) return y:axpby(x and a or 1, x or a, 1) end
  function Vector.norm(x) return math.sqrt(x:dot(x)) end
  function Vector.sum(x) return x:dot(x:clone():fill(1)) end
  setmetatable(Vector, { __index = function(_, name) no_such("a vector", name, util.keys(Vector)) end })

  --- The two operands as vectors; a number stands for that constant.
  local function vectors(x, y)
    if type(x) == "number" then return y:clone():fill(x), y end
    return Vector.clone(x), type(y) == "number" and x:clone():fill(y) or y
  end
  local function operator(action)
    return function(x, y) return action(vectors(x, y)) end
  end
  local product = operator(function(z, y) return z:multiply(z, y) end)
  function vector_type.__mul(x, y)
    if type(x) == "number" then return y:clone():scale(x) end
    return type(y) == "number" and x:clone():scale(y) or product(x, y)
  end
  vector_type.__add = operator(function(z, y) return z:axpby(1, y, 1) end)
  vector_type.__sub = operator(function(z, y) return z:axpby(-1, y, 1) end)
  vector_type.__div = operator(function(z, y) return z:divide(z, y) end)
  function vector_type.__unm(x) return x:clone():scale(-1) end
  function vector_type.__pow(x, p) return Vector.clone(x):pow(p) end
end

local Matrix = {}
local matrix_type = {}

local function variant(matrix, changes)
  return setmetatable(util.merge(matrix, changes), matrix_type)
end

function matrix_type.__index(self, name)
  if name == "T" then
    self.T = variant(self, { transposed = not self.transposed, rows = self.columns, columns = self.rows, T = self })
    return self.T
  end
  return Matrix[name] or no_such("a matrix", name, util.keys(Matrix))
end

function matrix_type.__mul(matrix, x)
  if getmetatable(matrix) ~= matrix_type or type(x) ~= "userdata" then
    util.fail "a matrix multiplies only a vector on its right; write a * (G * (L_inverse * x))"
  end
  return matrix:apply(x)
end

function Matrix:apply(x, y)
  return self.stage:apply(self.name, self.transposed, self.absolute, x, y or self.stage:vector(self.rows))
end

function Matrix:residual(b, x, r)
  if self.name ~= "A" or self.absolute then util.fail "only A has residual()" end
  return self.stage:residual(b, x, r or self.stage:vector(self.rows))
end

function Matrix:abs()
  local absolute = variant(self, { absolute = true })
  absolute.T = nil
  return absolute
end

function Matrix:diagonal()
  if self.rows ~= self.columns then util.fail("%s is not square", self.name) end
  return self.name == "A" and self.stage:estimate "baseline"
    or self.stage:diagonal(self.name, self.stage:vector(self.rows))
end

local function estimate_eigenvalues(self, weights, steps, lanczos)
  if self.absolute or self.rows ~= self.columns then util.fail "eigenvalues are for A, K, L and the mass matrices" end
  local start = self.stage:random(self.rows, 0, false)
  weights = weights or start:clone():fill(1)
  if lanczos then
    if start:clone():copy(weights):min() <= 0 then util.fail "Lanczos needs positive weights; power() takes any" end
    start:divide(start, weights ^ 0.5) -- an even share of every eigenvector
  end
  return self.stage:eigenvalues(self.name, weights, start, steps or 10, lanczos)
end

function Matrix:lanczos(weights, steps) return estimate_eigenvalues(self, weights, steps, true) end

function Matrix:power(weights, steps) return estimate_eigenvalues(self, weights, steps, false) end

--- Each matrix by name, from the degrees of its rows and columns.
local function matrices(stage, k)
  local shapes = { A = { k, k }, K = { k, k }, G = { k, k - 1 }, Gt = { k - 1, k }, L = { k - 1, k - 1 },
    L_inverse = { k - 1, k - 1 } }
  for j = 0, 3 do shapes["M" .. j], shapes["D" .. j] = { j, j }, j < 3 and { j + 1, j } or nil end
  local all = { M = {}, D = {} }
  for name, shape in pairs(shapes) do
    all[name] = setmetatable({ stage = stage, name = name, rows = shape[1], columns = shape[2], transposed = false,
      absolute = false }, matrix_type)
  end
  all.G.T, all.Gt.T = all.Gt, all.G
  for j = 0, 3 do all.M[j], all.D[j] = all["M" .. j], all["D" .. j] end
  return all
end

local words = { ["true"] = true, ["false"] = false }

---@param stage userdata
---@param settings table those in force, with `parameters` as texts
---@param diagonal userdata? this and the rest are for a smoother
---@param inverse_diagonal userdata?
---@param lambda number?
---@return table level
function levels.new(stage, settings, diagonal, inverse_diagonal, lambda)
  local k = settings.space == "curl" and 1 or 2
  local level = util.merge(matrices(stage, k), { k = k, settings = settings, parameters = {}, diagonal = diagonal,
    inverse_diagonal = inverse_diagonal, lambda = lambda })
  for name, text in pairs(settings.parameters) do
    level.parameters[name] = words[text]
    if words[text] == nil then level.parameters[name] = tonumber(text) or text end
  end
  settings.parameters = nil

  local function method(action)
    return function(self, ...)
      if self ~= level then util.fail "call a level's methods with a colon, as in level:vector()" end
      return action(...)
    end
  end
  level.vector = method(function(degree) return stage:vector(degree or k) end)
  level.estimate = method(function(name) return stage:estimate(tostring(name)) end)
  level.gaussian = method(function(stream, degree) return stage:random(degree or k, stream, true) end)
  level.signs = method(function(stream, degree) return stage:random(degree or k, stream, false) end)
  return setmetatable(level, { __index = function(_, name) no_such("the level", name, util.keys(level)) end })
end

return levels
