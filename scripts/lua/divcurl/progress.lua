--- Progress and time remaining, on the standard error. Short runs show nothing.
local system = require("divcurl.native").system

local QUIET_SECONDS = 3
local INTERVAL = system.terminal and 0.2 or 10 -- a terminal's line is overwritten; a log grows

local function duration(seconds)
  seconds = math.ceil(seconds)
  return seconds < 60 and seconds .. " s" or ("%d min %02d s"):format(seconds // 60, seconds % 60)
end

local Progress = {}
Progress.__index = Progress

--- Shows the state, if it is time to.
---@param doing string
function Progress:show(doing)
  local elapsed = system.clock() - self.start
  if system.rank > 0 or elapsed < self.due then return end
  self.due, self.shown = elapsed + INTERVAL, true
  local line = ("[%d/%d] %s"):format(self.count, self.total_count, duration(elapsed))
  if self.work > 0.02 * self.total_work then
    line = line .. ", about " .. duration(self.rate * (self.total_work - self.work)) .. " left"
  end
  line = line .. "; " .. doing
  io.stderr:write(system.terminal and "\r\27[K" .. line:sub(1, 79) or line .. "\n")
end

---@param work number that of a run that has ended
function Progress:advance(work)
  self.count, self.work = self.count + 1, self.work + work
  self.rate = (system.clock() - self.start) / self.work
end

--- Takes the line off a terminal, before other output.
function Progress:clear()
  if self.shown and system.terminal then io.stderr:write "\r\27[K" end
end
Progress.__close = Progress.clear

---@param count integer of the runs to come
---@param work number their sum, in any unit that is proportional to time
---@return table progress
return function(count, work)
  return setmetatable({ start = system.clock(), due = QUIET_SECONDS, count = 0, work = 0,
    total_count = count, total_work = work }, Progress)
end
