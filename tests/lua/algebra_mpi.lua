-- The sparse algebra that plug-ins build on, by its identities.
local dc = require "divcurl"
local t = require "harness"

local mesh = dc.mesh "twisted:5x5x3"
local edges = dc.problem { mesh = mesh }
local problems = { edges, dc.problem { mesh = mesh, space = "div" },
  not t.sanitized and dc.problem { mesh = dc.mesh("box:2", { tets = true }), order = 2 } or nil }
local last = dc.rank == dc.ranks - 1

-- Calls `inspect` with the finest level.
local function on_level(problem, inspect)
  local inspected
  dc.solve(problem, { max_iterations = 1, probe = "never", stopping = "residual", preconditioner = function(level)
    inspect(level)
    inspected = true
    return level:diagonal_matrix(level.inverse_diagonal)
  end })
  assert(inspected)
end

local function on_levels(inspect)
  for _, problem in ipairs(problems) do on_level(problem, inspect) end
end

local function equal(x, y, tolerance) t.near((x - y):norm() / y:norm(), 0, tolerance or 1e-11) end
local function random(matrix, stream) return matrix:vector():randomise(stream or 1, true) end
local function energy(A, x) return x:dot(A * x) end

local function assert_symmetric(apply, x, y, tolerance) t.near(x:dot(apply(y)), y:dot(apply(x)), tolerance or 1e-9) end

t.case("sums, products and parts act as their factors do", function()
  on_levels(function(level)
    local A, K, G, k, x, w = level.A, level.K, level.G, level.k, level:gaussian(1), level:gaussian(2)
    equal((K + G * level.L_inverse * G.T) * x, A * x)
    equal((A:lower() + A:upper(true)) * x, A * x)
    equal((2 * A - K * 0.5) * x, 2 * (A * x) - 0.5 * (K * x))
    equal(A:lower().T * x, A:upper() * x)
    equal((-A:lower(true) + A:lower()) * x, A:diagonal() * x)
    equal(level.M[k + 1]:galerkin(level.D[k]) * x, K * x)
    equal(A:scale(w, x) * w, w * (A * (x * w)))
    equal(A:map(function(value) return math.abs(value) end) * x, A:abs() * x)
    equal(A:drop(0) * x, A * x)
    equal(A:drop(1) * x, A:diagonal() * x)
    equal(A:lower():residual(w, x), w - A:lower() * x)
    local z = level:gaussian(3, k - 1)
    t.near(((K * level.D[k - 1]) * z):norm() / (K:abs() * x:clone():abs()):norm(), 0, 1e-13) -- the exact sequence
    for _, P in ipairs { level:prolongator(), level:interpolation() } do
      local c = random(P)
      equal(A:galerkin(P) * c, P.T * (A * (P * c)))
      equal((A * P) * c, A * (P * c))
    end
  end)
end)

