--- Claims and quantities for the tables of the other papers.
local cases = require "divcurl.tables.cases"
local util = require "divcurl.util"

local claims = {}

local function within(text, cells_of, field, low, high)
  return { text, function(results)
    local least, most = math.huge, -math.huge
    for _, cell in ipairs(cells_of(results)) do
      if type(cell[field]) ~= "number" then return false end
      least, most = math.min(least, cell[field]), math.max(most, cell[field])
    end
    if least > most then return nil end
    if high < 1e-3 then return most <= high end -- the figures are round-off
    least, most = ("%.2f"):format(least), ("%.2f"):format(most)
    return low <= tonumber(least) and tonumber(most) <= high, least == most and least or least .. " to " .. most
  end }
end

--- Every order of convergence that ends at a selected cell, with 1/h of `from` or more, is in [low, high].
---@param text string
---@param selector Selector
---@param from integer more than the table's first size
---@param low number
---@param high number
---@return table claim
function claims.order(text, selector, from, low, high)
  return within(text, function(results)
    return util.filter(results:select(selector), function(cell) return cell.n >= from end)
  end, "order", low, high)
end

--- Every selected value is at most `high`.
---@param text string
---@param selector Selector
---@param high number
---@return table claim
function claims.below(text, selector, high)
  return within(text, function(results) return results:select(selector) end, "value", 0, high)
end

--- An error, as a quantity with its orders of convergence.
---@param name string
---@param label string
---@return table quantity
function claims.error(name, label)
  return { name, label = label, order = true, format = "%.3e", drift = { relative = 1e-5 } }
end

--- The cells of a unit cube's run, weighted for its memory, as dc.table's `cells` wants them.
---@param _ table the case
---@param size string
---@return number
function claims.cube_cells(_, size)
  return 10 * cases.resolution(size) ^ 3
end

return claims
