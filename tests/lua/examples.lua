local files = require "divcurl.files"
local t = require "harness"

local function run(name, ...)
  _G.arg[0] = t.source .. "/experiments/examples/" .. name .. ".lua"
  return files.run(arg[0], ...)
end

t.case("a permeable ball has the field 3 / (μ + 2) inside", function()
  if t.sanitized then t.skip "too slow under the sanitizers" end
  local results = run "magnetostatics"
  t.near(results.H.centre[3], 0.25, 0.02)
  t.near(results.B.centre[3], 2.5, 0.02)
  t.near(results.H.centre.derivative[3], 0.5, 0.03)
  t.near(results.B.centre.derivative, 0, 1e-6)
  for _, result in pairs(results) do t.equal(result.run.incompatible, nil) end
end)

t.case("tetrahedra converge at first order", function()
  if t.sanitized then t.skip "too slow under the sanitizers" end
  local orders = run("tetrahedra", 8, 10)
  for _, name in ipairs { "curl box", "div box", "curl twisted", "div twisted" } do
    t.near(orders[name][1], 1, 0.15)
    t.near(orders[name][2], 1, 0.15)
  end
end)

t.case("a singular field converges at the order 2/3", function()
  local orders = run("reentrant", 8)
  t.near(orders.curl, 2 / 3, 0.1)
  t.near(orders.div, 2 / 3, 0.1)
end)

t.finish()
