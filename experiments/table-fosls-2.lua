-- Method 2: the balance of mass, tested by itself. Its Schur complement is badly conditioned.
local dc = require "divcurl"
local fosls = require "divcurl.methods.fosls_tables"

return dc.table(fosls.describe("2", {
  title = "Constrained FOSLS, Method 2: the least-squares constraint",

  compute = function(case, size)
    return fosls.row(case, size, { method = 2 })
  end,
}))
