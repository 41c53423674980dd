--- What the studies of the div-curl solvers share.
local paper = require "divcurl.paper"
local util = require "divcurl.util"

local studies = {}

--- Counted work follows the iterations, which may move by one or two with the processor.
studies.applications = { "applications", label = "products with A", tex = "products with $A$", format = "%.0f",
  drift = { relative = 0.06, absolute = 12 } }

--- One of the paper's three problems, with the settings of its iteration tables.
---@param case { problem: string, space: string } the problem is "box", "twisted", or a contrast such as "c 1e2"
---@param size integer
---@param settings table?
---@return table recipe
function studies.recipe(case, size, settings)
  local contrast = tonumber(case.problem:match "^c (.*)" or "")
  local mesh = contrast and "inclusion:%d" or case.problem == "twisted" and "twisted:%dx%dx%d" or "box:%d"
  return paper.iterations(util.merge({ mesh = mesh:format(size, size, size * 2 // 5), contrast = contrast,
    space = case.space }, settings))
end

--- A cell's value, with a run that did not converge as infinity.
---@param cell table
---@return number
function studies.cost(cell)
  return cell.value == "*" and math.huge or cell.value
end

--- The claim that each selected cell costs less than the one whose label has `other` for `own`.
---@param text string
---@param selector table
---@param own string
---@param other string
---@return table claim
function studies.cheaper_claim(text, selector, own, other)
  return { text, function(results)
    local worst
    for _, cell in ipairs(results:select(selector)) do
      local rival = results:cell((cell.label:gsub(own:gsub("%p", "%%%0"), other)), cell.size, selector.quantity)
      worst = math.max(worst or 0, cell.value == "*" and math.huge or cell.value / studies.cost(rival))
    end
    return worst and worst < 1, worst and ("the largest ratio is %.2f"):format(worst)
  end }
end

return studies
