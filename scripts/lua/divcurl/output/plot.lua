--- SVG plots by gnuplot. Every call is collective.
local files = require "divcurl.files"
local markup = require "divcurl.output.markup"
local util = require "divcurl.util"

local plot = {}

-- Okabe and Ito's colours, which readers with colour blindness can tell apart.
local COLOURS = { "#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000" }
-- Dashes keep curves apart in black and white, and where two coincide.
local DASHES = { "solid", "(9, 5)", "(2, 4)", "(12, 4, 2, 4)", "(5, 7)" }
local FILLED_POINTS, OPEN_POINTS = { 7, 5, 9, 13, 11, 15 }, { 6, 4, 8, 12, 10, 14 }

--- Text for a script. Between single quotes gnuplot substitutes nothing.
---@param text string
---@return string
function plot.quote(text)
  return "'" .. markup.one_line(text):gsub("'", "''") .. "' noenhanced"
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
  local svg = pipe:read "a"
  local drawn = pipe:close()
  os.remove(path)
  return drawn and svg or nil
end

--- Runs a list of gnuplot commands.
---@param width integer
---@param height integer
---@param commands string[]
---@return string? svg nil if gnuplot is missing or fails
function plot.draw(width, height, commands)
  local terminal = ("set terminal svg size %d,%d dynamic font 'Helvetica,16' background 'white'"):format(width, height)
  return files.on_first_rank(function()
    return run_gnuplot(("set encoding utf8\n%s\n%s\n"):format(terminal, table.concat(commands, "\n")))
  end)
end

local function cycle(list, position)
  return list[(position - 1) % #list + 1]
end

local function curve_clause(curve, block)
  local style = curve.style or 1
  local colour = ("linecolor '%s'"):format(curve.look == "guide" and "#888888" or cycle(COLOURS, style))
  local looks = {
    line = "lines linewidth 2.4 dashtype " .. cycle(DASHES, style),
    marked = ("linespoints linewidth 2 pointtype %d pointsize 0.6"):format(cycle(FILLED_POINTS, style)),
    ring = ("points linewidth 1.2 pointtype %d pointsize 1.3"):format(cycle(OPEN_POINTS, style)),
    guide = "lines linewidth 1.2 dashtype 2",
  }
  return ("$%s with %s %s %s"):format(block, looks[curve.look or "line"], colour,
    curve.label and "title " .. plot.quote(curve.label) or "notitle")
end

---@class Curve
---@field points number[][]
---@field label string?
---@field style integer? picks the colour and the marker
---@field look string? "line", "marked", "ring" or "guide"

--- Curves over a logarithmic vertical axis, with the key below.
---@param x_label string
---@param y_label string
---@param curves Curve[]
---@param commands string[]? further settings
---@return string? svg
function plot.curves(x_label, y_label, curves, commands)
  local labels, longest = 0, 0
  for _, curve in ipairs(curves) do
    if curve.label then labels, longest = labels + 1, math.max(longest, utf8.len(curve.label) or #curve.label) end
  end
  local columns = longest > 24 and 1 or 2
  local key_rows = (labels + columns - 1) // columns
  local height = 390 + 23 * key_rows
  local script = { "set logscale y", "set format y '10^{%T}'", "set grid linecolor '#dddddd' linetype 1",
    "set border 3", "set tics nomirror out scale 0.6", "set rmargin 3", "set lmargin 9",
    ("set bmargin at screen %g"):format(1 - 312 / height),
    ("set key at screen 0.54, screen %g center top Left reverse samplen 2.5 maxrows %d font ',15'")
      :format(1 - 382 / height, key_rows),
    "set xtics offset 0, 0.4", "set xlabel " .. plot.quote(x_label) .. " offset 0, 0.8",
    "set ylabel " .. plot.quote(y_label), table.unpack(commands or {}) }
  local clauses = util.map(curves, function(curve, i)
    table.insert(script, plot.data("curve" .. i, curve.points))
    return curve_clause(curve, "curve" .. i)
  end)
  table.insert(script, "plot " .. table.concat(clauses, ", "))
  return plot.draw(560, height, script)
end

--- The residual histories of runs; nothing if none has one.
---@param runs { label: string, record: table }[]
---@param by_work boolean? whether against products with A, and not iterations
---@return function? draw returns the SVG
function plot.histories(runs, by_work)
  local curves = util.map(runs, function(run, i)
    local history = run.record.history or {}
    local points = util.map(history, function(residual, step)
      local unit = by_work and run.record.applications / math.max(1, #history - 1) or 1
      return residual > 0 and residual < math.huge and { (step - 1) * unit, residual }
    end)
    return #points > 1 and { label = run.label, points = points, style = i }
  end)
  return curves[1] and function()
    return plot.curves(by_work and "products with A" or "iteration", "relative residual", curves, { "unset mytics" })
  end
end

return plot
