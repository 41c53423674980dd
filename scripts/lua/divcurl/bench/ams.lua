--- The settings of hypre's AMS and BoomerAMG that the benchmark tries, in hypre's numbers.
---
--- They are the quickest of a search over cycle types, smoothers, sweeps, coarsenings, interpolations, thresholds and
--- orders of the unknowns. What counts most is a cycle with a scalar multigrid for each component (11 to 14), which
--- takes about half the time of the default.
local util = require "divcurl.util"

local HMIS, PMIS = 10, 8
local EXTENDED_BY_PRODUCTS = 18
local L1_SYMMETRIC, L1_FORWARD_THEN_BACKWARD = 8, 13
local EDGE_L1_SYMMETRIC = 2
local COMPONENTS_IN_TURN, COMPONENTS_AT_ONCE = 13, 14

local aggressive = { coarsening = HMIS, aggressive_levels = 1, relaxation = L1_SYMMETRIC,
  interpolation = EXTENDED_BY_PRODUCTS, widest_interpolation = 4, threshold = 0.5 }
local gentle = util.merge(aggressive, { coarsening = PMIS, aggressive_levels = 0, threshold = 0.25 })

local function settings(name, cycle, auxiliary, breadth_first)
  return { name = name, cycle = cycle, auxiliary = auxiliary, breadth_first = breadth_first,
    smoother = EDGE_L1_SYMMETRIC, sweeps = 1,
    nodal = util.merge(aggressive, { relaxation = L1_FORWARD_THEN_BACKWARD }) }
end

local well_shaped = {
  settings("cycle 14, aggressive, breadth first", COMPONENTS_AT_ONCE, aggressive, true),
  settings("cycle 14, PMIS, breadth first", COMPONENTS_AT_ONCE, gentle, true),
}

return {
  well_shaped = well_shaped,
  -- These meshes are small, and the edges' smoother sets the count, so more are tried.
  thin = util.merge(well_shaped, {
    [#well_shaped + 1] = settings("cycle 14, aggressive, our order", COMPONENTS_AT_ONCE, aggressive, false),
    [#well_shaped + 2] = settings("cycle 13, aggressive, our order", COMPONENTS_IN_TURN, aggressive, false),
    [#well_shaped + 3] = settings("cycle 13, PMIS, breadth first", COMPONENTS_IN_TURN, gentle, true),
    [#well_shaped + 4] = settings("cycle 14, PMIS, our order", COMPONENTS_AT_ONCE, gentle, false),
  }),
}
