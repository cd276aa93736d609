-- The scalars through which a program and its user speak to each other. Any module may add to them, and only the
-- manifest reads them.
local compiler = require "compiler"
local errors = compiler.errors
local program = compiler.program
local signals = {}

local declared = { values = {}, reports = {}, results = {}, notices = {}, warnings = {}, refusals = {} }
declared.verdicts = {}
local preparations = {}

---A number that can change without compiling again.
---@param name string
---@param value number
---@return number
function signals.runtime_value(name, value)
  if compiler.params.is_wanted(value) then return value end
  declared.values[name] = value
  return program.constant(name)
end

local function listed(list)
  return function(name)
    table.insert(list, name)
    return program.scalar(name)
  end
end

---A scalar for the summary and the history.
---@type fun(name: string): number
signals.report = listed(declared.reports)

---A scalar for the summary alone.
---@type fun(name: string): number
signals.result = listed(declared.results)

local function raising(messages)
  return function(name, message)
    messages[name] = message
    return program.scalar(name)
  end
end

---A scalar that, if positive, makes the runtime print a message. Its value takes the place of {} there, and another
---scalar's that of {NAME}.
---@alias Raising fun(name: string, message: string): number

---@type Raising
signals.notice = raising(declared.notices)
---@type Raising
signals.warning = raising(declared.warnings)
---This one also ends the run.
---@type Raising
signals.refusal = raising(declared.refusals)
---The runtime chooses when to print this one.
---@type Raising
signals.verdict = raising(declared.verdicts)

---Adds statements to the procedure `prepare`, which runs once the state is there, after a restart too.
---@param body function
function signals.at_start(body) table.insert(preparations, body) end

---A warning that is known before the run.
---@param origin Origin
---@param format string
function signals.warn(origin, format, ...)
  local raised = signals.warning("caution_" .. #preparations, errors.describe(origin) .. ": " .. format:format(...))
  signals.at_start(function() program.assign(raised, 1) end)
end

---Adds `prepare`, once everything else is traced.
function signals.finish()
  program.procedure("prepare", function()
    for _, body in ipairs(preparations) do
      body()
    end
  end)
end

signals.declared = errors.frozen(declared, "the list of signals")

return signals
