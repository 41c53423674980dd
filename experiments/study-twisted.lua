-- The systems of Tables 5.7 (curl) and 5.10 (div), by the paper's solver and by the robust one.
local dc = require "divcurl"
local paper = require "divcurl.paper"
local studies = require "divcurl.studies"

return dc.table {
  title = "Both solvers on the twisted mesh",
  cases = { "solver = paper | robust; space = curl | div" },
  sizes = { "20x20x8", "40x40x16", "80x80x32" },
  quantities = { "iterations", studies.applications },

  solve = function(case, size)
    return paper.iterations { mesh = "twisted:" .. size, space = case.space, solver = case.solver }
  end,

  claims = {
    studies.cheaper_claim("for edge elements the robust solver needs fewer products",
      { case = "solver=robust;space=curl", quantity = "applications" }, "robust", "paper"),
  },
}
