--- The report: one HTML file that needs no other.
local markup = require "divcurl.output.markup"
local util = require "divcurl.util"

local TEMPLATE = [[
<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>$title</title>
<style>
body { font: 16px/1.45 system-ui, sans-serif; color: #1c1c1c; background: #fff; max-width: 62rem; margin: 2rem auto;
  padding: 0 1rem; }
h1 { font-size: 1.7rem; }
h2 { font-size: 1.15rem; margin: 3rem 0 .8rem; }
a { color: #0060a0; text-decoration: none; }
.sheet { overflow-x: auto; }
table { border-collapse: collapse; border-block: 2px solid; font-variant-numeric: tabular-nums; font-size: .94rem; }
th, td { padding: .22rem .75rem; text-align: right; white-space: nowrap; }
th { font-weight: 600; border-bottom: 1px solid; }
.label, nav td { text-align: left; }
nav td { white-space: normal; }
td.wraps { white-space: normal; overflow-wrap: anywhere; min-width: 12rem; }
tr.rule { border-top: 1px solid #bbb; }
td span, .minor, .provenance, .untested, figcaption { color: #5c5c5c; }
td.best, li.best { font-weight: 700; }
.deviation { background: #fff1c9; }
.mismatch, .fails, .failed { background: #ffd9d4; }
ul { list-style: none; padding: 0; font-size: .88rem; }
li { margin: .2rem 0; padding: .1rem .3rem; overflow-wrap: anywhere; }
.figures { display: grid; grid-template-columns: repeat(auto-fill, minmax(min(24rem, 100%), 1fr)); gap: 1.2rem 2rem; }
figure { margin: 0; break-inside: avoid; }
figure.wide { grid-column: 1 / -1; }
figure.first { grid-column-start: 1; }
img { width: 100%; }
figcaption { font-size: .88rem; text-align: center; }
@media print { nav { display: none; } h2 { break-after: avoid; } }
</style>
</head>
<body>
<h1>$title</h1>
$overview$contents$sections</body>
</html>
]]

--- An image, and not inline SVG, since gnuplot gives every plot the same ids.
local function figure(picture)
  local caption = markup.html_text(picture.caption)
  local data = picture.svg:gsub("%s+", " "):gsub("[%%#\"<>&\128-\255]", function(byte)
    return ("%%%02X"):format(byte:byte())
  end)
  return ('<figure%s><img alt="%s" src="data:image/svg+xml,%s"><figcaption>%s</figcaption></figure>\n'):format(
    picture.wide and ' class="wide"' or picture.starts_row and ' class="first"' or "", caption, data, caption)
end

---@param title string
---@param sections { sheet: Sheet, pictures: Picture[] }[] each picture with its `svg`
---@param overview Sheet? goes above the contents
---@return string html
return function(title, sections, overview)
  local links = util.map(sections, function(section, i)
    local summary = section.sheet.summary or { text = "" }
    return ('<tr><td><a href="#s%d">%s</a></td><td class="%s">%s</td></tr>\n'):format(i,
      markup.html_text(section.sheet.title), summary.class or "", markup.html_text(summary.text))
  end)
  local bodies = util.map(sections, function(section, i)
    return ('<h2 id="s%d">%s</h2>\n%s<div class="figures">\n%s</div>\n'):format(i,
      markup.html_text(section.sheet.title), markup.html(section.sheet),
      table.concat(util.map(section.pictures, figure)))
  end)
  return (TEMPLATE:gsub("%$(%a+)", { title = markup.html_text(title), sections = table.concat(bodies),
    overview = overview and ("<h2>%s</h2>\n%s"):format(markup.html_text(overview.title), markup.html(overview)) or "",
    contents = #sections > 1 and "<nav><table>\n" .. table.concat(links) .. "</table></nav>\n" or "" }))
end
