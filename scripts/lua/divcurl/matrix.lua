--- A plug-in's matrices. Each is a table around a handle, whose methods do the work in C. Handles, and
--- the entries of A, of a transpose and of absolute values, are made only when they are needed.
--- docs/algebra.md is the reference.
local util = require "divcurl.util"

local matrices = {}

---@class Matrix
---@field name string for messages
---@field equations integer|false of a node, among its columns, if that is known
---@field T Matrix
---@field private open fun(): userdata gives the handle that products use
---@field private store fun(): userdata gives one with its entries, on the free unknowns alone
local Matrix = {}
local matrix_type = {}

local function once(make)
  local made
  return function()
    made = made or make()
    return made
  end
end

--- Makes a matrix. Without `store`, the handle that `open` gives serves for both.
---@param fields table `name`, `open`, and perhaps `store`, `equations`, `symmetric`, `of_level`,
--- `times` (a quicker product with a matrix) and `find_diagonal`
---@return Matrix
function matrices.new(fields)
  local matrix = util.merge({ equations = false, transposed = false, absolute = false }, fields)
  matrix.open = once(fields.open)
  matrix.store = fields.store and once(fields.store) or matrix.open
  return setmetatable(matrix, matrix_type)
end

--- A matrix for a handle that exists.
---@param handle userdata
---@param equations integer|false|nil
---@return Matrix
function matrices.of(handle, equations)
  return matrices.new { name = "the matrix", open = function() return handle end, equations = equations }
end

---@param value any
---@return boolean
function matrices.is_matrix(value)
  return getmetatable(value) == matrix_type
end

local function checked(matrix)
  if matrices.is_matrix(matrix) then return matrix end
  util.fail("expected a matrix, got %s; a matrix's methods take a colon, as in A:apply(x)", type(matrix))
end

--- The handle with a matrix's entries.
---@param matrix Matrix
---@return userdata
function matrices.stored(matrix)
  return checked(matrix).store()
end

local stored, of = matrices.stored, matrices.of

--- A level's own matrix serves Galerkin products and blocks as it is held, without being assembled.
local function held(matrix)
  return rawget(checked(matrix), "of_level") and matrix.open() or matrix.store()
end

function matrix_type.__index(self, name)
  if name ~= "T" then return Matrix[name] or util.no_such("a matrix", name, util.keys(Matrix)) end
  self.T = rawget(self, "symmetric") and self or matrices.new { name = self.name, open = self.open, T = self,
    store = function() return self.store():transpose() end, transposed = not self.transposed, absolute = self.absolute }
  return self.T
end

--- A zero vector that the matrix can multiply. M.T:vector() is one for the product.
---@return userdata
function Matrix:vector()
  return checked(self).open():vector(not self.transposed)
end

---@param x userdata
---@param y userdata? for the product
---@return userdata y
function Matrix:apply(x, y)
  local handle = checked(self).open()
  return handle:apply(self.transposed, self.absolute, x, y or handle:vector(self.transposed))
end

---@param b userdata
---@param x userdata
---@param r userdata? for b - M x
---@return userdata r
function Matrix:residual(b, x, r)
  r = r or checked(self).open():vector(self.transposed)
  if rawget(checked(self), "of_level") then return self.open():residual(b, x, r) end
  if rawequal(r, b) then return r:add(-1, self:apply(x)) end
  return self:apply(x, r):axpby(1, b, -1)
end

---@return Matrix
function Matrix:abs()
  local is_held = rawget(checked(self), "find_diagonal") -- then it has no entries to apply yet
  local function store() return self.store():abs() end
  return is_held and of(store())
    or matrices.new { name = self.name, open = self.open, store = store, transposed = self.transposed, absolute = true }
end

local function require_square(matrix)
  if not checked(matrix).open():is_square() then util.fail("%s is not square", matrix.name) end
end

---@return userdata
function Matrix:diagonal()
  require_square(self)
  if rawget(self, "find_diagonal") then return self.find_diagonal() end
  local diagonal = self.open():diagonal(self:vector())
  return self.absolute and diagonal:abs() or diagonal
end

---@return integer rows
---@return integer columns
function Matrix:size()
  local rows, columns = checked(self).open():size()
  if self.transposed then return columns, rows end
  return rows, columns
end

---@return integer entries on all ranks
function Matrix:entries() return stored(self):entries() end

---@param i integer one of this rank's rows
---@return integer[] columns
---@return number[] values
function Matrix:row(i) return stored(self):row(i) end

--- For `for i, columns, values in M:rows()`, over this rank's rows.
---@return function
function Matrix:rows()
  local handle = stored(self)
  local i, last = handle:vector(false):range()
  return function()
    if i > last then return nil end
    i = i + 1
    return i - 1, handle:row(i - 1)
  end
