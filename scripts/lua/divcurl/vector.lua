--- The methods and operators of a plug-in's vectors. docs/plug-ins.md is the reference.
local util = require "divcurl.util"

local vectors = {}

--- Adds the methods and operators that follow from those in C.
---@param vector_type table
function vectors.complete(vector_type)
  local Vector = vector_type.__index
  if getmetatable(Vector) then return end
  function Vector.copy(y, x) return y:axpby(1, x, 0) end
  function Vector.scale(y, a) return y:axpby(a, y, 0) end
  function Vector.add(y, a, x) return y:axpby(x and a or 1, x or a, 1) end
  function Vector.norm(x) return math.sqrt(x:dot(x)) end
  function Vector.sum(x) return x:dot(x:clone():fill(1)) end
  setmetatable(Vector, { __index = function(_, name) util.no_such("a vector", name, util.keys(Vector)) end })

  --- The two operands as vectors; a number stands for that constant.
  local function operands(x, y)
    if type(x) == "number" then return y:clone():fill(x), y end
    return Vector.clone(x), type(y) == "number" and x:clone():fill(y) or y
  end
  local function operator(action)
    return function(x, y) return action(operands(x, y)) end
  end
  local product = operator(function(z, y) return z:multiply(z, y) end)
  function vector_type.__mul(x, y)
    if type(x) == "number" then return y:clone():scale(x) end
    if type(y) == "table" then util.fail "a vector cannot multiply a matrix; M:scale(v) scales its rows" end
    return type(y) == "number" and x:clone():scale(y) or product(x, y)
  end
  vector_type.__add = operator(function(z, y) return z:axpby(1, y, 1) end)
  vector_type.__sub = operator(function(z, y) return z:axpby(-1, y, 1) end)
  vector_type.__div = operator(function(z, y) return z:divide(z, y) end)
  function vector_type.__unm(x) return x:clone():scale(-1) end
  function vector_type.__pow(x, p) return Vector.clone(x):pow(p) end
end

return vectors