t.case("rows and entries read a matrix, and make it again", function()
  on_levels(function(level)
    local P, entries = level:prolongator(), {}
    for i, columns, values in P:rows() do
      for e, j in ipairs(columns) do entries[#entries + 1] = { i, j, values[e] } end
      if columns[1] then t.equal(P:get(i, columns[1]), values[1]) end
    end
    local c = random(P)
    equal(level:matrix(level:vector(), c, entries) * c, P * c)
    t.equal(P:entries(), level:unknowns(#entries):fill(1):sum())
    t.equal(select(2, P:size()), select(3, c:range()))
    local first, final = c:range()
    for j = first, final do c:set(j, j) end
    t.equal(c:max(), select(3, c:range()))
    if final >= first then t.equal(c:get(final), final) end
  end)
end)

t.case("interpolation and the prolongator give constant fields the same coefficients", function()
  on_levels(function(level)
    local function constant(P)
      local c = P:vector()
      local first, final = c:range()
      for j = first, final do c:set(j, (j - 1) % 3 + 1) end
      return P * c
    end
    equal(constant(level:interpolation()), constant(level:prolongator()))
  end)
end)

t.case("patches hold the unknowns around their entities", function()
  local box = dc.mesh "box:3"
  for space, counts in pairs { curl = { vertex = 2, edge = 1, face = 1, cell = 4 },
    div = { vertex = 4, edge = 4, face = 1, cell = 2 } } do
    on_level(dc.problem { mesh = box, space = space }, function(level)
      for kind, count in pairs(counts) do
        local patches = level:patches(kind)
        local cover = patches.T * patches.T:vector():fill(1)
        t.equal(cover:min(), count)
        t.equal(cover:max(), count)
      end
    end)
  end
end)

t.case("Schwarz sweeps are symmetric in pairs and reduce the energy, and one patch of all solves", function()
  on_levels(function(level)
    local A, x, y, zero = level.A, level:gaussian(1), level:gaussian(2), level:vector()
    for _, kind in ipairs { "vertex", "cell" } do
      local blocks, of_entries = A:blocks(level:patches(kind)), (A * 1):blocks(level:patches(kind))
      equal(blocks * x, of_entries * x, 1e-9)
      if dc.ranks == 1 then -- else the two may differ in which patches wait for their rank's turn
        equal(blocks:forward(x, y:clone()), of_entries:forward(x, y:clone()), 1e-9)
      end
      assert_symmetric(function(b) return blocks * b end, x, y)
      assert_symmetric(function(b) return blocks:backward(b, blocks:forward(b, level:vector())) end, x, y)
      assert(energy(A, blocks:forward(zero, x:clone())) < 0.3 * energy(A, x))
    end
    local entries = {}
    for i in A:rows() do entries[#entries + 1] = { 1, i, 1 } end
    local all = level:matrix(level:unknowns(last and 1 or 0), x, entries)
    equal(A * (A:blocks(all) * x), x, 1e-9)
    equal(A * A:blocks(all):backward(x, y:clone()), x, 1e-9)
    local b = level.K * x
    equal(level.K * (level.K:blocks(all) * b), b, 1e-8) -- which is singular
  end)
end)

t.case("additive Schwarz does not depend on the ranks", function()
  on_level(edges, function(level)
    -- An edge is in two vertex patches, and every block of a diagonal matrix is exact.
    local x, diagonal = level:gaussian(1), level.A:diagonal()
    equal(level:diagonal_matrix(diagonal):blocks(level:patches "vertex") * x, 2 * x / diagonal)
  end)
end)

t.case("inverses invert", function()
  on_levels(function(level)
    local A, x, y = level.A, level:gaussian(1), level:gaussian(2)
    local first, final = x:range()
    local own = A:map(function(value, _, j) return j >= first and j <= final and value or 0 end)
    equal(A:direct() * (A * x), x, 1e-9)
    equal((A + A:lower(true) * 0.1):direct() * (A * x + 0.1 * (A:lower(true) * x)), x, 1e-9)
    equal(A:lower():substitution() * (own:lower() * x), x, 1e-9)
    equal(A:upper():substitution() * (own:upper() * x), x, 1e-9)
    assert_symmetric(function(b) return A:ilu() * b end, x, y, 1e-3) -- in single precision
    -- A tridiagonal matrix has no fill, so its incomplete factors are complete.
    local chain = own:map(function(value, i, j) return i == j and 3 * value or math.abs(i - j) == 1 and value or 0 end)
    equal(chain:ilu() * (chain * x), x, 1e-6)
  end)
end)

t.case("multigrid on any matrix bounds its condition, and the hierarchy is Galerkin's", function()
  on_level(dc.problem { mesh = dc.mesh "box:9" }, function(level)
    local laplacian = level.M1:galerkin(level.D0)
    local largest, smallest = laplacian:lanczos(laplacian:multigrid(), 20)
    assert(largest < 1.1 and smallest > 0.4, largest .. " " .. smallest)
    local list = level:hierarchy()
    assert(#list >= 3)
    for i = 2, #list do
      local P, c = list[i - 1].P, random(list[i].A)
      equal(list[i].A * c, P.T * (list[i - 1].A * (P * c)))
    end
  end)
end)

t.case("mistakes in the algebra are explained", function()
  local kept
  on_level(edges, function(level)
    local A, G, x = level.A, level.G, level:vector()
    kept = A:lower()
    t.raises("must be the same, and are nodes and edges", function() return G * G end)
    t.raises("the columns of two terms", function() return A + G end)
    t.raises("rows and columns must be the same", G.ilu, G)
    t.raises("no stored entries", function() return A:ilu() * A end)
    t.raises("triangular", A.substitution, A)
    t.raises("semidefinite", function() return (-A):ilu() end)
    t.raises("semidefinite", function() return (-A):multigrid() end)
    t.raises("semidefinite", function() return (-A):blocks(level:patches()) end)
    t.raises("not nodes of 2", function() return level:diagonal_matrix(level:unknowns(3)):multigrid(2) end)
    t.raises("only the result of blocks()", A.forward, A, x, x)
    t.raises("vertex, edge, face or cell", level.patches, level, "node")
    t.raises("this rank owns the indices", A.row, A, 0)
    t.raises("entry 2 must be", level.matrix, level, x, x, { { 1, 1, 1 }, { 1, 1e9, 1 } })
    t.raises("take a colon", A.lower)
    t.raises("M:scale(v)", function() return x * A end)
    t.raises("unknowns, got one on edges", function() return level:prolongator() * x end)
  end)
  t.raises("has ended", kept.size, kept)
  local function fails(words, inspect) t.raises(words, on_level, edges, inspect) end
  fails("must return a number", function(level) return level.K:map(function() return not last and 1 end) end)
  if dc.ranks == 1 then return end
  fails("different calls", function(level) return last and level.K:lower() or level.K:drop(0.1) end)
  fails("no luck", function(level) return assert(not last, "no luck"), level.K:multigrid() end)
end)

t.plain_case("a patch beyond the limit is refused before the work", function()
  on_level(dc.problem { mesh = dc.mesh "box:10" }, function(level)
    local entries, x = {}, level:vector()
    local first, final = x:range()
    for i = first, final do entries[#entries + 1] = { 1, i, 1 } end
    t.raises("the limit is 2000", level.A.blocks, level.A, level:matrix(level:unknowns(1), x, entries))
  end)
end)

t.finish()
