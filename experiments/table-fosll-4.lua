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

local unexplained = "The cause is not known. Only runs with both a jump and convection differ."
local exponent = "The digits agree, and the neighbouring sizes fit ours. We infer that the printed exponent is off "
  .. "by one."

return dc.table(fosll.describe("4", {
  title = "FOSLL*, two stages, with a jump in the coefficient: errors and W-cycle factors",

  compute = function(case, size)
    return fosll.row({ domain = "square", method = "two-stage", cycle = "W", solution = solution(case.sigma) },
      case, size)
  end,

  deviations = {
    { case = "sigma=10;b=6 9", quantity = "eps_p0", ratio = { 1.09, 1.16 }, reason = unexplained },
    { case = "sigma=10;b=6 9", quantity = "eps_p1", size = { "1/4", "1/8" }, ratio = { 1.01, 1.02 },
      reason = unexplained },
    { case = "sigma=10;b=6 9", quantity = "eps_u", size = "1/4", ratio = { 0.99, 0.995 }, reason = unexplained },
    { case = "sigma=100;b=6 9", quantity = "eps_p0", size = { "1/4", "1/16", "1/32", "1/64", "1/128" },
      ratio = { 0.985, 1.015 }, reason = unexplained },
    { case = "sigma=1;b=0 0", quantity = "eps_p0", size = "1/16", ratio = { 9.95, 10.05 }, reason = exponent },
    { case = "sigma=1;b=6 9", quantity = "eps_u", size = "1/4", ratio = { 9.95, 10.05 }, reason = exponent },
    { case = "sigma=1;b=6 9", quantity = "eps_u", size = "1/64", ratio = { 0.0995, 0.1005 }, reason = exponent },
    fosll.factor_deviation { case = "sigma=1;b=6 9", size = "1/4", between = { 0.47, 0.51 },
      reason = fosll.reasons.coarsest },
    fosll.factor_deviation { case = "sigma=1;b=6 9", size = { "1/8", "1/16" }, ratio = { 0.85, 0.92 },
      reason = fosll.reasons.lower },
    fosll.factor_deviation { case = "sigma=10;b=0 0", size = { "1/8", "1/16" }, between = { 0.05, 0.079 },
      reason = fosll.reasons.jump },
    fosll.factor_deviation { case = "sigma=100;b=0 0", between = { 0.03, 0.07 }, reason = fosll.reasons.jump },
    fosll.factor_deviation { case = "sigma=10;b=6 9", size = { "1/8", "1/16", "1/32", "1/64" },
      ratio = { 0.62, 0.89 }, marginal = true, reason = fosll.reasons.jump },
    fosll.factor_deviation { case = "sigma=100;b=6 9", size = { "1/8", "1/16", "1/32" }, ratio = { 0.6, 0.83 },
      reason = fosll.reasons.jump },
    fosll.factor_deviation { case = "sigma=100;b=6 9", size = { "1/64", "1/128" }, between = { 0.04, 0.11 },
      reason = fosll.reasons.jump },
  },
  claims = {
    claims.order("p converges at second order", { quantity = "eps_p0" }, 32, 1.95, 2.05),
    claims.order("∇p and u converge at first order", { quantity = { "eps_p1", "eps_u" } }, 32, 0.98, 1.08),
  },
}))
