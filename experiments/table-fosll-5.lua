-- The two-stage FOSLL* method on an L-shaped domain, for a solution that is singular at the corner.
local claims = require "divcurl.methods.claims"
local dc = require "divcurl"
local fosll = require "divcurl.methods.fosll_tables"

--- The cut-off δ(r), which falls from 1 at r = 1/8 to 0 at r = 3/8, and its two derivatives.
local function cutoff(r)
  local t = math.min(math.max(4 * r - 0.5, 0), 1)
  return 1 - t ^ 3 * (10 - 15 * t + 6 * t ^ 2), -120 * t ^ 2 * (1 - t) ^ 2, -960 * t * (1 - t) * (1 - 2 * t)
end

--- δ(r) times the harmonic function r^(2/3) sin(2θ/3).
local singular = { p = function(x, y)
  x, y = x - 0.5, y - 0.5
  local r, theta = math.sqrt(x ^ 2 + y ^ 2), math.atan(y, x) % (2 * math.pi)
  local delta, slope, curvature = cutoff(r)
  local harmonic, strength = r ^ (2 / 3) * math.sin(2 * theta / 3), 2 / 3 * r ^ (-1 / 3)
  return delta * harmonic,
    slope * x / r * harmonic - delta * strength * math.sin(theta / 3),
    slope * y / r * harmonic + delta * strength * math.cos(theta / 3),
    (curvature + 7 / 3 * slope / r) * harmonic
end }

return dc.table(fosll.describe("5", {
  title = "FOSLL*, two stages, at a re-entrant corner: errors and W-cycle factors",

  compute = function(case, size)
    return fosll.row({ domain = "lshape", method = "two-stage", cycle = "W", solution = singular }, case, size)
  end,

  deviations = {
    { reason = "The cause is not known. For b = 0 the method gives uʰ = ∇pʰ, yet the paper prints different errors "
      .. "for the two. Loads with 2 or 8 Gauss points an axis, and a free r at the corner, come no nearer." },
  },
  claims = {
    claims.order("p converges at an order near 5/3", { quantity = "eps_p0" }, 32, 1.4, 2),
    claims.order("∇p and u converge at an order between 2/3 and 1", { quantity = { "eps_p1", "eps_u" } }, 32, 0.66, 1),
  },
}))
