-- Method 3: the constraint of Method 1, multiplied by its own transpose.
local dc = require "divcurl"
local fosls = require "divcurl.methods.fosls_tables"

local early = "The residual here is the loss times a small matrix, so CG meets its tolerance early. A tolerance of "
  .. "1e-9 or 1e-10 lowers the losses, but takes more iterations than are printed."

return dc.table(fosls.describe("3", {
  title = "Constrained FOSLS, Method 3: the squared Galerkin constraint",
  note = "The multipliers have degree k2 − 1: the paper's labels are one too high.",

  compute = function(case, size)
    return fosls.row(case, size, { method = 3, multiplier = "P" .. case.k2 - 1 })
  end,

  tolerances = { { case = "k2=2", quantity = "mhat_L_c", digits = true } }, -- only the total is conserved
  deviations = {
    { quantity = { "m_L_c", "mhat_L_c" }, reason = early },
    { case = "k2=2", size = "1/32", quantity = { "p_err", "iterations" }, reason = early },
  },
}))
