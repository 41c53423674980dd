-- The box in a box, with face elements: Θ1 = c inside [-0.5, 0.5]³.
local dc = require "divcurl"
local paper = require "divcurl.paper"

return dc.table {
  title = "CG iterations for face elements with a material contrast c",
  published = paper.printed "5.9",
  note = "Inside, Θ₁ = c.",
  cases = { "diagonal = baseline | estimate | random:10 | random:15; c = 1e-2 | 1e-1 | 1e0 | 1e1 | 1e2" },
  sizes = { 10, 20, 40 },
  quantities = { "iterations" },

  solve = function(case, size)
    local mesh = paper.box_in_a_box(size, case.c)
    return paper.iterations { mesh = mesh, space = "div", contrast = case.c, diagonal = case.diagonal }
  end,

  tolerances = paper.iteration_tolerances,
  claims = { paper.estimate_tracks_baseline("c=1e-1|1e0|1e1|1e2") }, -- the paper excepts the smallest c
}
