-- W-cycles for both FOSLL* methods, at the strongest convection of Tables 1 and 2.
local claims = require "divcurl.methods.claims"
local dc = require "divcurl"
local fosll = require "divcurl.methods.fosll_tables"

return dc.table(fosll.describe("3", {
  title = "FOSLL*: W-cycle factors",
  quantities = { fosll.factor("rho_e", "ρ, extended"), fosll.factor("rho_s", "ρ, two stages") },

  compute = function(case, size)
    local function factor(method)
      return fosll.row({ domain = "square", method = method, cycle = "W", solution = fosll.smooth }, case, size).rho
    end
    return { rho_e = factor "extended", rho_s = factor "two-stage" }
  end,

  deviations = {
    fosll.factor_deviation { size = "1/4", between = { 0.47, 0.52 }, reason = fosll.reasons.coarsest },
    fosll.factor_deviation { size = { "1/8", "1/16" }, ratio = { 0.85, 0.92 }, reason = fosll.reasons.lower },
  },
  claims = {
    claims.on_one_rank(claims.between("on coarse meshes the convection slows the cycle",
      { size = { "1/4", "1/8", "1/16" } }, 0.27, 0.6)),
    claims.on_one_rank(claims.between("on fine meshes the W-cycle recovers",
      { size = { "1/64", "1/128" } }, 0.03, 0.27)),
  },
}))
