-- `backporch test`: a file's tests, and what they do to the machine.
--
-- Each test has a Lua state of its own, in which the file is run from its top to that test's end.

local backporch = require("backporch").shared
local devices = require("devices")
local environment = require("environment")
local errors = require("errors")
local native = require("native")
local options = require("options")
local ports = require("ports")
local scripts = require("scripts")
local session = require("session")

local testing = {}

--- How long a label or a routine is waited for, unless the test says.
local PATIENCE = 600
local PRESS = 2

--- The frames between two presses of one control. The Spectrum's ROM needs five to see a key rise.
local GAP = 6

--- Where a routine that is called returns to. No program has an instruction there.
local HOME = 3

local script, thread, folder, wanted
local tests, is_inside = {}, false

--- Fails the test, since the program has not done what was expected.
---@param format string
function testing.fail(format, ...)
  error({ expectation = format:format(...) })
end

--- Asks the host for something. A misuse is a mistake in the test, and anything else its failure.
---@param request table
---@return boolean
function testing.ask(request)
  if coroutine.running() ~= thread then errors.raise("a callback or a coroutine cannot run the machine") end
  local is_reached, problem, is_misuse = coroutine.yield(request)
  if problem and is_misuse then errors.raise("%s", problem) end
  if problem then testing.fail("%s", problem) end
  return is_reached
end

--- A path, taken from the test's own folder.
---@param path string
---@return string
function testing.path(path)
  errors.typed(path, "string", "a path")
  return (folder == "" or options.is_absolute(path)) and path or folder .. "/" .. path
end

--- A number, a symbol, or a symbol with `+` and a number.
---@param place string|integer
---@return integer
function testing.address(place)
  if type(place) ~= "string" then return errors.integer(place, "an address") end
  local name, offset = place:match("^(.-)%s*([+-]%s*%$?%w+)$")
  offset = offset and tonumber((offset:gsub("%s", ""):gsub("%$", "0x")))
  local value = backporch.symbol(offset and name or place)
  if not value then errors.raise("there is no symbol `%s`; they are read from files beside the program", place) end
  return value + (offset or 0)
end

local function bus() return devices.cpu().spaces.program end

--- One of the CPU's registers, in any case.
---@param name string
---@return table
function testing.register(name)
  return devices.cpu().state[tostring(name):upper()] or errors.raise("the CPU has no register `%s`", name)
end

local function count(value, default)
  value = errors.integer(value or default, "the number of frames")
  if value < 0 then errors.raise("the number of frames cannot be below 0") end
  return value
end

--- The globals that a test has, beyond a script's.
local verbs = { address = testing.address, hold = backporch.hold, release = backporch.release,
  cycles = backporch.cycles, screen_text = backporch.screen_text }
testing.verbs = verbs

local SETTINGS = { system = true, set = true, seed = true, mount = true, patch = true, firmware = true,
  symbols = true, state = true }

local function start(request, settings)
  for key in pairs(errors.typed(settings, "table", "the settings")) do
    if not SETTINGS[key] then errors.raise("a program has no setting `%s`", tostring(key)) end
  end
  request.kind, request.system, request.seed = "load", request.system or settings.system, settings.seed or 0
  request.set, request.mount, request.state = {}, {}, settings.state and testing.path(settings.state)
  errors.integer(request.seed, "the seed")
  for key, value in pairs(settings.set or {}) do request.set[key] = tostring(value) end
  for slot, path in pairs(settings.mount or {}) do request.mount[slot] = testing.path(path) end
  for _, key in ipairs({ "patch", "firmware", "symbols" }) do
    request[key] = {}
    for place, path in ipairs(type(settings[key]) == "string" and { settings[key] } or settings[key] or {}) do
      request[key][place] = testing.path(path)
    end
  end
  testing.ask(request)
end

--- Powers a machine on with a file in it.
function verbs.program(path, settings) start({ file = testing.path(path) }, settings or {}) end

--- The same with a system's demo.
function verbs.demo(system, settings)
  start({ demo = true, system = errors.typed(system, "string", "the system") }, settings or {})
end

--- The same with nothing in it.
function verbs.power_on(system, settings)
  start({ system = errors.typed(system, "string", "the system") }, settings or {})
end

