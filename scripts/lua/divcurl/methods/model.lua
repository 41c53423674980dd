--- What the methods of the other papers share: sorting their keys into settings, data and other
--- arguments, and making the run that they return.
local runs = require "divcurl.run"
local system = require("divcurl.native").system
local util = require "divcurl.util"

local model = {}

--- Sets run.errors[text] to the distance of each expression from its exact value.
---@param run table
---@param exact table<string, any>?
function model.measure(run, exact)
  run.errors = {}
  for text, value in pairs(exact or {}) do
    if type(text) ~= "string" then util.fail "exact gives fields by name: { p = ... }" end
    run.errors[text] = run:norm(("(%s) - exact_value"):format(text), { exact_value = value })
  end
end

--- Sets both names of a run's functional to the root of the sum of some expressions' squared norms.
---@param run table
---@param texts string[]
function model.set_functional(run, texts)
  local sum = 0
  for _, text in ipairs(texts) do sum = sum + run:norm(text) ^ 2 end
  run.functional, run.functional_root = math.sqrt(sum), math.sqrt(sum)
end

---@class Method
---@field name string that of its function, and of its settings in the library
---@field data table<string, string> the keys that become names in the model, and their kinds
---@field arguments table<string, string> its other keys that are no settings, and their Lua types or "any"
---@field fields string[]? what it computes
---@field prepare (fun(call: Call))? may change the call's arguments before the solve
---@field finish (fun(call: Call))? adds to the run after it

---@class Call
---@field model userdata
---@field arguments table
---@field run table with the settings in force

--- Sorts a user's keys into the method's settings and the rest.
local function sort_keys(method, given)
  if type(given) ~= "table" then util.fail("dc.%s takes a table: { mesh = ..., ... }", method.name) end
  local types = util.merge({ mesh = "any", exact = "table" }, method.arguments)
  for name in pairs(method.data) do types[name] = "any" end
  local is_setting, settings, arguments = {}, {}, {}
  for _, setting in ipairs(system.settings_of(method.name)) do is_setting[setting.name] = true end
  is_setting.ml, is_setting.hypre = is_setting.backend, is_setting.backend
  for spelt, value in pairs(given) do
    local key = tostring(spelt):gsub("-", "_")
    util.check_keys({ [key] = true }, util.keys(util.merge(types, is_setting)))
    if not is_setting[key] and types[key] ~= "any" and type(value) ~= types[key] then
      util.fail("%s must be a %s, not a %s", key, types[key], type(value))
    end
    (is_setting[key] and settings or arguments)[key] = value
  end
  return settings, arguments
end

--- Makes the function that users call.
---@param method Method
---@return fun(given: table): table
function model.method(method)
  return function(given)
    local start = system.clock()
    local settings, arguments = sort_keys(method, given)
    local in_force = system.resolve(settings, method.name)
    local native = system.model(arguments.mesh)
    for name, kind in pairs(method.data) do
      if arguments[name] ~= nil then runs.give(native, name, arguments[name], kind, name == "boundary") end
    end
    in_force.mesh, in_force.fields = arguments.mesh.spec, method.fields
    local run = runs.new(in_force, native)
    local function follow_order(degree)
      if not settings.quadrature then run.quadrature = math.max(run.quadrature, degree + 1) end
    end
    follow_order(run.order or 1)
    run.convergence_factor, run.sweeps = nil, nil -- these names are also those of results

    local call = { model = native, arguments = arguments, run = run }
    if method.prepare then method.prepare(call) end
    for key, value in pairs(native[method.name](native, settings, arguments)) do run[key] = value end
    follow_order(native:degree())
    if method.finish then method.finish(call) end
    model.measure(run, arguments.exact)
    run.seconds = system.clock() - start
    return run
  end
end

return model
