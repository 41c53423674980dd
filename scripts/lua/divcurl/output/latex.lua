--- Writes a sheet as LaTeX tables that need no package and fit the pages of the class `article`.
---
--- A sheet that is too wide or too long for a page becomes several floats under one number. That is
--- planned here, from estimated sizes. TeX then measures each, and takes the largest type that fits.
local latex_text = require "divcurl.output.latex_text"
local util = require "divcurl.util"

-- The least room that `article` has at 10, 11 and 12 points. Widths are in ems of the type that is used.
local TABLE_WIDTH = 41 -- in \scriptsize, the smallest that we use
local NOTE_WIDTH = 38  -- in \footnotesize
local CAPTION_WIDTH = 30
local PAGE_LINES = 37  -- in \small, less the space around the caption and the rules

local COLUMN_GAP, SPACE = 0.8, 0.33
local BOLD_STRETCH = 1.2
local LABELS_WIDTH = 21 -- for all columns of labels together, where the figures need the rest
local FIGURE_WIDTH = 18 -- for one other column
local LONGEST_ENTRY = 8 -- lines; also of the caption. The rest is cut off, so that a page holds a row.
local WIDEST_WORD = 15  -- ems; in running text a longer one may be broken anywhere
local FLOATS_AT_ONCE = 8 -- LaTeX holds back only so many

local FLOAT = [[
\begin{table}[htbp]
$continued\centering\small\sloppy
\caption$caption
$tabular$notes\end{table}
]]

-- Where graphicx is loaded, a table that is still too wide, as in a page of two columns, shrinks to fit.
local TABULAR = [[
\smallskip
\def\divcurltable{\begin{tabular}{$columns}
\hline
$rows
\hline
\end{tabular}}
\sbox2{\divcurltable}\tabcolsep=3pt
\ifdim\wd2>\linewidth\sbox2{\footnotesize\divcurltable}\fi
\ifdim\wd2>\linewidth\sbox2{\scriptsize\divcurltable}\fi
\ifdim\wd2>\linewidth\ifdefined\resizebox\sbox2{\resizebox{\linewidth}{!}{\usebox2}}\fi\fi
\usebox2\par
]]

local function fill(template, values)
  return (template:gsub("%$(%a+)", values))
end

local function field(name)
  return function(item) return item[name] end
end

