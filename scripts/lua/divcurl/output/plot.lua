--- Plots by gnuplot, each as SVG and as PDF. Every call is collective.
local files = require "divcurl.files"
local util = require "divcurl.util"

local plot = {}

-- Okabe and Ito's colours, which readers with colour blindness can tell apart.
local COLOURS = { "#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000" }
-- Dashes keep curves apart in black and white, and where two coincide.
local DASHES = { "solid", "(9, 5)", "(2, 4)", "(12, 4, 2, 4)", "(5, 7)" }
-- A plot's PDF is four inches wide, and its type then has about eight points.
local PIXELS_AN_INCH, PDF_FONT_SCALE = 140, 0.39
-- The letters that fit a line of the key, and that fit one of two columns.
local KEY_LETTERS, KEY_LETTERS_BESIDE = 46, 22
local FILLED_POINTS, OPEN_POINTS = { 7, 5, 9, 13, 11, 15 }, { 6, 4, 8, 12, 10, 14 }

--- Text for a script. Each sign that gnuplot could take for syntax is given by its octal code.
---@param text string
---@return string
function plot.quote(text)
  local escaped = util.one_line(text):gsub("[\"'`@\\#;]", function(sign) return ("\\%03o"):format(sign:byte()) end)
  return '"' .. escaped .. '" noenhanced'
end

--- A data block; an empty row breaks a line.
---@param name string
---@param rows number[][]
---@return string
function plot.data(name, rows)
  local lines = util.map(rows, function(row)
    return table.concat(util.map(row, function(x) return x == x and ("%.6g"):format(x) or "NaN" end), " ")
  end)
  return ("$%s << END\n%s\nEND"):format(name, table.concat(lines, "\n"))
end

local function run_gnuplot(script)
  local path = os.tmpname()
  local file = assert(io.open(path, "w"))
  file:write(script)
  file:close()
  local pipe = assert(io.popen("gnuplot --default-settings <" .. path .. " 2>/dev/null"))
  local picture = pipe:read "a"
  local drawn = pipe:close()
  os.remove(path)
  return drawn and picture or nil
end

--- Runs a list of gnuplot commands.
---@param width integer in pixels
---@param height integer
---@param commands string[]
---@return string? svg nil if gnuplot is missing or fails
---@return string? pdf nil too if gnuplot lacks cairo
function plot.draw(width, height, commands)
  local function draw(terminal, ...)
    local script = ("set encoding utf8\nset terminal %s background 'white'\n%s\n"):format(terminal:format(...),
      table.concat(commands, "\n"))
    return files.on_first_rank(function() return run_gnuplot(script) end)
  end
  local svg = draw("svg size %d,%d dynamic font 'Helvetica,16'", width, height)
  return svg, svg and draw("pdfcairo size %gin,%gin font 'Helvetica,16' fontscale %g linewidth 0.8 pointscale 0.7",
    width / PIXELS_AN_INCH, height / PIXELS_AN_INCH, PDF_FONT_SCALE)
end

