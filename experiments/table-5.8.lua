-- Five diagonals for Chebyshev's smoother, with face elements on the cube [-1, 1]³.
local dc = require "divcurl"
local paper = require "divcurl.paper"

return dc.table {
  title = "CG iterations for face elements on the box",
  published = paper.printed "5.8",
  cases = { "diagonal = baseline | estimate | stiffness-only | random:10 | random:15" },
  sizes = { 10, 20, 40, 80 },
  quantities = { "iterations" },

  solve = function(case, size)
    return paper.iterations { mesh = "box:" .. size, space = "div", diagonal = case.diagonal }
  end,
  seeds = paper.seeds,

  tolerances = paper.iteration_tolerances,
  claims = paper.box_claims,
}