local function slice(list, first, last)
  return table.move(list, first, math.min(last, #list), 1, {})
end

local function clipped(lines)
  if #lines <= LONGEST_ENTRY then return lines end
  lines = slice(lines, 1, LONGEST_ENTRY)
  lines[LONGEST_ENTRY] = { tex = "\\dots", width = 1.2 }
  return lines
end

local function mark_of(entry)
  return entry.mark and "$^{\\mathrm{" .. entry.mark .. "}}$" or ""
end

--- An entry as it is set in a column with so much room: its LaTeX, width, and height in lines.
local function box_of(entry, room)
  local mark_width = entry.mark and 0.5 * #entry.mark or 0
  local aside = entry.aside and " (" .. entry.aside .. ")" or ""
  local stretch = entry.class == "best" and BOLD_STRETCH or 1
  local lines, width = clipped(latex_text.lines(entry.text .. aside, (room - mark_width) / stretch)), 0
  if entry.tex and #lines == 1 then lines[1].tex = entry.tex .. latex_text.lines(aside, math.huge)[1].tex end
  local below = entry.below and clipped(latex_text.lines("(" .. entry.below .. ")", (room - mark_width) / stretch))
  if below then lines = clipped(table.move(below, 1, #below, #lines + 1, lines)) end
  local parts = util.map(lines, function(line)
    width = math.max(width, line.width)
    return entry.class == "best" and "\\textbf{" .. line.tex .. "}" or line.tex
  end)
  local tex = table.concat(parts, " \\\\ ") .. mark_of(entry)
  if #lines > 1 then tex = ("\\begin{tabular}[t]{@{}%s@{}}%s\\end{tabular}"):format(below and "r" or "l", tex) end
  return { tex = tex, width = stretch * width + mark_width, height = #lines }
end

local function column_width(grid, column, room)
  local width = 0
  for _, row in ipairs(grid) do width = math.max(width, box_of(row[column], room).width) end
  return width + COLUMN_GAP
end

--- The room of each column of labels: the most at which they all fit together beside the figures.
local function label_room(grid, labels, least_width)
  local figures, natural = 0, {}
  for column = labels + 1, #grid[1] do figures = figures + column_width(grid, column, FIGURE_WIDTH) end
  for column = 1, labels do natural[column] = column_width(grid, column, math.huge) end
  table.sort(natural)
  local left = math.max(least_width or LABELS_WIDTH, TABLE_WIDTH - figures)
  for i, width in ipairs(natural) do
    local share = left / (#natural - i + 1)
    if width > share then return share - COLUMN_GAP end
    left = left - width
  end
  return math.huge
end

---@class Arrangement
---@field grid Entry[][] the header, then the rows
---@field room_of fun(column: integer): number
---@field groups integer[][] lists of columns that each fit the width, and start with the labels

---@return Arrangement
local function arrange(grid, labels, labels_width)
  local for_label, beside_labels, shared = label_room(grid, labels, labels_width), TABLE_WIDTH, {}
  for column = 1, labels do
    shared[column], beside_labels = column, beside_labels - column_width(grid, column, for_label)
  end
  local for_figure, groups, left = math.min(FIGURE_WIDTH, beside_labels - COLUMN_GAP), {}, 0
  for column = labels + 1, #grid[1] do
    local width = column_width(grid, column, for_figure)
    if width > left then groups[#groups + 1], left = util.merge(shared), beside_labels end
    table.insert(groups[#groups], column)
    left = left - width
  end
  return { grid = grid, groups = groups[1] and groups or { shared },
    room_of = function(column) return column <= labels and for_label or for_figure end }
end

--- Printed figures go below ours, and not beside them, if that keeps more columns together.
local function best_arrangement(sheet)
  local grid = table.move(sheet.rows, 1, #sheet.rows, 2, { sheet.header })
  local beside = arrange(grid, sheet.labels, sheet.labels_width)
  local below = #beside.groups > 1 and arrange(util.map(grid, function(row)
    return util.merge(row, util.map(row, function(entry)
      return util.merge(entry, { aside = false, below = entry.aside })
    end))
  end), sheet.labels, sheet.labels_width)
  return below and #below.groups < #beside.groups and below or beside
end

local function line_of(row, columns, room_of)
  local boxes, height = util.map(columns, function(column) return box_of(row[column], room_of(column)) end), 1
  for _, box in ipairs(boxes) do height = math.max(height, box.height) end
  return { tex = table.concat(util.map(boxes, field "tex"), " & ") .. " \\\\", height = height, rule = row.rule }
end

--- Cuts lines into pages. A page ends at a rule if it has one in its second half.
local function paginate(lines, room)
  local pages, first = {}, 1
  while first <= #lines do
    local last, used, at_rule = first, lines[first].height, nil
    while lines[last + 1] and used + lines[last + 1].height <= room do
      last, used = last + 1, used + lines[last + 1].height
      if lines[last + 1] and lines[last + 1].rule and 2 * used > room then at_rule = last end
    end
    if last < #lines and at_rule then last = at_rule end
    table.insert(pages, slice(lines, first, last))
    first = last + 1
  end
  return pages
end

--- The sheet's figures as floats, each with its `tabular` and the lines that it has `left`.
local function table_floats(sheet, room)
  local arrangement, floats = best_arrangement(sheet), {}
  for _, columns in ipairs(arrangement.groups) do
    local lines = util.map(arrangement.grid, function(row) return line_of(row, columns, arrangement.room_of) end)
    local header = table.remove(lines, 1)
    for _, page in ipairs(paginate(lines, room - header.height)) do
      local rows, left = { header.tex }, room - header.height
      for i, line in ipairs(page) do
        rows[i + 1], left = ((i == 1 or line.rule) and "\\hline\n" or "") .. line.tex, left - line.height
      end
      table.insert(floats, { left = left, notes = {}, tabular = fill(TABULAR, { rows = table.concat(rows, "\n"),
        columns = ("l"):rep(sheet.labels) .. ("r"):rep(#columns - sheet.labels) }) })
    end
  end
  return floats
end

--- Running text in lines of about `room` ems. TeX sets it afresh, and can break it in all the places that we did.
local function paragraph(text, room)
  local lines, used = { "" }, 0
  for _, piece in ipairs(latex_text.lines(text, WIDEST_WORD)) do
    if used + piece.width > room then lines[#lines + 1], used = "", 0 end
    lines[#lines] = lines[#lines] .. piece.tex .. (piece.cut and "\\hspace{0pt}" or " ")
    used = used + piece.width + SPACE
  end
  lines[#lines] = lines[#lines]:gsub(" $", "")
  return lines
end

--- The notes follow the last figures, and go on in further floats.
local function add_notes(floats, notes, room)
  for _, note in ipairs(notes) do
    local lines, first = paragraph(note.text, NOTE_WIDTH), 1
    lines[1] = mark_of(note) .. lines[1]
    while first <= #lines do
      local needed = math.min(#lines - first + 1, room)
      if #floats == 0 or floats[#floats].left < needed then table.insert(floats, { left = room, notes = {} }) end
      local float = floats[#floats]
      table.insert(float.notes, table.concat(slice(lines, first, first + needed - 1)) .. "\\par\n")
      float.left, first = float.left - needed, first + needed
    end
  end
end

---@param sheet Sheet
---@return string
return function(sheet)
  local caption_lines = paragraph(sheet.caption or sheet.title, CAPTION_WIDTH)
  local caption = table.concat(slice(caption_lines, 1, LONGEST_ENTRY))
    .. (caption_lines[LONGEST_ENTRY + 1] and "\\dots" or "")
  local room = PAGE_LINES - math.min(#caption_lines, LONGEST_ENTRY) - 1 -- one for "Table 1:" and "(continued)"
  local floats = table_floats(sheet, room)
  add_notes(floats, sheet.notes, room)

  local body = table.concat(util.map(floats, function(float, i)
    return fill(FLOAT, { continued = i > 1 and "\\addtocounter{table}{-1}" or "", tabular = float.tabular or "",
      caption = i > 1 and "[]{" .. caption .. " (continued)}" or "{" .. caption .. "}",
      notes = float.notes[1] and "\\smallskip\\raggedright\\footnotesize\n" .. table.concat(float.notes) or "" })
      .. (i % FLOATS_AT_ONCE == 0 and "\\clearpage\n" or "")
  end))
  return (sheet.provenance and "% " .. util.one_line(sheet.provenance) .. "\n" or "")
    .. (body:find(latex_text.UNKNOWN, 1, true) and latex_text.UNKNOWN_DEFINITION .. "\n" or "") .. body
end
