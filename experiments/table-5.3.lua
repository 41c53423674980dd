-- The field (5.3) on the cube [-1, 1]³, with face elements.
local dc = require "divcurl"
local paper = require "divcurl.paper"

return dc.table {
  title = "Errors of face elements on the box",
  published = paper.printed "5.3",
  sizes = { 10, 20, 40, 80 },
  quantities = { "error_l2", paper.error_divergence },

  solve = function(_, size)
    return paper.errors { mesh = "box:" .. size, space = "div" }
  end,

  tolerances = { { relative = 5e-4 } },
  deviations = {
    { size = 10, reason = "The finer meshes match, and this printed column is out of line with their orders of "
      .. "convergence. Its cause is unknown." },
  },
  claims = {
    paper.order_claim("first order in L2", "error_l2", 0.95, 1.2),
    paper.order_claim("first order in the divergence", "error_derivative", 0.95, 1.2),
  },
}
