-- Does a smoother on vertex patches remove the dependence on contrast and distortion?
local dc = require "divcurl"
local studies = require "divcurl.studies"

local methods = {
  point = {},
  patch = { smoother = "patch", degree = 1 },
  ["robust point"] = { solver = "robust" },
  ["robust patch"] = { solver = "robust", smooth = "everywhere", smoother = "patch", degree = 1 },
}

--- The claim that the largest ratio of a method's iterations on some problems to those on the box lies in a range.
local function dependence(text, method, problems, least, most)
  return { text, function(results)
    local worst
    for _, cell in ipairs(results:select { case = ("method=%s;problem=%s"):format(method, problems) }) do
      local box = results:cell((cell.label:gsub("problem=[^;]*", "problem=box")), cell.size, "iterations")
      worst = math.max(worst or 0, studies.cost(cell) / studies.cost(box))
    end
    return worst and worst >= least and worst <= most, worst and ("up to %.1f times the box's count"):format(worst)
  end }
end

return dc.table {
  title = "Point and patch smoothers with contrast and distortion",
  note = "The robust solver's iterations are those of all its inner solves.",
  cases = { "method = point | patch | robust point | robust patch; problem = box | c 1e-2 | c 1e2 | twisted; "
    .. "space = curl | div" },
  sizes = { 10, 20, 40 },
  quantities = { "iterations" },
  solve = function(case, size) return studies.recipe(case, size, methods[case.method]) end,
  claims = {
    dependence("with patches, contrast still doubles the count", "patch", "c 1e-2|c 1e2", 2, math.huge),
    dependence("with point smoothing, distortion does so", "point", "twisted", 1.5, math.huge),
    dependence("with patches it does not", "patch", "twisted", 0, 2),
  },
}
