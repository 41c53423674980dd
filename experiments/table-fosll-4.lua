-- The two-stage FOSLL* method where A jumps from 1 to sigma at x = 1/2.
local claims = require "divcurl.methods.claims"
local dc = require "divcurl"
local fosll = require "divcurl.methods.fosll_tables"

--- (7.2): a parabola on each side, times sin πy.
local function solution(sigma)
  return {
    a = function(x) return x <= 0.5 and 1 or sigma end,
    p = function(x, y)
      local square, linear, constant = -6, 7, -1
      if x <= 0.5 then square, linear, constant = 2 * sigma - 4, 4 - sigma, 0 end
      local parabola, sine = (square * x + linear) * x + constant, math.sin(math.pi * y)
      return parabola * sine, (2 * square * x + linear) * sine, math.pi * parabola * math.cos(math.pi * y),
        (2 * square - math.pi ^ 2 * parabola) * sine
    end,
  }
end

return dc.table(fosll.describe("4", {
  title = "FOSLL*, two stages, with a jump in the coefficient: errors and W-cycle factors",

  compute = function(case, size)
    return fosll.row({ domain = "square", method = "two-stage", cycle = "W", solution = solution(case.sigma) },
      case, size)
  end,

  deviations = {
    { case = "sigma=10|100;b=6 9", reason = "The cause is not known; it needs both the jump and convection. Weighting "
      .. "the second stage by √A or by A does not remove it." },
    { case = "sigma=1;b=0 0", size = "1/16", quantity = "eps_p0", reason = "The printed exponent is one too low." },
    { case = "sigma=1;b=6 9", size = "1/4", quantity = "eps_u", reason = "The printed exponent is one too low." },
    { case = "sigma=1;b=6 9", size = "1/64", quantity = "eps_u", reason = "The printed exponent is one too high." },
  },
  claims = {
    claims.order("p converges at second order", { quantity = "eps_p0" }, 32, 1.9, 2.05),
    claims.order("∇p and u converge at first order", { quantity = { "eps_p1", "eps_u" } }, 32, 0.95, 1.1),
  },
}))
