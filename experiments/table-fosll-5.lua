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

local function unexplained(deviation)
  deviation.reason = "The cause is not known."
  return deviation
end

return dc.table(fosll.describe("5", {
  title = "FOSLL*, two stages, at a re-entrant corner: errors and W-cycle factors",

  compute = function(case, size)
    return fosll.row({ domain = "lshape", method = "two-stage", cycle = "W", solution = singular }, case, size)
  end,

  deviations = {
    unexplained { quantity = "eps_p0", size = "1/4", ratio = { 0.94, 0.97 } },
    unexplained { quantity = "eps_p0", size = { "1/8", "1/16" }, ratio = { 1.02, 1.1 } },
    unexplained { quantity = "eps_p0", size = { "1/32", "1/64", "1/128" }, case = "b=0 0", ratio = { 1.15, 1.32 } },
    unexplained { quantity = "eps_p0", size = { "1/32", "1/64", "1/128" }, case = "b=6 9", ratio = { 1.07, 1.2 } },
    unexplained { quantity = "eps_p1", case = "b=0 0", size = { "1/16", "1/32", "1/64", "1/128" },
      ratio = { 0.975, 0.995 } },
    unexplained { quantity = "eps_p1", case = "b=6 9", ratio = { 0.975, 0.995 } },
    { quantity = "eps_u", case = "b=0 0", ratio = { 0.95, 0.99 },
      reason = "For b = 0 the method gives uʰ = ∇pʰ, yet the paper prints different errors for the two." },
    unexplained { quantity = "eps_u", case = "b=6 9", size = { "1/4", "1/8" }, ratio = { 0.96, 0.99 } },
  },
  claims = { -- The smooth part of the error still outweighs the singular one, whose order is 2/3 in ∇p.
    claims.order("p converges at an order near 5/3", { quantity = "eps_p0" }, 32, 1.55, 1.85),
    claims.order("∇p and u converge at an order just below 1", { quantity = { "eps_p1", "eps_u" } }, 32, 0.92, 0.98),
  },
}))
