-- Ms sweeps over 3 × 3 subdomains of width 1/2, then one correction on a mesh of size H.
local cases = require "divcurl.tables.cases"
local dc = require "divcurl"
local fosls = require "divcurl.methods.fosls_tables"

return dc.table(fosls.describe("6", {
  title = "FOSLS with the overlapping Schwarz correction",
  quantities = fosls.quantities { "m_L", "F", "u_err", "p_err" },

  compute = function(case, size)
    if case.FOSLS then return fosls.solve(case, size, { method = "none" }) end
    local ratio = tonumber(case.H:match "%d+")
    return fosls.solve(case, size, { method = "schwarz", subdomains = 3, overlap = 0.5, sweeps = case.Ms,
      coarse = ratio and fosls.mesh(cases.resolution(size) // ratio) })
  end,

  tolerances = { { case = "H=2h", quantity = "m_L", below = 1e-7 }, { case = "Ms=100", quantity = "m_L",
    digits = true, absolute = 1e-11 } },
  deviations = {
    { case = "H=2h|4h", reason = "The paper's interpolation from the coarse mesh is not known. Ours is exact on nested "
      .. "meshes, and so leaves no total loss. The other diagonal and bilinear elements come no nearer." },
    { case = "k1=1;Ms=100", size = "1/32", quantity = "u_err",
      reason = "Probably a misprint: the other three figures of this run agree." },
    { case = "k1=2;Ms=1;H=none", size = "1/8", quantity = "u_err", reason = "Ours is 8.35e-3, just below where it "
      .. "would round up." },
  },
}))
