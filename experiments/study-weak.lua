-- Table 5.4 again, with the paper's right-hand side and with that of the discrete functional itself.
local dc = require "divcurl"
local paper = require "divcurl.paper"

local function first_order(results)
  local least
  for _, quantity in ipairs { "error_l2", "error_derivative" } do
    local cells = results:select { case = "rhs=weak", quantity = quantity }
    if #cells < 2 then return nil end
    least = math.min(least or math.huge, cells[#cells].order or 0)
  end
  return least > 0.9, ("the lower order is %.2f"):format(least)
end

return dc.table {
  title = "Face elements on the twisted mesh, with both right-hand sides",
  cases = { "rhs = parts | weak" },
  sizes = { "10x10x4", "20x20x8", "40x40x16" },
  quantities = { "error_l2", paper.error_divergence },

  solve = function(case, size)
    return paper.errors { mesh = "twisted:" .. size, space = "div", rhs = case.rhs }
  end,

  claims = { { "the weak right-hand side restores first order", first_order } },
}
