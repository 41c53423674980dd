--- Runs many computations: each distinct one once, those of one problem together, and on one rank
--- in worker processes. A record depends on its task alone, never on who ran it or what ran before.
local native = require "divcurl.native"
local new_progress = require "divcurl.progress"
local recipe = require "divcurl.recipe"
local util = require "divcurl.util"

local system, workers = native.system, native.workers

local BYTES_A_CELL = 4000 -- a generous guess, which only limits how many workers run at once

---@class Task
---@field name string for progress and messages
---@field cells number its size, to which time and memory are taken as proportional
---@field perform fun(): table
---@field observers function[] each is given what `perform` returned, while a solution still lives
---@field record table? the plain data in what `perform` returned, once it has run
---@field observed any[]? what the observers returned

local Sweep = {}
Sweep.__index = Sweep

local function add(self, key, batch_key, task)
  if not self.tasks[key] then
    if not self.batches[batch_key] then
      self.batches[batch_key] = {}
      table.insert(self.queue, self.batches[batch_key])
    end
    table.insert(self.batches[batch_key], task)
    self.tasks[key], task.observers = task, {}
  end
  return self.tasks[key]
end

local function solving_task(self, stages)
  local function perform()
    local problem = recipe.assemble(stages)
    if not self.tolerant then return recipe.solve(problem, stages) end
    local solved, run = pcall(recipe.solve, problem, stages)
    return solved and run or { status = "failed", message = tostring(run) }
  end
  local name = ("%s on %s"):format(stages.problem.space or "a solve", stages.mesh.mesh)
  return { name = name, cells = recipe.cells(stages.mesh.mesh), perform = perform }
end

local function plan_solve(self, given)
  local stages = recipe.stages(given)
  return add(self, stages.system .. util.serialize(stages.solve), stages.system, solving_task(self, stages))
end

--- Plans a solve, and perhaps its repeats with the next seeds.
---@param given table a recipe
---@param seeds integer? how many in all
---@return Task[]
function Sweep:solve(given, seeds)
  local tasks = { plan_solve(self, given) }
  for i = 2, seeds or 1 do
    tasks[i] = plan_solve(self, util.merge(given, { seed = system.resolve { seed = given.seed }.seed + i - 1 }))
  end
  return tasks
end

--- Plans a solve that shares only its mesh with others, so that it does all of its own set-up.
--- It runs even if an equal one is planned.
---@param given table a recipe
---@param series string the solves of one series run in the order of planning, one at a time
---@param is_needless fun(): boolean? asked when its turn comes; if so, its status is "skipped"
---@return Task task with a `status` once it has run, also within the worker that ran it
function Sweep:solve_afresh(given, series, is_needless)
  local stages = recipe.stages(given)
  self.fresh_solves = self.fresh_solves + 1
  stages.system = "afresh " .. self.fresh_solves -- no problem that is kept has this key
  local task = solving_task(self, stages)
  local solve = task.perform
  function task.perform()
    local record = is_needless() and { status = "skipped" } or solve()
    task.status = record.status
    return record
  end
  return add(self, stages.system, series, task)
end

--- Plans the call action(table.unpack(arguments)), which returns a record.
---@param name string
---@param cells number
---@param action function
---@param arguments any[]
---@return Task
function Sweep:call(name, cells, action, arguments)
  local key = util.serialize { action, arguments }
  return add(self, key, key,
    { name = name, cells = cells, perform = function() return action(table.unpack(arguments)) end })
end

--- Calls `action` as soon as the tasks have run, and the actions planned before it have too.
---@param lists Task[][]
---@param action fun()
function Sweep:when_done(lists, action)
  table.insert(self.waiting, { lists = lists, action = action })
end

local function all_done(lists)
  for _, tasks in ipairs(lists) do
    for _, task in ipairs(tasks) do
      if not task.record then return false end
    end
  end
  return true
end

--- Does a task, and returns the outcome as a message.
local function perform(task)
  local record, observed = task.perform(), {}
  if type(record) ~= "table" then util.fail("%s: expected a table of results, not %s", task.name, record) end
  for i, observe in ipairs(task.observers) do observed[i] = observe(record) end
  return util.serialize { record = record, observed = observed }
end

local function decode(message)
  return assert(load("return " .. message, "=message", "t", {}))()
end

local function run_here(self, progress, finish)
  for _, batch in ipairs(self.queue) do
    for _, task in ipairs(batch) do
      progress:show(task.name)
      finish(task, decode(perform(task)))
      collectgarbage() -- the collector cannot see how much a solution holds
    end
  end
  recipe.release()
end

local function start_worker(batch)
  local process, channel = workers.start(function(send)
    for _, task in ipairs(batch) do
      local done, message = pcall(perform, task)
      send(done and message or util.serialize { failure = tostring(message) })
      collectgarbage()
    end
  end)
  return { process = process, channel = channel, batch = batch, bytes = BYTES_A_CELL * batch[1].cells }
end

local function stop_all(running)
  for _, worker in ipairs(running) do workers.stop(worker.process, worker.channel) end
end

local function run_in_workers(self, jobs, progress, finish)
  local running <close> = setmetatable({}, { __close = stop_all })
  local queue, free = self.queue, select(2, system.memory())
  while #queue > 0 or #running > 0 do
    while queue[1] and #running < jobs and (#running == 0 or BYTES_A_CELL * queue[1][1].cells <= free) do
      table.insert(running, start_worker(table.remove(queue, 1)))
      free = free - running[#running].bytes
    end
    progress:show(running[1].batch[1].name)
    local position, message = workers.receive(util.map(running, function(one) return one.channel end), 1)
    if position then
      local worker = running[position]
      local task, outcome = table.remove(worker.batch, 1), message and decode(message)
      if not outcome or #worker.batch == 0 then
        local cause = workers.stop(worker.process, worker.channel)
        free = free + table.remove(running, position).bytes
        if not outcome then
          if not self.tolerant then util.fail("%s ended its process: %s", task.name, cause) end
          outcome = { record = { status = "failed", message = "its process ended: " .. cause } }
          if #worker.batch > 0 then table.insert(queue, 1, worker.batch) end
        end
      end
      if outcome.failure then error(outcome.failure, 0) end
      finish(task, outcome)
    end
  end
end

--- Runs every task, in about the order of planning. Collective.
---@param jobs integer? the most workers at once; by default one a core
function Sweep:run(jobs)
  local count, cells = 0, 0
  for _, task in pairs(self.tasks) do count, cells = count + 1, cells + task.cells end
  local progress <close> = new_progress(count, cells)
  local function finish(task, outcome)
    task.record, task.observed, task.status = outcome.record, outcome.observed, outcome.record.status
    progress:advance(task.cells)
    while self.waiting[1] and all_done(self.waiting[1].lists) do
      progress:clear()
      table.remove(self.waiting, 1).action()
      io.stdout:flush()
    end
  end
  jobs = jobs or workers.cores()
  if system.ranks == 1 and (jobs > 1 or self.tolerant) then
    run_in_workers(self, jobs, progress, finish)
  else
    run_here(self, progress, finish)
  end
end

---@param tolerant boolean? whether a solve that fails gives the status "failed", and not an error
---@return table sweep
return function(tolerant)
  return setmetatable({ tolerant = tolerant, tasks = {}, batches = {}, queue = {}, waiting = {}, fresh_solves = 0 },
    Sweep)
end
