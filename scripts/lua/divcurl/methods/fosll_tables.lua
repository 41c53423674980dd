--- What the FOSLL* tables share.
local cases = require "divcurl.tables.cases"
local dc = require "divcurl"
local system = require("divcurl.native").system
local util = require "divcurl.util"

local tables = {}

--- The paper's cycle: classical AMG for each unknown apart, with one C/F Gauss-Seidel sweep before and after. What it
--- leaves unsaid is as in Ruge and Stüben's method: a threshold of 1/4, whole interpolation, and levels down to a
--- few rows. Without hypre, ML comes as near as it can.
local IS_CLASSICAL = system.backends.hypre
local multigrid = IS_CLASSICAL and {
  backend = "hypre",
  hypre = { coarsening = "Ruge-Stueben", interpolation = "classical", relaxation = "C/F Gauss-Seidel", sweeps = 1,
    ["strong threshold"] = 0.25, ["truncation factor"] = 0, ["max row sum"] = 1, ["max coarse size"] = 4 },
} or { ml = { ["smoother: type"] = "symmetric Gauss-Seidel", ["smoother: sweeps"] = 1, ["coarse: max size"] = 16 } }

--- The paper gives neither its order of the points nor how it took the limit, so we ask only that two cycles need
--- about as many rounds, within a fifth. That allows 0.05 at ρ = 0.1, and 0.04 at ρ = 0.7.
local FACTOR_TOLERANCE = 0.05

local FACTORS = { "rho", "rho_e", "rho_s" }
local unjudged = not IS_CLASSICAL and "The printed factors are those of classical AMG, and this build lacks hypre."
  or system.ranks > 1 and "The paper's runs were serial, and coarsening and sweeps end at the ranks' borders." or nil

---@class Solution
---@field p fun(x: number, y: number): number, number, number, number p, ∂x p, ∂y p and Δp
---@field a (fun(x: number, y: number): number)? a coefficient that is constant in each cell

--- The solution of Tables 1 to 3.
---@type Solution
tables.smooth = { p = function(x, y)
  local sine, parabola = math.sin(math.pi * y), x * (x - 1)
  return parabola * sine, (2 * x - 1) * sine, math.pi * parabola * math.cos(math.pi * y),
    (2 - math.pi ^ 2 * parabola) * sine
end }

--- One row of a table. The printed b and c have the signs opposite to those of the paper's equation.
---@param given { domain: string, method: string, cycle: string, solution: Solution }
---@param case table
---@param size string
---@return table record
function tables.row(given, case, size)
  local p, a = given.solution.p, given.solution.a
  local b = util.map(util.split(case.b:gsub(" ", ","), ","), function(entry) return -tonumber(entry) end)
  local c = -case.c
  local run = dc.fosll(util.merge(multigrid, {
    mesh = dc.mesh(given.domain .. ":" .. cases.resolution(size)), method = given.method,
    A = a, b = b, c = c,
    f = function(x, y)
      local value, dx, dy, laplacian = p(x, y)
      return -(a and a(x, y) or 1) * laplacian + b[1] * dx + b[2] * dy + c * value
    end,
    convergence_factor = true, cycle = given.cycle, stopping = "residual",
  }))
  local exact = {
    value = function(x, y) return (p(x, y)) end,
    gradient = function(x, y)
      local _, dx, dy = p(x, y)
      return dx, dy
    end,
  }
  return { status = run.status, rho = run.convergence_factor,
    eps_p0 = run:norm("p - value", exact, 2),
    eps_p1 = given.method == "two-stage" and run:norm("grad p - gradient", exact, 2) or nil,
    eps_u = run:norm("u - sqrt(A) gradient", exact, 2) }
end

--- A convergence factor, as a quantity.
---@param name string
---@param label string
---@return table quantity
function tables.factor(name, label)
  return { name, label = label, tex = (label:gsub("ρ", [[$\rho$]])), format = "%.2f",
    drift = IS_CLASSICAL and { absolute = 0.02 } or false } -- the baselines have those of classical AMG
end

local function error_quantity(name, label, tex)
  return { name, label = label, tex = tex, order = true, format = "%.2e", drift = { relative = 1e-5 } }
end

tables.rho = tables.factor("rho", "ρ")
tables.eps_p0 = error_quantity("eps_p0", "‖p − pʰ‖", [[$\|p - p^h\|$]])
tables.eps_p1 = error_quantity("eps_p1", "‖∇(p − pʰ)‖", [[$\|\nabla(p - p^h)\|$]])
tables.eps_u = error_quantity("eps_u", "‖u − uʰ‖", [[$\|u - u^h\|$]])

--- Why a factor may miss print.
tables.reasons = {
  coarsest = "The mesh has 25 nodes. We infer that the coarsest level differs, which the paper does not state.",
  lower = "Ours is the better factor. The cause is not known.",
  jump = "Ours hardly feels the jump, and the paper's does. The cause is not known.",
}

--- A deviation of the convergence factors, where they are judged.
---@param deviation table
---@return table|false deviation
function tables.factor_deviation(deviation)
  return not unjudged and util.merge({ quantity = FACTORS }, deviation)
end

--- The keys that all five tables have, under those of one.
---@param id string the paper's number
---@param given table
---@return table description for dc.table
function tables.describe(id, given)
  return util.merge({
    published = { file = "fosll_star.csv", table = id },
    settings = { element = "Q1", quadrature = 3, error_quadrature = 2, stopping = "residual" },
    quantities = { tables.rho, tables.eps_p0, tables.eps_p1, tables.eps_u },
    tolerances = {
      { relative = 5e-3 },
      { quantity = FACTORS, absolute = FACTOR_TOLERANCE, shown = unjudged },
    },
  }, given)
end

return tables
