--- Writes a sheet as Markdown, LaTeX or HTML. All of its text is taken literally.
local util = require "divcurl.util"

---@class Entry
---@field text string
---@field tex string? LaTeX in place of the text
---@field aside string? a printed figure, which follows in brackets
---@field mark string? refers to a note
---@field class string? for the page's style

---@class Sheet
---@field name string of its files
---@field title string
---@field caption string? for LaTeX, which numbers tables itself
---@field header Entry[]
---@field labels integer how many of the columns hold labels and not figures
---@field rows Entry[][] a row with `rule` starts a group
---@field notes Entry[]
---@field provenance string
---@field summary Entry? for the report's contents

local markup = {}

--- Valid UTF-8 without control characters.
---@param text string
---@return string
function markup.one_line(text)
  text = text:gsub("%c", " ")
  return utf8.len(text) and text or (text:gsub("[\128-\255]", "?"))
end

local function markdown_text(text)
  if text == "*" then return text end
  return (markup.one_line(text):gsub("[\\`|<%[&$~*]", "\\%0"):gsub("%f[%w_]_", "\\_"))
end

local function markdown_entry(entry)
  return markdown_text(entry.text) .. (entry.aside and " (" .. markdown_text(entry.aside) .. ")" or "")
    .. (entry.mark and " [" .. entry.mark .. "]" or "")
end

--- Columns are padded, so that it also reads well in a terminal.
---@param sheet Sheet
---@return string
function markup.markdown(sheet)
  local grid = util.map({ sheet.header, table.unpack(sheet.rows) }, function(row)
    return util.map(row, markdown_entry)
  end)
  local rule = {}
  for column = 1, #sheet.header do
    local width = 3
    for _, row in ipairs(grid) do width = math.max(width, utf8.len(row[column])) end
    for _, row in ipairs(grid) do
      local padding = (" "):rep(width - utf8.len(row[column]))
      row[column] = column <= sheet.labels and row[column] .. padding or padding .. row[column]
    end
    rule[column] = ("-"):rep(width - 1) .. (column <= sheet.labels and "-" or ":")
  end
  table.insert(grid, 2, rule)
  local lines = util.map(grid, function(row) return "| " .. table.concat(row, " | ") .. " |" end)
  local notes = util.map(sheet.notes, function(note)
    return "- " .. (note.mark and "[" .. note.mark .. "] " or "") .. markdown_text(note.text) .. "\n"
  end)
  return ("### %s\n\n%s\n\n%s- %s\n"):format(markdown_text(sheet.title), table.concat(lines, "\n"),
    table.concat(notes), markdown_text(sheet.provenance))
end

local latex_of = { ["\\"] = [[\textbackslash{}]], ["~"] = [[\textasciitilde{}]], ["^"] = [[\textasciicircum{}]],
  ["<"] = "$<$", [">"] = "$>$", ["|"] = "$|$", ["*"] = "$*$", ["["] = "{[}", ["]"] = "{]}", ["−"] = "$-$",
  ["–"] = "--", ["ʰ"] = "$^h$", ["½"] = "$1/2$" }
for character in ("#$%&_{}"):gmatch "." do latex_of[character] = "\\" .. character end
for character, name in ([[× times · cdot ≤ le ≥ ge ≠ ne ± pm ∇ nabla ‖ | → to ∞ infty ∫ int ∂ partial ≈ approx Θ Theta
  Ω Omega Γ Gamma Δ Delta α alpha β beta γ gamma δ delta ε varepsilon θ theta κ kappa λ lambda μ mu π pi ρ rho
  σ sigma τ tau φ varphi ω omega]]):gmatch "(%S+) (%S+)" do
  latex_of[character] = "$\\" .. name .. "$"
end
for digit, code in ipairs { utf8.codepoint("⁰¹²³⁴⁵⁶⁷⁸⁹", 1, -1) } do
  latex_of[utf8.char(code)] = ("$^%d$"):format(digit - 1)
  latex_of[utf8.char(0x2080 + digit - 1)] = ("$_%d$"):format(digit - 1)
end

local function latex_text(text)
  return (markup.one_line(text):gsub(utf8.charpattern, latex_of))
end

local function latex_entry(entry)
  local text = entry.tex or latex_text(entry.text)
  return (entry.class == "best" and "\\textbf{" .. text .. "}" or text)
    .. (entry.aside and " (" .. latex_text(entry.aside) .. ")" or "")
    .. (entry.mark and "$^{\\mathrm{" .. entry.mark .. "}}$" or "")
end

-- It needs no package. Where graphicx is loaded, a wide table shrinks to fit the line.
local LATEX = [[
\begin{table}
\centering\small
\caption{%s}
\smallskip
\sbox2{\begin{tabular}{%s}
\hline
%s
%s
\hline
\end{tabular}}
\ifdim\wd2>\linewidth\ifdefined\resizebox\sbox2{\resizebox{\linewidth}{!}{\usebox2}}\fi\fi
\makebox[\linewidth]{\usebox2}
\par\smallskip\raggedright\footnotesize
%s
\end{table}
]]

---@param sheet Sheet
---@return string
function markup.latex(sheet)
  local function line(row)
    return (row.rule and "\\hline\n" or "") .. table.concat(util.map(row, latex_entry), " & ") .. " \\\\"
  end
  local notes = util.map(sheet.notes, function(note)
    return latex_entry { text = "", mark = note.mark } .. latex_text(note.text) .. "\\par\n"
  end)
  return LATEX:format(latex_text(sheet.caption or sheet.title),
    ("l"):rep(sheet.labels) .. ("r"):rep(#sheet.header - sheet.labels), line(sheet.header),
    table.concat(util.map(sheet.rows, line), "\n"), table.concat(notes) .. latex_text(sheet.provenance))
end

---@param text string
---@return string
function markup.html_text(text)
  return (markup.one_line(text):gsub("[&<>\"']", function(character) return "&#" .. character:byte() .. ";" end))
end

local function html_mark(entry)
  return entry.mark and "<sup>" .. entry.mark .. "</sup>" or ""
end

---@param sheet Sheet
---@return string fragment
function markup.html(sheet)
  local function line(row)
    local tag = row == sheet.header and "th" or "td"
    return (row.rule and '<tr class="rule">' or "<tr>") .. table.concat(util.map(row, function(entry, column)
      local class = (entry.class or "") .. (column <= sheet.labels and " label" or "")
      return ('<%s class="%s">%s%s%s</%s>'):format(tag, class,
        markup.html_text(entry.text), entry.aside and " <span>(" .. markup.html_text(entry.aside) .. ")</span>" or "",
        html_mark(entry), tag)
    end)) .. "</tr>\n"
  end
  local notes = util.map(sheet.notes, function(note)
    return ('<li class="%s">%s %s</li>\n'):format(note.class or "", html_mark(note), markup.html_text(note.text))
  end)
  return ('<div class="sheet"><table>\n%s%s</table></div>\n<ul>\n%s<li class="provenance">%s</li></ul>\n'):format(
    line(sheet.header), table.concat(util.map(sheet.rows, line)), table.concat(notes),
    markup.html_text(sheet.provenance))
end

return markup
