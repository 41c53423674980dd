local dc = require "divcurl"
local json = require "dkjson"
local t = require "harness"

t.case("the mesh command describes a mesh", function()
  local text = t.exits(t.divcurl { "mesh", "inclusion:4" }).stdout
  for _, words in ipairs { "64 hexahedra", "1-13, 15-27 'outside': 56 cells", "6 'zmax': 16 sides", "1, 0, 0, 0" } do
    t.contains(text, words)
  end
  local report = json.decode(t.exits(t.divcurl({ "mesh", "box:2", "--tets", "--json" }, { ranks = 2 })).stdout)
  t.equal(report.cells, 48)
  t.near(report.quality.greatest_aspect, math.sqrt(3), 1e-12)
end)

t.case("a mesh too large for memory is refused", function()
  if t.sanitized then t.skip "the sanitizers need an unlimited address space" end
  t.refused(t.execute { "prlimit", "--as=2000000000", t.executable, "mesh", "box:150" }, "GB of memory")
end)

t.case("files that other programs wrote", function()
  local folder = t.source .. "/../shared/meshes/"
  if not t.exists(folder) then t.skip "../shared/meshes is absent" end
  for name, cells in pairs { ["gmsh-3d-ascii-64.msh"] = 364, ["gmsh-3d-binary-64.msh"] = 364,
    ["nested_cubes.msh"] = 520, ["mesh-3d-box-innersphere.msh"] = 577,
    ["blockcylinder-50.exo"] = 56, ["FourBrickTet-large.exo"] = 89 } do
    local mesh = dc.mesh(folder .. name)
    t.equal(mesh:report().cells, cells)
    for _, space in ipairs { "curl", "div" } do
      t.equal(dc.solve(dc.problem { mesh = mesh, space = space }).status, "converged")
    end
  end
  t.raises("prisms", dc.mesh, folder .. "hybrid_hexwedge.msh")
end)

t.finish()
