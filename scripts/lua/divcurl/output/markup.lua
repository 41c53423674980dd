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
---@field labels_width number? the ems to which LaTeX may narrow those, to keep the figures in one float
---@field rows Entry[][] a row with `rule` starts a group
---@field notes Entry[]
---@field provenance string?
---@field summary Entry? for the report's contents

local markup = {}

local function markdown_text(text)
  if text == "*" then return text end
  return (util.one_line(text):gsub("[\\`|<%[&$~*]", "\\%0"):gsub("%f[%w_]_", "\\_"))
end

local function markdown_entry(entry)
  return markdown_text(entry.text) .. (entry.aside and " (" .. markdown_text(entry.aside) .. ")" or "")
    .. (entry.mark and " [" .. entry.mark .. "]" or "")
end

--- The figures alone. Columns are padded, so that they also read well in a terminal.
---@param sheet Sheet
---@return string
function markup.markdown_table(sheet)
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
  return table.concat(util.map(grid, function(row) return "| " .. table.concat(row, " | ") .. " |" end), "\n")
end

---@param sheet Sheet
---@return string
function markup.markdown(sheet)
  local notes = util.map(sheet.notes, function(note)
    return "- " .. (note.mark and "[" .. note.mark .. "] " or "") .. markdown_text(note.text) .. "\n"
  end)
  return ("### %s\n\n%s\n\n%s%s"):format(markdown_text(sheet.title), markup.markdown_table(sheet), table.concat(notes),
    sheet.provenance and "- " .. markdown_text(sheet.provenance) .. "\n" or "")
end

markup.latex = require "divcurl.output.latex"

--- Text for HTML or XML, within an element or an attribute.
---@param text string
---@return string
function markup.html_text(text)
  return (util.one_line(text):gsub("[&<>\"']", function(character) return "&#" .. character:byte() .. ";" end))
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
  return ('<div class="sheet"><table>\n%s%s</table></div>\n<ul>\n%s%s</ul>\n'):format(
    line(sheet.header), table.concat(util.map(sheet.rows, line)), table.concat(notes),
    sheet.provenance and '<li class="provenance">' .. markup.html_text(sheet.provenance) .. "</li>" or "")
end

return markup