local function cycle(list, position)
  return list[(position - 1) % #list + 1]
end

--- A label in lines that fit the key, broken after a space or a sign where it has one.
local function key_lines(label)
  local lines, rest = {}, util.one_line(label)
  while utf8.len(rest) > KEY_LETTERS do
    local head = rest:sub(1, utf8.offset(rest, KEY_LETTERS + 1) - 1)
    head = head:match "^.+[ :;,/]" or head
    lines[#lines + 1], rest = head, rest:sub(#head + 1)
  end
  table.insert(lines, rest)
  return lines
end

local function curve_clause(curve, block)
  local style = curve.style or 1
  local colour = ("linecolor '%s'"):format(curve.look == "guide" and "#888888" or cycle(COLOURS, style))
  local looks = {
    line = "lines linewidth 2.4 dashtype " .. cycle(DASHES, style),
    marked = ("linespoints linewidth 2 pointtype %d pointsize 0.6"):format(cycle(FILLED_POINTS, style)),
    ranged = ("yerrorlines linewidth 2 pointtype %d pointsize 0.6"):format(cycle(FILLED_POINTS, style)),
    traced = ("linespoints linewidth 2 dashtype %s pointtype %d pointsize 0.8"):format(cycle(DASHES, style),
      cycle(OPEN_POINTS, style)),
    dots = ("points linewidth 1.2 pointtype %d pointsize 0.7"):format(cycle(OPEN_POINTS, style)),
    ring = ("points linewidth 1.2 pointtype %d pointsize 1.3"):format(cycle(OPEN_POINTS, style)),
    guide = "lines linewidth 1.2 dashtype 2",
  }
  local titles = util.map(curve.label and key_lines(curve.label) or {}, function(line)
    return "title " .. plot.quote(line)
  end)
  -- A label's further lines are entries of the key that show no sample.
  return ("$%s with %s %s %s"):format(block, looks[curve.look or "line"], colour,
    titles[1] and table.concat(titles, ", keyentry with lines linecolor bgnd ") or "notitle")
end

---@class Curve
---@field points number[][]
---@field label string?
---@field style integer? picks the colour and the marker
---@field look string? "line", "marked", "dots", "ring" or "guide"; "traced", whose open markers show curves that
--- coincide; or "ranged", for points { x, y, least, most }

--- The command for `plot.curves` that makes its vertical axis linear.
plot.LINEAR = "unset logscale y; set format y '%g'"

--- Curves over a logarithmic vertical axis, with the key below.
---@param x_label string
---@param y_label string
---@param curves Curve[]
---@param commands string[]? further settings
---@param axis_depth integer? the pixels from the top down to the horizontal axis
---@return string? svg
---@return string? pdf
function plot.curves(x_label, y_label, curves, commands, axis_depth)
  axis_depth = axis_depth or 312
  local labels, longest = 0, 0
  for _, curve in ipairs(curves) do
    for _, line in ipairs(curve.label and key_lines(curve.label) or {}) do
      labels, longest = labels + 1, math.max(longest, utf8.len(line))
    end
  end
  local columns = longest > KEY_LETTERS_BESIDE and 1 or 2
  local key_rows = (labels + columns - 1) // columns
  local height = axis_depth + 78 + 23 * key_rows
  local script = { "set logscale y", "set format y '10^{%T}'", "set grid linecolor '#dddddd' linetype 1",
    "set border 3", "set tics nomirror out scale 0.6", "set rmargin 3", "set lmargin 9",
    ("set bmargin at screen %g"):format(1 - axis_depth / height),
    ("set key at screen 0.54, screen %g center top Left reverse samplen 2.5 maxrows %d font ',15'")
      :format(1 - (axis_depth + 70) / height, math.max(1, key_rows)),
    "set xtics offset 0, 0.4", "set xlabel " .. plot.quote(x_label) .. " offset 0, 0.8",
    "set ylabel " .. plot.quote(y_label), table.unpack(commands or {}) }
  local clauses = util.map(curves, function(curve, i)
    table.insert(script, plot.data("curve" .. i, curve.points))
    return curve_clause(curve, "curve" .. i)
  end)
  table.insert(script, "plot " .. table.concat(clauses, ", "))
  return plot.draw(560, height, script)
end

-- A run that is this many times as long as the middle one is cut short, so that it does not squeeze the rest.
local OUTLIER = 3
-- So is a residual that grows beyond this.
local HIGHEST_RESIDUAL = 1e2

--- Where the horizontal axis ends: a little after the last run that converged and is no outlier.
local function reach_of(curves)
  local converged = util.filter(curves, function(curve) return curve.converged end)
  local lengths = util.map(converged[1] and converged or curves, function(curve) return curve.length end)
  table.sort(lengths)
  local middle = lengths[(#lengths + 1) // 2]
  return 1.15 * table.remove(util.filter(lengths, function(length) return length <= OUTLIER * middle end))
end

--- The least round step that puts no more than six ticks on an axis, since fractions have long labels.
local function tick_step(reach)
  local decade = 10 ^ math.floor(math.log(reach / 6, 10))
  return decade * util.filter({ 1, 2, 5, 10, 20 }, function(factor) return reach < 6 * factor * decade end)[1]
end

local function draw_histories(curves, x_label)
  local reach, least, most = reach_of(curves), 1, 1
  local shown = util.map(curves, function(curve)
    for _, point in ipairs(curve.points) do
      if point[1] <= reach then least, most = math.min(least, point[2]), math.max(most, point[2]) end
    end
    local remark = not curve.converged and " (not converged)"
      or curve.length > reach and (curve.length < 100 and " (ends at %.3g)" or " (ends at %.0f)"):format(curve.length)
    return util.merge(curve, { label = curve.label .. (remark or "") })
  end)
  return plot.curves(x_label, "relative residual", shown, { "unset mytics", ("set xrange [0:%g]"):format(reach),
    ("set yrange [%g:%g]"):format(10 ^ math.min(-1, math.floor(math.log(least, 10))),
      math.min(HIGHEST_RESIDUAL, 10 ^ math.ceil(math.log(most, 10)))),
    reach < 1 and ("set xtics %g"):format(tick_step(reach)) or nil })
end

--- What a history can be drawn against. `span` gives a record's place at its first and at its last step.
local AXES = {
  iterations = { label = "iteration", span = function(record) return 0, #record.history - 1 end },
  products = { label = "products with A", span = function(record) return 0, record.applications end },
  seconds = { label = "seconds, set-up included",
    span = function(record) return record.seconds.setup, record.seconds.setup + record.seconds.solve end },
}

--- The residual histories of runs; nothing if none has one.
---@param runs { label: string, record: table, style: integer? }[]
---@param against "iterations"|"products"|"seconds"|nil by default the first
---@return function? draw returns the SVG and the PDF
function plot.histories(runs, against)
  local axis = AXES[against or "iterations"]
  local curves = util.map(runs, function(run, i)
    local history = run.record.history or {}
    if #history < 2 then return nil end
    local first, last = axis.span(run.record)
    local points = util.map(history, function(residual, step)
      local place = first + (step - 1) * (last - first) / (#history - 1)
      return residual > 0 and residual < math.huge and { place, residual }
    end)
    if #points < 2 then return nil end
    if first > 0 then table.insert(points, 1, { 0, points[1][2] }) end
    return { label = run.label, points = points, style = run.style or i, length = points[#points][1],
      converged = (run.record.status or "converged") == "converged" }
  end)
  return curves[1] and function() return draw_histories(curves, axis.label) end
end

return plot
