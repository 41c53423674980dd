--- The plots that say why a method wins: its spectrum, and what its smoother leaves of an error.
local measures = require "divcurl.compare.measures"
local plot = require "divcurl.output.plot"
local util = require "divcurl.util"

local explanation = {}

--- The parts into which an error is split.
explanation.PARTS = { "gradient", "solenoidal" }

-- An imaginary part below this share of the real one is rounding.
local ROUNDING = 1e-6
-- Ritz values that span less than this factor are easier to read on a linear axis.
local WIDE_SPECTRUM = 10
-- The height of a method's row of Ritz values, and the letters of its name that fit above them.
local ROW_PIXELS, ROW_LETTERS = 42, 58
-- A smoother that diverges, or that is exact, leaves the plot at these powers of ten.
local LOWEST_POWER, HIGHEST_POWER = -8, 2

---@param contender Contender
---@return number[][] values each { real, imaginary }
function explanation.ritz_values(contender)
  return util.filter((contender.explanation or {}).ritz or {}, function(value)
    return measures.is_finite(value[1]) and measures.is_finite(value[2])
  end)
end

---@param contender Contender
---@param part string
---@return number[] norms after 0, 1, 2, ... applications of the smoother
function explanation.norms(contender, part)
  return ((contender.explanation or {}).smoothing or {})[part] or {}
end

local function curves_of(contenders, look, points_of)
  return util.map(contenders, function(contender)
    local points = points_of(contender)
    return points[1] and { label = contender.name, style = contender.style, look = look, points = points }
  end)
end

local function extent(curves, coordinate)
  local least, most = math.huge, -math.huge
  for _, curve in ipairs(curves) do
    for _, point in ipairs(curve.points) do
      least, most = math.min(least, point[coordinate]), math.max(most, point[coordinate])
    end
  end
  return least, most
end

local function linear_axis(curves)
  local least, most = extent(curves, 1)
  return ("set xrange [%g:%g]"):format(1.1 * math.min(least, 0), 1.1 * math.max(most, 1))
end

local function real_axis(curves)
  local least, most = extent(curves, 1)
  if least > 0 and most > WIDE_SPECTRUM * least then
    return ("set logscale x; set xrange [%g:%g]"):format(10 ^ math.floor(math.log(least, 10)), 1.5 * most)
  end
  return linear_axis(curves)
end

local function is_complex(curve)
  return util.filter(curve.points, function(point) return math.abs(point[2]) > ROUNDING * math.abs(point[1]) end)[1]
end

--- A label that is too long keeps both of its ends, where the name and the swept value are.
local function shortened(label)
  label = util.one_line(label)
  if utf8.len(label) <= ROW_LETTERS then return label end
  local half = ROW_LETTERS // 2
  return label:sub(1, utf8.offset(label, half) - 1) .. "…" .. label:sub(utf8.offset(label, -half))
end

--- One row of points for each method, under its name.
local function draw_rows(spectra, x_label)
  local commands = { plot.LINEAR, real_axis(spectra), "unset ytics; unset key; set border 1; set lmargin 3",
    ("set yrange [%g:-0.2]"):format(-#spectra - 0.4) }
  local rows = util.map(spectra, function(curve, row)
    table.insert(commands, ("set label %s at graph 0.01, first %g font ',14' front"):format(
      plot.quote(shortened(curve.label)), 0.45 - row))
    return { look = curve.look, style = curve.style,
      points = util.map(curve.points, function(point) return { point[1], -row } end) }
  end)
  return plot.curves(x_label, "", rows, commands, ROW_PIXELS * (#rows + 1))
end

local function draw_plane(spectra)
  local least, most = extent(spectra, 2)
  local reach = 1.15 * math.max(-least, most)
  return plot.curves("real part", "imaginary part", spectra,
    { plot.LINEAR, linear_axis(spectra), ("set yrange [%g:%g]"):format(-reach, reach) })
end

--- Both parts get one scale, so that they can be read side by side.
local function add_smoothing(pictures, name, contenders)
  local curves, all = {}, {}
  for _, part in ipairs(explanation.PARTS) do
    curves[part] = curves_of(contenders, "traced", function(contender)
      return util.map(explanation.norms(contender, part), function(norm, i)
        return measures.is_finite(norm) and { i - 1, math.max(norm, 10 ^ (LOWEST_POWER - 1)) }
      end)
    end)
    table.move(curves[part], 1, #curves[part], #all + 1, all)
  end
  for _, part in ipairs(util.filter(explanation.PARTS, function(part) return curves[part][1] end)) do
    local least, most = extent(all, 2)
    local steps = select(2, extent(all, 1))
    local axes = { ("set xrange [0:%g]; set xtics %d"):format(math.max(1, steps), steps // 11 + 1),
      ("set yrange [%g:%g]"):format(10 ^ math.max(LOWEST_POWER, math.min(-1, math.floor(math.log(least, 10)))),
        math.min(10 ^ HIGHEST_POWER, 1.2 * math.max(1, most))) }
    table.insert(pictures, { name = name .. "-" .. part, starts_row = part == explanation.PARTS[1],
      caption = ("What smoothing alone leaves of the %s part of a random error, in the weighted L2 norm."):format(part),
      draw = function()
        return plot.curves("applications of the smoother", part .. " part left", curves[part], axes)
      end })
  end
end

---@param name string of the files
---@param contenders Contender[]
---@return Picture[] pictures of those that have an explanation
function explanation.pictures(name, contenders)
  local pictures, spectra = {}, curves_of(contenders, "dots", explanation.ritz_values)
  local complex = util.filter(spectra, is_complex)
  if spectra[1] then
    table.insert(pictures, { name = name .. "-spectrum",
      caption = "Ritz values of the preconditioned operator, one row for each method.",
      draw = function() return draw_rows(spectra, complex[1] and "real part of the Ritz value" or "Ritz value") end })
  end
  add_smoothing(pictures, name, contenders)
  if complex[1] then
    table.insert(pictures, { name = name .. "-spectrum-complex", draw = function() return draw_plane(complex) end,
      caption = "Ritz values in the complex plane, for the methods that have complex ones." })
  end
  return pictures
end

return explanation