--- Runs to the end of so many frames.
function verbs.frames(frames)
  if not testing.ask({ kind = "run", frames = count(frames, 1) }) then testing.fail("the machine was stopped") end
end

function verbs.seconds(seconds)
  local facts = session.facts()
  verbs.frames(errors.typed(seconds, "number", "the time") * facts.clock_rate / facts.frame_clocks + 0.5)
end

--- When `press` last let go of each control.
local let_go = {}

--- Holds one control, or a list of them, for some frames, and then lets go.
function verbs.press(controls, frames)
  controls = type(controls) == "table" and controls or { controls }
  for _, name in ipairs(controls) do
    if let_go[name] == verbs.cycles() then verbs.frames(GAP) end
  end
  for _, name in ipairs(controls) do verbs.hold(name) end
  verbs.frames(count(frames, PRESS))
  for _, name in ipairs(controls) do
    verbs.release(name)
    let_go[name] = verbs.cycles()
  end
end

local function run_to(address, label, frames)
  local place = type(label) == "string" and backporch.symbol(label) and label or ("0x%x"):format(address)
  return testing.ask({ kind = "run", frames = frames, place = place })
end

--- Runs until a label is reached, or until a function gives something at the end of a frame.
function verbs.run_until(goal, frames)
  frames = count(frames, PATIENCE)
  if type(goal) ~= "function" then
    if run_to(testing.address(goal), goal, frames) then return end
    testing.fail("%s was not reached in %d frames", type(goal) == "string" and goal or ("$%04x"):format(goal), frames)
  end
  for frame = 0, frames do
    local result = goal()
    if result then return result end
    if frame < frames then verbs.frames(1) end
  end
  testing.fail("the condition did not come true in %d frames", frames)
end

