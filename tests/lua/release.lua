-- Programs, scripts and plug-ins written for release 1.0.0 run unchanged, and print what they printed then.
-- support/release-1.0.0/README.md says what is kept there.
local t = require "harness"

local RELEASE = t.source .. "/tests/support/release-1.0.0/"
local BUILT = t.executable:match "^(.*)/" .. "/tests/" -- where tests/CMakeLists.txt compiles the release's C

local FIGURES = 1e-3 -- relative; the examples print as few as four digits
local ROUNDING = 1e-8 -- a smaller figure is what the release's loosest tolerance has left of a zero
local ITERATIONS = 0.15 -- relative; today's stopping test and aggregation move a count a little

-- These methods now weight their functionals to be free of units, so their discrete solutions differ by up to 5%.
local REWEIGHTED = { ["compatible-2"] = 0.06, ["constrained-fosls"] = 0.06 }

local NUMBER = "%-?%d+%.?%d*e?[-+]?%d*"

-- The words of an output with # for each number, and the numbers with the text after each.
local function figures(output)
  local text, numbers = output:gsub("table: 0x%x+", "table"):gsub("%s+", " "), {}
  for number, after in text:gmatch("(" .. NUMBER .. ")()") do
    table.insert(numbers, { value = tonumber(number), is_count = text:find("^ iterations", after) })
  end
  return text:gsub(NUMBER, "#"), numbers
end

local function agrees(output, name, tolerance)
  local words, numbers = figures(output)
  local former_words, former_numbers = figures(t.read(RELEASE .. "output/" .. name .. ".txt"))
  t.equal(words, former_words)
  assert(#former_numbers > 0, "the release's output has no figures")
  for i, former in ipairs(former_numbers) do
    if math.abs(former.value) < ROUNDING then
      t.near(numbers[i].value, 0, ROUNDING)
    else
      t.near(numbers[i].value, former.value, former.is_count and ITERATIONS or tolerance or FIGURES)
    end
  end
end

local function script(folder, name, ...)
  local arguments = { "run", RELEASE .. folder .. "/" .. name .. ".lua", ... }
  t.plain_case(name .. ".lua", function() agrees(t.exits(t.divcurl(arguments)).stdout, name, REWEIGHTED[name]) end)
end

-- Of the report of `divcurl solve`, these lines depend neither on the machine nor on the version.
local RESULTS = { problem = true, status = true, error = true, functional = true }

local function solve(name, ...)
  local arguments = { "solve", ... }
  t.plain_case("solve with " .. name, function()
    local report = t.exits(t.divcurl(arguments)).stdout
    agrees(report:gsub("(%a+)[^\n]*\n", function(first) return not RESULTS[first] and "" end), name)
  end)
end

t.plain_case("solve.c", function()
  t.needs "ml"
  agrees(t.exits(t.execute { BUILT .. "release_solve", "box:6" }).stdout, "solve")
end)

script("examples", "magnetostatics")
script("examples", "reentrant", 8)
script("examples", "tetrahedra", 8)
for _, name in ipairs { "box-scheme", "compatible-1", "compatible-2", "constrained-fosls", "fosll", "systems" } do
  script("listings", name)
end

t.plain_case("the paper's weights give the release's eddy currents", function()
  local listing = t.read(RELEASE .. "listings/compatible-2.lua"):gsub("sigma =", 'weights = "paper", %0')
  agrees(t.exits(t.divcurl { "run", t.write("paper.lua", listing) }).stdout, "compatible-2")
end)

solve("problems", "--mesh", "inclusion:8", "--problem", RELEASE .. "listings/problems.lua", "--functional")
solve("chebyshev", "--mesh", "box:6", "--smoother", RELEASE .. "smoothers/chebyshev.lua", "--degree", 3,
  "--parameter", "ratio=20")
solve("estimate", "--mesh", "box:6", "--diagonal", RELEASE .. "smoothers/estimate.lua")
solve("jacobi", "--mesh", "box:6", "--smoother", BUILT .. "release_jacobi.so", "--degree", 3,
  "--parameter", "omega=1.2")
solve("largest", "--mesh", "box:6", "--diagonal", BUILT .. "release_largest.so", "--parameter", "terms=2")

t.finish()
