--- An output folder. Each sheet is written as soon as it is added, so an interrupted run keeps it.
local files = require "divcurl.files"
local markup = require "divcurl.output.markup"
local page = require "divcurl.output.page"
local system = require("divcurl.native").system
local util = require "divcurl.util"

---@class Picture
---@field name string of its file
---@field caption string
---@field draw fun(): string?, string? returns the SVG and the PDF
---@field wide boolean?
---@field starts_row boolean? so that the next is beside it

local Folder = {}
Folder.__index = Folder

---@param name string
---@param text string
function Folder:write(name, text)
  system.write_file(self.path .. "/" .. name, text)
end

--- Writes a sheet as Markdown and LaTeX, its pictures, and the report so far. The report opens
--- with the sheet in the field `overview`, if there is one.
---@param sheet Sheet
---@param pictures Picture[]
function Folder:add(sheet, pictures)
  self:write(sheet.name .. ".md", markup.markdown(sheet))
  self:write(sheet.name .. ".tex", markup.latex(sheet))
  local drawn = util.filter(pictures, function(picture)
    local svg, pdf = picture.draw()
    if svg then self:write(picture.name .. ".svg", svg) end
    if pdf then self:write(picture.name .. ".pdf", pdf) end
    picture.svg, self.without_pdf = svg, self.without_pdf + (svg and not pdf and 1 or 0)
    return picture.svg
  end)
  self.undrawn = self.undrawn + #pictures - #drawn
  table.insert(self.sections, { sheet = sheet, pictures = drawn })
  self:write("report.html", page(self.title, self.sections, self.overview))
end

--- Tells the user where the report is.
function Folder:announce()
  if self.undrawn > 0 then util.notice("gnuplot is missing or failed, so plots were left out: %d.", self.undrawn) end
  if self.without_pdf > 0 then util.notice("Plots with no PDF, since gnuplot lacks cairo: %d.", self.without_pdf) end
  util.notice("Wrote %s/report.html, with CSV, Markdown, LaTeX, SVG and PDF files beside it.", self.path)
end

--- Fails at once if the folder cannot be written. Collective, as are the methods.
---@param path string
---@param title string of the report
---@return table folder
return function(path, title)
  files.prepare(path)
  return setmetatable({ path = path, title = title, sections = {}, undrawn = 0, without_pdf = 0 }, Folder)
end
