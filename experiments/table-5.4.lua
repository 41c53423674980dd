-- The field (5.3) on the twisted mesh, whose cells are not affine, with face elements.
local dc = require "divcurl"
local figures = require "divcurl.figures"
local paper = require "divcurl.paper"

return dc.table {
  title = "Errors of face elements on the twisted mesh",
  published = paper.printed "5.4",
  sizes = { "10x10x4", "20x20x8", "40x40x16" },
  quantities = { "error_l2", paper.error_divergence },

  solve = function(_, size)
    return paper.errors { mesh = "twisted:" .. size, space = "div" }
  end,

  tolerances = { { relative = 1e-4 } },
  deviations = {
    { quantity = "error_l2", reason = "This row depends on how the mass matrix is lumped, which the paper does not "
      .. "say. The loss of convergence is reproduced." },
  },
  claims = {
    paper.order_claim("convergence in L2 is lost", "error_l2", -0.4, 0.4),
    paper.order_claim("the divergence converges at a reduced order", "error_derivative", 0.4, 0.7),
  },
  figures = {
    figures.slice { name = "figure-5.3", caption = "Figure 5.3: the x-component at z = 0, with face elements.",
      component = 1 },
  },
}
