-- Runs the listings of docs/write-a-smoother.md.
local t = require "harness"
local util = require "divcurl.util"

t.case("the tutorial's commands do what it says", function()
  if t.sanitized then t.skip "too slow under the sanitizers" end
  local folder, commands = t.folder(), 0
  local page = t.read(t.source .. "/docs/write-a-smoother.md")
  for prose, language, listing in page:gmatch "(.-)```(%a+)\n(.-)```" do
    if language == "lua" then
      t.write(folder .. "/" .. prose:match ".*`(%a+%.lua)`", listing)
    else
      local pattern = language == "sh" and "divcurl ([^\n]*)" or "%$ divcurl (.-)\ndivcurl: (.-) %.%.%."
      for line, refusal in listing:gmatch(pattern) do
        local result = t.divcurl(util.split((line:gsub(" ", ";")), ";"), { folder = folder })
        if refusal then
          t.refused(result, refusal)
        else
          assert(not t.exits(result).stdout:find "failed", result.stdout)
        end
        commands = commands + 1
      end
    end
  end
  t.equal(commands, select(2, page:gsub("\n%$? ?divcurl ", "")))
end)

t.finish()
