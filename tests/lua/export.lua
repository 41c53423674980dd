local dc = require "divcurl"
local lfs = require "lfs"
local t = require "harness"

local function listing(folder)
  local names = {}
  for name in lfs.dir(folder) do names[#names + 1] = name:match "^%.?[^.].*" end
  table.sort(names)
  return table.concat(names, " ")
end

t.case("SciPy gets our solution and cycles from the parts, on one rank and on three", function()
  local words = { "/usr/bin/python3", t.source .. "/tests/support/check_export.py" }
  local function add(k, folder) table.move({ k, folder }, 1, 2, #words + 1, words) end
  for _, ranks in ipairs { 1, 3 } do
    local result = t.exits(t.divcurl({ "export", "--mesh", "twisted:6x6x4" }, { ranks = ranks }))
    add(1, result.folder .. "/out/matrices")
  end
  for _, lumping in ipairs { "diagonal", "consistent" } do
    local folder = t.folder() .. "/new"
    local problem = dc.problem { mesh = dc.mesh("box:3", { tets = true }), space = "div", lumping = lumping,
      tangential = "xmin", exact = function(x, y, z) return x * y, z, x end }
    dc.export(dc.solve(problem), folder)
    for _, name in ipairs(lumping == "diagonal" and { "l1-jacobi", "gauss-seidel" } or {}) do
      local run = dc.solve(problem, t.with_coarsest(1000, { smoother = name, degree = 1, precision = "double" }))
      t.write(folder .. "/" .. name, ("%.17g"):format(run.history[2]))
    end
    add(2, folder)
  end
  local one, three, cycles = t.exits(t.execute(words)).stdout:match "(.-)\n(.-)\n([%a%d -]*%a )"
  t.equal(one, three)
  t.equal(cycles, "l1-jacobi gauss-seidel ")
end)

t.case("an export that fails leaves the folder as it was", function()
  local problem, folder = dc.problem { mesh = dc.mesh "box:3" }, t.folder()
  t.write(folder .. "/K.mtx", "old")
  lfs.mkdir(folder .. "/b.mtx")
  t.raises("not a regular file", dc.export, problem, folder)
  t.raises("without a solution", dc.export, problem, folder, { "K", "x" })
  t.raises("cannot export 'A'", dc.export, problem, folder, { "K", "A" })
  t.raises("a list of names", dc.export, problem, folder, "K")
  t.equal(t.read(folder .. "/K.mtx"), "old")
  t.equal(listing(folder), "K.mtx b.mtx")
  dc.export(problem, folder, { "K", "P" })
  t.equal(listing(folder), "K.mtx P.mtx b.mtx")
  t.contains(t.read(folder .. "/K.mtx"), ("\n%d %d "):format(problem.unknowns, problem.unknowns))
end)

t.finish()
