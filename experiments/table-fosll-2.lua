-- The two-stage FOSLL* method on the unit square, with convection.
local claims = require "divcurl.methods.claims"
local dc = require "divcurl"
local fosll = require "divcurl.methods.fosll_tables"

return dc.table(fosll.describe("2", {
  title = "FOSLL*, two stages: errors and V-cycle factors",

  compute = function(case, size)
    return fosll.row({ domain = "square", method = "two-stage", cycle = "V", solution = fosll.smooth }, case, size)
  end,

  deviations = {
    fosll.factor_deviation { case = "b=6 9", size = "1/4", between = { 0.49, 0.53 }, reason = fosll.reasons.coarsest },
    fosll.factor_deviation { case = "b=2 3", size = "1/8", between = { 0.2, 0.24 }, reason = fosll.reasons.lower },
    fosll.factor_deviation { case = "b=4 6", size = "1/8", between = { 0.48, 0.52 }, marginal = true,
      reason = fosll.reasons.lower },
  },
  claims = {
    claims.order("p converges at second order", { quantity = "eps_p0" }, 32, 1.95, 2.05),
    claims.order("∇p and u converge at first order", { quantity = { "eps_p1", "eps_u" } }, 32, 0.98, 1.08),
  },
}))
