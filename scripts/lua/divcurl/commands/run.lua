local run = { summary = "Run a Lua script", verbatim = true }

---@param parser table
function run.configure(parser)
  parser:argument("script", "A Lua file.")
  parser:argument("arguments", "What the script gets in ... and arg."):args "*"
end

---@param arguments table
function run.run(arguments)
  local chunk, failure = loadfile(arguments.script, "t")
  if not chunk then error(failure, 0) end
  package.path = (arguments.script:match "^(.*)/" or ".") .. "/?.lua;" .. package.path
  _G.arg = { [0] = arguments.script, table.unpack(arguments.arguments) }
  chunk(table.unpack(arguments.arguments))
end

return run
