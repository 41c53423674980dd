-- The true and the estimated diagonal, with edge elements on the twisted mesh.
local dc = require "divcurl"
local paper = require "divcurl.paper"

return dc.table {
  title = "CG iterations for edge elements on the twisted mesh",
  published = paper.printed "5.7",
  cases = { "diagonal = baseline | estimate" },
  sizes = { "20x20x8", "40x40x16", "80x80x32" },
  quantities = { "iterations" },

  solve = function(case, size)
    return paper.iterations { mesh = "twisted:" .. size, space = "curl", diagonal = case.diagonal }
  end,

  tolerances = paper.iteration_tolerances,
  claims = { paper.estimate_tracks_baseline() },
}
