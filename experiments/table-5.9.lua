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
    return paper.count(case, { mesh = mesh, space = "div", contrast = case.c })
  end,
  seeds = paper.seeds,
  chaotic = paper.chaotic,

  tolerances = paper.count_tolerances,
  deviations = {
    { case = "diagonal=baseline|estimate;c=1e1", size = 40, ratio = { 1.3, 1.55 }, reason = paper.reasons.low_print,
      marginal = not paper.WITH_ML }, -- hypre's count is at the edge of the tolerance
    { case = "diagonal=baseline|estimate;c=1e2", ratio = { 1.3, 1.75 }, reason = paper.reasons.low_print },
    { case = "diagonal=estimate;c=1e-2", size = 40, between = { 190, math.huge }, marginal = true,
      reason = "It needs a few more than the 200 iterations allowed." },
    paper.rough_deviation("random:10;c=1e0", 10, { 60, 95 }, "low_print"),
    paper.rough_deviation("random:10;c=1e1", 10, { 60, 100 }, "low_print"),
    paper.rough_deviation("random:10;c=1e2", 10, { 170, math.huge }, "low_print"),
    paper.rough_deviation("random:15;c=1e2", 10, { 55, 70 }, "low_print"),
    paper.rough_deviation("random:15;c=1e2", 20, { 80, 110 }, "low_print"),
    paper.rough_deviation("random:15;c=1e-1", 20, { 170, math.huge }, "good_draw"),
    paper.rough_deviation("random:15;c=1e0|1e1", 40, { 40, 70 }, "one_draw"),
    paper.rough_deviation("random:15;c=1e2", 40, { 130, 190 }, "one_draw"),
    paper.on_several_ranks { case = "diagonal=baseline|estimate;c=1e1", ratio = { 1.15, 1.7 }, marginal = true },
    paper.on_several_ranks { case = "diagonal=baseline|estimate;c=1e2", ratio = { 1.3, 2 },
      reason = paper.reasons.low_print },
  },
  claims = { paper.estimate_tracks_baseline("c=1e-1|1e0|1e1|1e2") }, -- the paper excepts the smallest c
}
