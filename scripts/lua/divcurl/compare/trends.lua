--- The plots of a sweep: time, iterations and the two-grid factor against the swept value.
local measures = require "divcurl.compare.measures"
local plot = require "divcurl.output.plot"
local ranking = require "divcurl.compare.ranking"
local util = require "divcurl.util"

-- Positive numbers that span more than this factor get a logarithmic axis.
local WIDE = 30
-- With no more values than this, each has its own tick.
local MOST_TICKS = 9
-- A cycle diverges from a factor of 1 on, and one beyond this must not squeeze those that converge.
local WORST_FACTOR = 1.5
-- The share of the horizontal axis that is left free at each end.
local MARGIN = 0.04

--- Where each value goes, and the commands for the axis. Words are set at equal distances.
local function axis_of(range)
  local numbers = util.filter(util.map(range.values, function(text) return tonumber(text) end), measures.is_finite)
  local numeric, places, ticks = #numbers == #range.values, {}, {}
  for i, value in ipairs(range.values) do
    places[value] = numeric and numbers[i] or i
    ticks[i] = ("%s %.12g"):format(plot.quote(value):gsub(" noenhanced$", ""), places[value])
  end
  local _, least, most = util.median(util.map(range.values, function(value) return places[value] end))
  local even = numeric and numbers[3] and math.abs(numbers[3] - 2 * numbers[2] + numbers[1]) < 1e-9 * (most - least)
  local commands
  if range.logarithmic or numeric and not even and least > 0 and most > WIDE * least then
    local margin = (most / least) ^ MARGIN
    commands = { ("set logscale x; set xrange [%.12g:%.12g]"):format(least / margin, most * margin) }
  else
    local margin = numeric and MARGIN * (most - least) or 0.5
    commands = { ("set xrange [%.12g:%.12g]"):format(least - margin, most + margin) }
  end
  if not numeric or #ticks <= MOST_TICKS then
    table.insert(commands, "set xtics noenhanced (" .. table.concat(ticks, ", ") .. ")")
  end
  return { places = places, least = least, most = most, commands = commands, numeric = numeric }
end

--- An entry's curve, with a gap where it has no figure. A reference is a level line.
local function curve_of(contenders, axis, figure_of)
  local curve = { label = contenders[1].label, style = contenders[1].style, points = {}, figures = {} }
  local ordered = util.merge(contenders)
  table.sort(ordered, function(a, b) return axis.places[a.value] < axis.places[b.value] end)
  for _, contender in ipairs(ordered) do
    local figure, least, most = figure_of(contender)
    if not measures.is_finite(figure) then
      table.insert(curve.points, {})
    elseif contender.value then
      least, most = least or figure, measures.is_finite(most) and most or figure
      table.insert(curve.points, { axis.places[contender.value], figure, least, most })
      table.move({ least, most }, 1, 2, #curve.figures + 1, curve.figures)
      curve.look = least < most and "ranged" or curve.look or "marked"
      if not axis.numeric then table.insert(curve.points, {}) end -- nothing lies between two words
    else
      curve.points, curve.figures = { { axis.least, figure }, { axis.most, figure } }, { figure }
    end
  end
  return curve.figures[1] and curve
end

--- An axis with a ceiling is linear.
local function vertical_axis(curves, ceiling)
  local figures = {}
  for _, curve in ipairs(curves) do table.move(curve.figures, 1, #curve.figures, #figures + 1, figures) end
  local _, least, most = util.median(figures)
  if not ceiling and least > 0 and most > WIDE * least then
    return ("set yrange [%g:%g]"):format(10 ^ math.floor(math.log(least, 10)), 1.3 * most)
  end
  return ("%s; set yrange [0:%g]"):format(plot.LINEAR, most > 0 and math.min(1.08 * most, ceiling or math.huge) or 1)
end

local function median_of(name)
  return function(contender) return measures.median(contender, name) end
end

local TRENDS = {
  { suffix = "time", label = "seconds to solution", of = median_of "seconds",
    caption = "Time to solution against %s: the median and the range. A value that did not converge is left out." },
  { suffix = "iterations", label = "iterations", of = median_of "iterations", caption = "Iterations against %s." },
  { suffix = "two-grid", label = "two-grid factor", of = measures.two_grid_factor, ceiling = WORST_FACTOR,
    caption = "The two-grid convergence factor against %s." },
}

---@param comparison Comparison one with a range
---@return Picture[]
return function(comparison)
  local range = comparison.range
  local axis, entries = axis_of(range), ranking.by_entry(comparison.contenders)
  return util.map(TRENDS, function(trend)
    local curves = util.map(entries, function(contenders) return curve_of(contenders, axis, trend.of) end)
    return curves[1] and { name = comparison.name .. "-sweep-" .. trend.suffix,
      caption = trend.caption:format(range.key), draw = function()
        return plot.curves(range.name, trend.label, curves,
          { vertical_axis(curves, trend.ceiling), table.unpack(axis.commands) })
      end }
  end)
end
