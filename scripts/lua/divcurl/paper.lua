--- What Tables 5.1 to 5.10 share: their settings, tolerances and claims. No table has settings of
--- its own beyond its mesh, space, coefficient and diagonal.
local cases = require "divcurl.tables.cases"
local claims = require "divcurl.tables.claims"
local provenance = require "divcurl.output.provenance"
local system = require("divcurl.native").system
local util = require "divcurl.util"

local paper = {}

--- The paper leaves the lumping unstated. Its errors fit one, and its iteration counts the other.
--- It does state two smoothing steps on every level.
paper.error_settings = { solver = "paper", stopping = "residual", rhs = "parts", lumping = "rowsum",
  coarse_degree = 2 }
paper.iteration_settings = { solver = "paper", stopping = "residual", rhs = "parts", lumping = "diagonal",
  coarse_degree = 2 }

local function with_settings(settings, given)
  local recipe = util.merge(settings, given)
  if recipe.solver == "robust" then recipe.coarse_degree = given.coarse_degree end -- it has no use for ours
  return recipe
end

--- A solve of Tables 5.1 to 5.4.
---@param given table a recipe, whose keys win
---@return table recipe
function paper.errors(given)
  return with_settings(paper.error_settings, given)
end

--- A solve of Tables 5.5 to 5.10.
---@param given table a recipe, whose keys win
---@return table recipe
function paper.iterations(given)
  return with_settings(paper.iteration_settings, util.merge({ errors = false }, given))
end

--- The mesh of the box in a box. Without contrast, and where its cells are all equal, it is the
--- plain box, whose solves Tables 5.5 and 5.8 have too.
---@param size integer
---@param c number
---@return string spec
function paper.box_in_a_box(size, c)
  return (c == 1 and size % 4 == 0 and "box:" or "inclusion:") .. size
end

---@param id string such as "5.1"
---@return table source for the key `published`
function paper.printed(id)
  return { file = "div_curl_lsfem.csv", table = id }
end

paper.error_curl = { "error_derivative", label = "‖∇×(u − uʰ)‖₀", tex = [[$\|\nabla\times(u - u^h)\|_0$]] }
paper.error_divergence = { "error_derivative", label = "‖∇·(u − uʰ)‖₀", tex = [[$\|\nabla\cdot(u - u^h)\|_0$]] }

--- Whether the case's diagonal gives a definite smoother, and so a count that rounding does not move.
---@param case table
---@return boolean
function paper.is_steady(case)
  return case.diagonal == "baseline" or case.diagonal == "estimate"
end

--- A solve for a cell of Tables 5.5 to 5.10, whose case names the diagonal.
---@param case table
---@param given table a recipe
---@return table recipe
function paper.count(case, given)
  -- These smoothers are known to be indefinite, and to probe one costs as much as nine iterations.
  local probe = not paper.is_steady(case) and "never" or nil
  return paper.iterations(util.merge({ diagonal = case.diagonal, probe = probe }, given))
end

--- The cells whose counts change with rounding, for the key `chaotic`.
paper.chaotic = { { where = function(cell) return not paper.is_steady(cell.case) end } }

--- Counts depend on ML's aggregates, so they cannot match to the digit.
local COUNT_TOLERANCE = 0.3

--- Whether the tables run on the paper's own back end.
paper.WITH_ML = provenance.backend == "ml"

--- Whether Random and Stiffness-Only cells are judged. Their counts change with the least change of the cycle.
local JUDGES_ROUGH_COUNTS = system.ranks == 1 and paper.WITH_ML

--- The tolerances that judge Baseline and Estimate alone.
paper.iteration_tolerances = {
  { shown = not paper.WITH_ML
    and "The paper's runs used ML, so Random and Stiffness-Only cells are judged with ML only."
    or "The paper's runs were serial, so Random and Stiffness-Only cells are judged on one rank only." },
  { case = "diagonal=baseline|estimate", relative = COUNT_TOLERANCE },
}

--- The tolerances of Tables 5.5 to 5.10. Print shows one draw of Random(k), which is set against our range.
paper.count_tolerances = not JUDGES_ROUGH_COUNTS and paper.iteration_tolerances or {
  { relative = COUNT_TOLERANCE },
  { case = "diagonal=random:10|random:15", relative = COUNT_TOLERANCE, over_seeds = true },
}

--- A deviation that applies on several ranks only, where aggregates end at the ranks' borders.
---@param deviation table a selector, and a band
---@return table|false deviation
function paper.on_several_ranks(deviation)
  local reason = "The paper's runs were serial. On several ranks the aggregates differ, and raise the count."
  return system.ranks > 1 and util.merge({ reason = reason }, deviation)
end

--- Why a Random or Stiffness-Only cell may miss print.
paper.reasons = {
  stiffness = "This smoother is indefinite, and its count hangs on an eigenvalue bound that the paper does not "
    .. "describe. It is slow here and fails from size 20 on, as in print.",
  one_seed = "One seed stands for the distribution at this size, and it does not converge.",
  one_draw = "One seed stands for the distribution at this size, and print is another draw.",
  low_print = "The printed counts of this table are low for every diagonal once c is 1 or more. We infer a setting "
    .. "that the paper does not state.",
  good_draw = "Print is a better draw than any of our seeds.",
}

--- The band of a cell that does not converge.
paper.STAR = { math.huge, math.huge }

--- A deviation of a Random or Stiffness-Only cell, which is judged with ML on one rank only.
---@param case string the label, after "diagonal="
---@param size integer
---@param between number[] the band of the count, or of its median over seeds
---@param reason string a key of `paper.reasons`
---@param marginal "marginal"? if rounding may bring the cell to either side of its tolerance
---@return Deviation|false
function paper.rough_deviation(case, size, between, reason, marginal)
  return JUDGES_ROUGH_COUNTS and { case = "diagonal=" .. case, size = size, between = between,
    reason = paper.reasons[reason], marginal = marginal ~= nil }
