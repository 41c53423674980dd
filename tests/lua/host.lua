local t = require "harness"
local system = require("divcurl.native").system

t.case("options are checked at the script's line", function()
  local function misspelt() system.resolve { tolerence = 1 } end
  t.raises("host.lua:5: unknown key 'tolerence'; the nearest is 'tolerance'", misspelt)
  t.raises("contrast must be a number", system.resolve, { contrast = 0 / 0 })
  t.raises("not a table", system.resolve, { degree = {} })
  t.raises("'curl' has no key", system.resolve, { "curl" })
  t.raises("ml must be a table", system.resolve, { ml = 1 })
end)

t.case("options keep their values, under either spelling", function()
  local settings = system.resolve(t.with_coarsest(3, { ["max-iterations"] = 7, contrast = 0.1 + 0.2 }))
  t.equal(settings.max_iterations, 7)
  t.equal(settings.contrast, 0.1 + 0.2)
  t.equal(settings.space, "curl")
end)

t.case("an error on some ranks ends all, with one line", function()
  local script = t.write("some.lua", [[
    local dc = require "divcurl"
    if dc.rank > 0 then error "only here" end
    dc.write_file("never", "")]])
  t.refused(t.divcurl({ "run", script }, { ranks = 3, timeout = 20 }), "some.lua:2: only here")
end)

t.plain_case("ranks walk tables and draw numbers alike", function()
  local script = t.write("alike.lua", [[
    local system = require("divcurl.native").system
    local seen = tostring(math.random())
    for key in pairs { a = 1, b = 1, c = 1, d = 1, e = 1, f = 1, g = 1, h = 1 } do seen = seen .. key end
    assert(seen == system.broadcast(seen))
    print(...)
    os.exit(0)]])
  t.equal(t.exits(t.divcurl({ "run", script, "--flag", "x" }, { ranks = 2 })).stdout, "--flag\tx\n")
end)

t.case("the working directory supplies no modules", function()
  local folder = t.folder()
  t.write(folder .. "/argparse.lua", "error 'loaded'")
  t.contains(t.exits(t.divcurl({ "--version" }, { folder = folder })).stdout, "divcurl " .. system.version)
end)

t.finish()