end

---@param i integer one of this rank's rows
---@param j integer
---@return number
function Matrix:get(i, j)
  local columns, values = self:row(i)
  return values[util.find(columns, j)] or 0
end

---@param left userdata|number|nil scales the rows
---@param right userdata? scales the columns
---@return Matrix
function Matrix:scale(left, right)
  local handle = stored(self)
  return of(handle:scale(type(left) == "number" and handle:vector(false):fill(left) or left, right), self.equations)
end

---@param change fun(value: number, row: integer, column: integer): number
---@return Matrix
function Matrix:map(change)
  if type(change) ~= "function" then util.fail("expected a function, got %s", type(change)) end
  return of(stored(self):map(function(...)
    local value = change(...)
    if type(value) ~= "number" then util.fail("map's function must return a number, not %s", type(value)) end
    return value
  end), self.equations)
end

---@param threshold number
---@return Matrix
function Matrix:drop(threshold) return of(stored(self):drop(threshold), self.equations) end

---@param strict boolean? whether without the diagonal
---@return Matrix
function Matrix:lower(strict) return of(stored(self):band(math.mininteger, strict and -1 or 0)) end

---@param strict boolean?
---@return Matrix
function Matrix:upper(strict) return of(stored(self):band(strict and 1 or 0, math.maxinteger)) end

---@param P Matrix
---@return Matrix product Pᵀ M P
function Matrix:galerkin(P) return of(held(self):galerkin(stored(P)), P.equations) end

---@param equations integer?
---@return Matrix prolongator
function Matrix:coarsen(equations)
  equations = equations or checked(self).equations or 1
  return of(stored(self):coarsen(equations), equations)
end

local function inverse(handle, symmetric)
  return matrices.new { name = "the inverse", open = function() return handle end, symmetric = symmetric }
end

---@param patches Matrix
---@return Matrix inverse
function Matrix:blocks(patches) return inverse(held(self):blocks(stored(patches)), true) end

---@param b userdata
---@param x userdata
---@return userdata x
function Matrix:forward(b, x) return checked(self).open():sweep(true, b, x) end

---@param b userdata
---@param x userdata
---@return userdata x
function Matrix:backward(b, x) return checked(self).open():sweep(false, b, x) end

---@return Matrix inverse
function Matrix:ilu() return inverse(stored(self):ilu(), true) end

---@return Matrix inverse
function Matrix:substitution() return inverse(stored(self):substitution()) end

---@return Matrix inverse
function Matrix:direct() return inverse(stored(self):direct()) end

---@param equations integer?
---@return Matrix inverse
function Matrix:multigrid(equations)
  return inverse(stored(self):multigrid(equations or self.equations or 1), true)
end

--- The handle that applies just this matrix.
local function plain(matrix)
  return (matrix.transposed or matrix.absolute) and matrix.store() or matrix.open()
end

local function estimate_eigenvalues(self, weights, steps, lanczos)
  require_square(self)
  local start = self:vector():randomise(0, false)
  weights = weights or start:clone():fill(1)
  if matrices.is_matrix(weights) then
    if not lanczos then util.fail "power() takes weights in a vector; lanczos() also takes a matrix" end
    local diagonal = self:diagonal():map(function(entry) return entry > 0 and entry or 1 end)
    start, weights = self * start:divide(start, diagonal:pow(0.5)), plain(weights) -- it may be singular
  elseif lanczos then
    if start:clone():copy(weights):min() < 0 then util.fail "Lanczos needs positive weights; power() takes any" end
    start:multiply(start, weights:clone():map(function(w) return w > 0 and w ^ -0.5 or 0 end)) -- an even share of each
  end
  return plain(self):eigenvalues(weights, start, steps or 10, lanczos)
end

---@param weights userdata|Matrix|nil
---@param steps integer?
---@return number largest
---@return number smallest
function Matrix:lanczos(weights, steps) return estimate_eigenvalues(self, weights, steps, true) end

---@param weights userdata?
---@param steps integer?
---@return number largest
function Matrix:power(weights, steps) return estimate_eigenvalues(self, weights, steps, false) end

function matrix_type.__mul(left, right)
  if type(left) == "number" then return right:scale(left) end
  if type(right) == "number" then return left:scale(right) end
  if type(right) == "userdata" then return left:apply(right) end
  if rawget(checked(left), "times") then return left.times(checked(right)) end
  return of(stored(left):product(stored(right)), right.equations)
end

local function sum(left, right, factor)
  return of(stored(left):sum(stored(right), factor), left.equations or right.equations)
end

function matrix_type.__add(left, right) return sum(left, right, 1) end

function matrix_type.__sub(left, right) return sum(left, right, -1) end

function matrix_type.__unm(matrix) return matrix:scale(-1) end

return matrices