end

--- How many seeds a cell is run with, from seed 1 on. A seed costs eight times as much at twice the size, so
--- above size 20 there is one.
---@param case table
---@param size integer|string
---@return integer
function paper.seeds(case, size)
  return system.ranks == 1 and case.diagonal:find "^random" and cases.resolution(size) <= 20 and 11 or 1
end

--- The same for the twisted mesh, where the seeds serve a claim and no printed cell.
---@param case table
---@param size string
---@return integer
function paper.few_seeds(case, size)
  return math.min(paper.seeds(case, size), 3)
end

local function spell(count)
  return count == math.huge and "*" or tostring(count)
end

local function counts(results, diagonal)
  return results:select { case = "diagonal=" .. diagonal, quantity = "iterations" }
end

--- `claims.order` for one quantity at the last case's finest step, as scripts for release 1.0.0 ask for it.
---@param text string
---@param quantity string
---@param low number
---@param high number
---@return table claim
function paper.order_claim(text, quantity, low, high)
  return { text, function(results)
    local selector = { quantity = quantity, case = results.cases[#results.cases] }
    return claims.order(text, selector, "finest", low, high)[2](results)
  end }
end

--- The claim that the estimated diagonal does as well as the true one.
---@param pattern string? the cases for which the paper says so; by default all
---@return table claim
function paper.estimate_tracks_baseline(pattern)
  local scope = pattern and " for " .. pattern:gsub("|", ", ") or ""
  return { "Estimate is within 10% or 2 iterations of Baseline" .. scope, function(results)
    local holds, widest = nil, 0
    for _, cell in ipairs(results:select { case = "diagonal=baseline;" .. (pattern or ""), quantity = "iterations" }) do
      local estimate = results:cell(cell.label:gsub("baseline", "estimate"), cell.size, "iterations")
      if estimate then
        local gap = (cell.value == "*" or estimate.value == "*") and math.huge or math.abs(estimate.value - cell.value)
        holds = holds ~= false and gap < math.huge and gap <= math.max(2, 0.1 * cell.value)
        widest = math.max(widest, gap)
      end
    end
    return holds, holds ~= nil and "the widest gap is " .. spell(widest) or nil
  end }
end

--- The paper claims this for the meshes after its coarsest.
local function counts_stay_flat(results)
  local values = util.map(counts(results, "baseline"), function(cell) return cell.n > 10 and cell.samples[1] end)
  if #values < 2 then return nil end
  local _, least, most = util.median(values)
  return most < math.huge and most <= 1.5 * least, spell(least) .. " to " .. spell(most)
end

local function stiffness_only_fails(results)
  local holds
  for _, cell in ipairs(counts(results, "stiffness-only")) do
    local baseline = results:cell("diagonal=baseline", cell.size, "iterations")
    if baseline then
      holds = holds ~= false and (cell.value == "*" or cell.n < 20 and cell.value >= 3 * baseline.samples[1])
    end
  end
  return holds
end

local function seeded(results, diagonal)
  return util.filter(counts(results, diagonal), function(cell) return #cell.samples > 1 end)
end

local function random_degrades(results)
  local holds, evidence = true, {}
  for _, diagonal in ipairs { "random:10", "random:15" } do
    local medians = util.map(seeded(results, diagonal), function(cell) return (util.median(cell.samples)) end)
    if #medians < 2 then return nil end
    holds = holds and medians[#medians] > medians[1]
    table.insert(evidence, diagonal .. " has medians " .. table.concat(util.map(medians, spell), ", "))
  end
  return holds, table.concat(evidence, "; ")
end

local function more_vectors_win(results)
  local wins, losses, draws = 0, 0, 0
  for _, ten in ipairs(seeded(results, "random:10")) do
    local fifteen = results:cell("diagonal=random:15", ten.size, "iterations")
    for seed, count in ipairs(fifteen and fifteen.samples or {}) do
      local other = ten.samples[seed]
      wins, losses, draws = wins + (count < other and 1 or 0), losses + (count > other and 1 or 0), draws + 1
    end
  end
  if draws == 0 then return nil end
  return wins > losses, ("15 win %d and lose %d of %d pairs"):format(wins, losses, draws)
end

local function rough_diagonals_fail(results)
  local runs, converged, holds = 0, 0, nil
  for _, cell in ipairs(results:select { where = paper.chaotic[1].where }) do
    holds = holds ~= false and util.median(cell.samples) == math.huge
    runs = runs + #cell.samples
    converged = converged + #util.filter(cell.samples, function(count) return count < math.huge end)
  end
  return holds, holds ~= nil and ("%d of %d runs converge"):format(converged, runs) or nil
end

--- What the paper concludes from Tables 5.7 and 5.10.
paper.twisted_claims = {
  paper.estimate_tracks_baseline(),
  { "Random(k), in the median over seeds, and Stiffness-Only fail to converge", rough_diagonals_fail },
}

--- What the paper concludes from Tables 5.5 and 5.8.
paper.box_claims = {
  paper.estimate_tracks_baseline(),
  { "from size 20 on, Baseline's counts stay within a factor of 1.5", counts_stay_flat },
  { "Stiffness-Only needs three times Baseline's count, and fails from size 20 on", stiffness_only_fails },
  { "Random(k) degrades with size, over several seeds", random_degrades },
  { "15 random vectors beat 10, over several seeds", more_vectors_win },
}

return paper
