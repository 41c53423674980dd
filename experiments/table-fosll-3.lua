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

  claims = { claims.below("the factors stay away from 1 as the mesh is refined", {}, 0.8) },
}))
