-- The built-in smoothers whose work is counted, at the degree that makes one smoothing cost about four products.
local claims = require "divcurl.tables.claims"
local dc = require "divcurl"
local studies = require "divcurl.studies"

-- A symmetric Gauss–Seidel sweep costs two products, and Hiptmair's smoother of degree 1 about four.
local degrees = { ["gauss-seidel"] = 2, hiptmair = 1 }

return dc.table {
  title = "The smoothers at equal work",
  cases = { "smoother = chebyshev | chebyshev4 | jacobi | l1-jacobi | gauss-seidel | hiptmair; "
    .. "problem = box | c 1e-2 | c 1e2 | twisted; space = curl | div" },
  sizes = { 20 },
  quantities = { "iterations", studies.applications },

  solve = function(case, size)
    return studies.recipe(case, size, { smoother = case.smoother, degree = degrees[case.smoother] or 4 })
  end,

  claims = {
    studies.cheaper_claim("Chebyshev needs fewer products than Jacobi",
      { case = "smoother=chebyshev", quantity = "applications" }, "chebyshev", "jacobi"),
    claims.on_one_rank(studies.cheaper_claim("on the twisted mesh Gauss–Seidel needs fewer iterations than Chebyshev",
      { case = "smoother=gauss-seidel;problem=twisted", quantity = "iterations" }, "gauss-seidel", "chebyshev")),
  },
}
