-- `expect`: what a test holds the machine to.

local errors = require("errors")
local native = require("native")
local objects = require("objects")
local session = require("session")
local testing = require("testing")

local fail, verbs = testing.fail, testing.verbs

local expect = {}

local SAMPLE_RATE = native.settings().sample_rate

--- A sample that is further than this from silence can be heard.
local QUIET = 64

local function shown(value)
  if math.type(value) == "integer" and value > 9 then return ("%d ($%02x)"):format(value, value) end
  if type(value) ~= "table" or getmetatable(value) then
    return type(value) == "string" and ("%q"):format(value) or tostring(value)
  end
  local parts = {}
  for key, field in pairs(value) do
    local label = math.type(key) and "" or tostring(key) .. " = "
    parts[#parts + 1] = label .. (field == value and "itself" or shown(field))
  end
  return ("{ %s }"):format(table.concat(parts, ", "))
end

local function is_same(one, other)
  if one == other or type(one) ~= "table" or type(other) ~= "table" or getmetatable(one) then return one == other end
  for key, value in pairs(one) do
    if not is_same(value, other[key]) then return false end
  end
  for key in pairs(other) do
    if one[key] == nil then return false end
  end
  return true
end

function expect.equal(actual, expected, what)
  if not is_same(actual, expected) then
    fail("%s is %s, not %s", what or "the value", shown(actual), shown(expected))
  end
end

--- An expectation of no frames could not fail.
local function some(frames)
  frames = errors.integer(frames, "the number of frames")
  if frames < 1 then errors.raise("the number of frames cannot be below 1") end
  return frames
end

local function name_of(place) return type(place) == "string" and place or ("$%04x"):format(place) end

--- A byte, a list of bytes or a string is at a place.
function expect.memory(place, bytes)
  local address = testing.address(place)
  if type(bytes) == "number" then return expect.equal(verbs.peek(address), bytes, name_of(place)) end
  for offset, value in ipairs(testing.bytes(bytes)) do
    expect.equal(verbs.peek(address + offset - 1), value, ("%s+%d"):format(name_of(place), offset - 1))
  end
end

function expect.word(place, value)
  expect.equal(verbs.peek16(place), errors.integer(value, "the value"), name_of(place))
end

function expect.register(name, value)
  expect.equal(verbs.register(name), errors.integer(value, "the value"), name)
end

--- What `call` gave, or a number of cycles, is within a budget.
function expect.cycles(result, budget)
  local cycles = errors.integer(type(result) == "table" and result.cycles or result, "the cycles")
  if cycles > errors.integer(budget, "the budget") then
    fail("it took %d cycles, which is %d over the budget of %d", cycles, cycles - budget, budget)
  end
end

--- Each of the next frames has so many lines.
function expect.lines(lines, frames)
  lines = errors.integer(lines, "the number of lines")
  local facts = session.facts()
  for _ = 1, some(frames or 60) do
    verbs.frames(1)
    -- A machine whose program does not make the picture has no count of its own.
    local counted = native.output("lines") or facts.frame_clocks // facts.line_clocks
    if counted ~= lines then
      local frame = select(2, native.now()) - 1
      if counted == 0 then fail("frame %d had no vertical sync", frame) end
      fail("frame %d had %d lines, not %d", frame, counted, lines)
    end
  end
end

--- This text is on a computer's screen.
function expect.text(text)
  local screen = native.screen_text() or errors.raise("this machine has no text")
  if not screen:find(errors.typed(text, "string", "the text"), 1, true) then
    fail("%q is not on the screen, which shows:\n%s", text, (screen:gsub("%s+$", ""):gsub("\n%s*\n", "\n")))
  end
end

--- The last frame is the picture in a file.
function expect.screenshot(path)
  testing.ask({ kind = "picture", file = testing.path(path) })
end

local function listen(frames)
  local parts = {}
  for frame = 1, some(frames) do
    verbs.frames(1)
    parts[frame] = native.samples()
  end
  return table.concat(parts)
end

-- The channels are mixed, and their average is taken away.
local function levels(frames)
  local bytes, channels, list, total = listen(frames), session.facts().channels, {}, 0
  for place = 1, #bytes, 2 * channels do
    local left, right = string.unpack(("=i2"):rep(channels), bytes, place)
    list[#list + 1] = channels == 2 and (left + right) / 2 or left
    total = total + list[#list]
  end
  local loudest = 0
  for place, level in ipairs(list) do
    list[place] = level - total / #list
    loudest = math.max(loudest, math.abs(list[place]))
  end
  return list, loudest
end

--- The next frames sound as a file does, or with no file make any sound.
function expect.sound(path, frames)
  if type(path) == "string" then
    local file = testing.path(path)
    testing.ask({ kind = "sound", file = file, samples = listen(frames or 30) })
  elseif select(2, levels(path or 10)) <= QUIET then
    fail("there was no sound")
  end
end

function expect.silence(frames)
  local _, loudest = levels(frames or 10)
  if loudest > QUIET then fail("there was a sound, with a peak of %.0f", loudest) end
end

-- The share of the samples' power that is at a frequency, by Goertzel's method.
local function share_at(samples, hertz, power)
  local factor, last, earlier = 2 * math.cos(2 * math.pi * hertz / SAMPLE_RATE), 0, 0
  for place = 1, #samples do last, earlier = samples[place] + factor * last - earlier, last end
  return 2 * (last * last + earlier * earlier - factor * last * earlier) / #samples / power
end

--- At least a tenth of the next frames' sound is within 2% of a frequency.
function expect.tone(hertz, frames)
  local samples, loudest = levels(frames or 6)
  if loudest <= QUIET then fail("there was no sound") end
  local power, best = 0, 0
  for _, level in ipairs(samples) do power = power + level * level end
  local step = SAMPLE_RATE / #samples / 2
  local reach = math.floor(errors.typed(hertz, "number", "the frequency") * 0.02 / step)
  for offset = -reach, reach do best = math.max(best, share_at(samples, hertz + offset * step, power)) end
  if best < 0.1 then fail("only %.1f%% of the sound was at %g Hz", 100 * best, hertz) end
end

return objects.constructor(function(_, holds, message)
  if not holds then fail("%s", message or "the condition does not hold") end
  return holds
end, expect)
