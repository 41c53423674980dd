-- The extended FOSLL* method on the unit square, with convection or reaction.
local claims = require "divcurl.methods.claims"
local dc = require "divcurl"
local fosll = require "divcurl.methods.fosll_tables"

return dc.table(fosll.describe("1", {
  title = "FOSLL*, extended: errors and V-cycle factors",
  quantities = { fosll.rho, fosll.eps_p0, fosll.eps_u },

  compute = function(case, size)
    return fosll.row({ domain = "square", method = "extended", cycle = "V", solution = fosll.smooth }, case, size)
  end,

  deviations = {
    { case = "b=2 3", size = { "1/8", "1/16" }, quantity = "eps_p0", reason = "The paper exchanges these two." },
  },
  claims = { claims.order("u converges at first order", { quantity = "eps_u" }, 32, 0.95, 1.05) },
}))
