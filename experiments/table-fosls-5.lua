-- Multipliers of the same degree as u and p, which are stable on a coarser mesh of size H.
local dc = require "divcurl"
local fosls = require "divcurl.methods.fosls_tables"

return dc.table(fosls.describe("5", {
  title = "Constrained FOSLS with multipliers on a coarse mesh",
  quantities = fosls.quantities { "m_L", "m_L_c", "F", "F_c", "u_err", "p_err", "iterations" },

  compute = function(case, size)
    return fosls.row(case, size, { method = 1, multiplier = "P" .. case.k2, coarse = fosls.mesh(case.H) })
  end,

  deviations = {
    { quantity = { "F_c", "u_err", "p_err", "iterations" },
      reason = "The paper's interpolation from the coarse mesh is not known. Ours is exact on nested meshes. The "
        .. "other diagonal, bilinear elements and discontinuous multipliers do not give the printed figures either." },
  },
  claims = {
    { "the constraint raises the functional by less than 6%", function(results)
      for _, cell in ipairs(results:select { quantity = "F_c" }) do
        if cell.value == "*" or cell.value > 1.06 * cell.record.F then return false end
      end
      return true
    end },
  },
}))
