-- The extended FOSLL* method on the unit square, with convection or reaction.
local claims = require "divcurl.methods.claims"
local dc = require "divcurl"
local fosll = require "divcurl.methods.fosll_tables"

local exchanged = "Ours at h = 1/8 is the figure printed at 1/16, and the reverse. We infer that they were exchanged."
local levels = "Our factor grows over the first levels, where the paper's stays. The cause is not known."
local fine = { "1/16", "1/32", "1/64", "1/128" }

return dc.table(fosll.describe("1", {
  title = "FOSLL*, extended: errors and V-cycle factors",
  quantities = { fosll.rho, fosll.eps_p0, fosll.eps_u },

  compute = function(case, size)
    return fosll.row({ domain = "square", method = "extended", cycle = "V", solution = fosll.smooth }, case, size)
  end,

  deviations = {
    { case = "b=2 3", size = "1/8", quantity = "eps_p0", between = { 1.115e-2, 1.125e-2 }, reason = exchanged },
    { case = "b=2 3", size = "1/16", quantity = "eps_p0", between = { 5.325e-3, 5.335e-3 }, reason = exchanged },
    fosll.factor_deviation { case = "b=0 0;c=0|-1", size = fine, between = { 0.155, 0.23 }, reason = levels },
    fosll.factor_deviation { case = "b=2 3", size = fine, between = { 0.31, 0.39 }, reason = levels },
    fosll.factor_deviation { case = "b=6 9", size = "1/4", between = { 0.5, 0.54 }, reason = fosll.reasons.coarsest },
    fosll.factor_deviation { case = "c=-10", size = "1/4", between = { 0.3, 0.34 }, reason = fosll.reasons.coarsest },
    fosll.factor_deviation { case = "c=-10", size = { "1/8", "1/16" }, between = { 0.42, 0.48 }, marginal = true,
      reason = fosll.reasons.lower },
  },
  claims = {
    claims.order("u converges at first order", { quantity = "eps_u" }, 32, 0.98, 1.03),
  },
}))
