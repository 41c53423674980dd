-- The systems of Tables 5.6 (curl) and 5.9 (div), by the paper's solver and by the robust one.
local dc = require "divcurl"
local paper = require "divcurl.paper"
local studies = require "divcurl.studies"

return dc.table {
  title = "Both solvers with a material contrast c",
  note = "The robust solver's iterations are those of all its inner solves, each cheaper than one of the paper's.",
  cases = { "solver = paper | robust; c = 1e-2 | 1e-1 | 1e0 | 1e1 | 1e2; space = curl | div" },
  sizes = { 10, 20, 40 },
  quantities = { "iterations", studies.applications },

  solve = function(case, size)
    return paper.iterations { mesh = "inclusion:" .. size, space = case.space, contrast = case.c, solver = case.solver }
  end,

  claims = {
    studies.cheaper_claim("at the extreme contrasts the robust solver needs fewer products",
      { case = "c=1e-2|1e2;solver=robust", size = { 20, 40 }, quantity = "applications" }, "robust", "paper"),
  },
}