--- Types at a computer, and runs until it has all been taken.
function verbs.type_text(text, frames)
  if native.is_busy() == nil then errors.raise("this machine has no keyboard") end
  ports.post(text)
  verbs.frames(1)
  verbs.run_until(function() return not native.is_busy() end, frames or PATIENCE + 30 * #text)
end

function verbs.peek(place) return bus():read_u8(testing.address(place)) end

function verbs.peek16(place) return bus():read_u16(testing.address(place)) end

--- A byte, a list of bytes or a string, as a list that has no holes and is not empty.
---@param given integer|integer[]|string
---@return integer[]
function testing.bytes(given)
  local list = type(given) == "string" and { given:byte(1, -1) } or type(given) == "table" and given or { given }
  local count_of_all, bytes = 0, {}
  for _ in pairs(list) do count_of_all = count_of_all + 1 end
  for place = 1, math.max(count_of_all, 1) do
    local value = errors.integer(list[place], "a byte")
    if value < -128 or value > 255 then errors.raise("%d does not fit in a byte", value) end
    bytes[place] = value & 0xff
  end
  return bytes
end

--- Stores a byte, a list of bytes or a string, in RAM or in ROM.
function verbs.poke(place, bytes)
  local address = testing.address(place)
  for offset, value in ipairs(testing.bytes(bytes)) do bus():write_direct_u8(address + offset - 1, value) end
end

--- Gives a register's value, after setting it if there is a new one.
function verbs.register(name, value)
  if value ~= nil then testing.register(name).value = value end
  return testing.register(name).value
end

local function flag_bit(name)
  local place = #name == 1 and name ~= "-" and session.facts().flags:find(name:upper(), 1, true)
  return place and 1 << 8 - place
end

local function flags_register() return testing.register(session.facts().status[#session.facts().status]) end

local function set_flag(name, is_set)
  local flags, bit = flags_register(), flag_bit(name)
  if not bit then errors.raise("the CPU has no flag `%s`; it has %s", name, session.facts().flags) end
  flags.value = is_set and flags.value | bit or flags.value & ~bit
end

-- Where a routine is, no interrupt is let in and the CPU is not halted, unless the test says so.
local function set_registers(registers)
  local state = devices.cpu().state
  if flag_bit("I") then set_flag("I", true) end
  for _, name in ipairs({ "HALT", "IFF1" }) do
    if state[name] then state[name].value = 0 end
  end
  for name, value in pairs(registers) do
    if name ~= "flags" then testing.register(name).value = testing.address(value) end
  end
  for name, is_set in pairs(registers.flags or {}) do set_flag(name, is_set) end
end

--- Calls a routine. Gives its registers in lower case, `flags` and `cycles`, and puts the CPU back.
function verbs.call(label, registers, frames)
  local address, state, stack, before = testing.address(label), devices.cpu().state, session.facts().stack, {}
  for name, register in pairs(state) do before[#before + 1] = { name, register.value } end
  local mask = state.SP.datasize == 1 and 0xff or 0xffff
  set_registers(registers or {})
  local level, back = state.SP.value, HOME - stack.bias
  for offset, value in ipairs({ back >> 8, back }) do
    bus():write_u8((level - offset + stack.top % 0x100 & mask) + (stack.top & ~0xff), value & 0xff)
  end
  state.SP.value, state.PC.value = level - 2 & mask, address
  local first, last = verbs.cycles(), backporch.frame() + count(frames, PATIENCE)
  repeat
    if not run_to(HOME, nil, math.max(1, last - backporch.frame())) or backporch.frame() > last then
      testing.fail("%s did not return in %d frames", label, count(frames, PATIENCE))
    end
  until state.SP.value == level

  local result = { cycles = verbs.cycles() - first, flags = {} }
  for name, register in pairs(state) do result[name:lower()] = register.value end
  for letter in session.facts().flags:gmatch("%a") do
    result.flags[letter:lower()] = flags_register().value & flag_bit(letter) ~= 0
  end
  for _, it in ipairs(before) do
    if state[it[1]].value ~= it[2] then state[it[1]].value = it[2] end
  end
  return result
end

local FINISHED = {}

function verbs.test(name, body)
  errors.typed(name, "string", "a test's name")
  errors.typed(body, "function", "a test")
  if is_inside then errors.raise("a test cannot be inside another") end
  local frames = errors.frames()
  tests[#tests + 1] = { name = name, line = frames[1] and frames[#frames].currentline or 0 }
  if #tests == wanted then
    is_inside = true
    body()
    coroutine.yield(FINISHED)
  end
end

-- MAME's ways to wait run the machine.
function session.wait_in_test(kind, seconds)
  if coroutine.running() ~= thread then return false end
  if kind == "clock" then verbs.seconds(seconds) else verbs.frames(1) end
  return true
end

--- Gets ready to run a file, up to the end of one of its tests or else without any of them.
---@param path string
---@param text string
---@param test integer?
function testing.begin(path, text, test)
  folder, wanted = environment.split(path), test
  script = environment.furnish({ kind = "test", name = path }, environment.path({ folder }))
  for name, verb in pairs(verbs) do script.env[name] = verb end
  script.env.expect = require("expectations")
  function script.env.io.write(...)
    native.print(false, table.concat({ ... }))
    return io.stdout
  end
  local chunk, problem = load(text, "@" .. path, "t", script.env)
  thread = scripts.coroutine(chunk or function() error(problem, 0) end)
end

local function failure_of(report)
  local places, problem = {}, report.problem
  for _, frame in ipairs(report.frames or {}) do
    places[#places + 1] = { file = frame.file, line = frame.currentline }
  end
  -- The line of the test's own name says nothing more.
  if is_inside and #places > 1 and places[#places].line == tests[wanted].line then places[#places] = nil end
  local expectation = type(problem) == "table" and rawget(problem, "expectation")
  local message = expectation or errors.message(report, script.name)
  local line, cause = message:match("^[^\n]-:(%d+): (.*)")
  if not expectation and line then
    message, places[1] = cause, places[1] or { file = script.name, line = tonumber(line) }
  end
  return { message = message, places = places, is_error = not expectation }
end

--- Runs it until it asks for something, or ends.
---@return table request
function testing.resume(...)
  local _, request = scripts.resume(script, thread, ...)
  if request ~= FINISHED and coroutine.status(thread) == "suspended" and not script.failure then
    if type(request) == "table" and request.kind then return request end
    script.failure = { problem = "a test cannot yield", frames = {} }
  end
  if scripts.wishes.has_failed and not script.failure then
    script.failure = { problem = "it ended with a status of failure", frames = {} }
  end
  return { kind = "done", tests = tests, failure = script.failure and failure_of(script.failure) }
end

return testing
