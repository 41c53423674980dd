-- The true and the estimated diagonal, with face elements on the twisted mesh.
local dc = require "divcurl"
local paper = require "divcurl.paper"

return dc.table {
  title = "CG iterations for face elements on the twisted mesh",
  published = paper.printed "5.10",
  cases = { "diagonal = baseline | estimate" },
  sizes = { "20x20x8", "40x40x16", "80x80x32" },
  quantities = { "iterations" },

  solve = function(case, size)
    return paper.iterations { mesh = "twisted:" .. size, space = "div", diagonal = case.diagonal }
  end,

  tolerances = paper.iteration_tolerances,
  claims = { paper.estimate_tracks_baseline() },
}
