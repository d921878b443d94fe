-- The device tree, its registers, and the enumerators that walk it.

local errors = require("errors")
local memory = require("memory")
local native = require("native")
local objects = require("objects")
local session = require("session")

local devices = {}

--- The absolute tag that a path names from a device. `:` starts at the root, and `^` is the owner.
---@param tag string
---@param path string
---@return string
function devices.subtag(tag, path)
  local names = {}
  path = errors.typed(path, "string", "a tag")
  for caret, name in ((path:sub(1, 1) == ":" and "" or tag .. ":") .. path):gmatch("(%^?)([^:^]*)") do
    if caret == "^" then names[#names] = nil end
    if name ~= "" then names[#names + 1] = name end
  end
  return ":" .. table.concat(names, ":")
end
local subtag = devices.subtag

local function register_value(register)
  return native.register(register.id) | register.set
end

local Register

local function register_text(object)
  local register = objects.state(object, Register)
  local value = register_value(register)
  if register.name ~= "CURFLAGS" then return ("%0" .. (register.bits + 3) // 4 .. "X"):format(value) end
  return (session.facts().flags:gsub("()(.)", function(place, letter)
    return letter ~= "-" and value >> 8 - place & 1 == 1 and letter or "."
  end))
end

Register = objects.class("device_state_entry", {
  is_mortal = true,
  get = {
    value = register_value,
    symbol = function(register) return register.name end,
    datamask = function(register) return (1 << register.bits) - 1 | register.set end,
    datasize = function(register) return (register.bits + 7) // 8 end,
    visible = true, writeable = true, is_float = false, divider = false,
  },
  set = {
    value = function(register, value) native.set_register(register.id, errors.integer(value, "the value")) end,
  },
  meta = { __tostring = register_text },
})

local function relative(find)
  return function(device, tag) return find(subtag(device.tag, tag)) end
end

local function sibling(find)
  return function(device, tag) return find(subtag(subtag(device.tag, "^"), tag)) end
end

local function find_device(tag) return devices.all()[tag] end

--- The parameters manager's values, by tag.
devices.parameters = {}

devices.Device = objects.class("device_t", {
  is_mortal = true,
  methods = {
    subtag = relative(tostring),
    siblingtag = sibling(tostring),
    subdevice = relative(find_device),
    siblingdevice = sibling(find_device),
    memregion = relative(function(tag) return memory.blocks().regions[tag] end),
    memshare = relative(function(tag) return memory.blocks().shares[tag] end),
    membank = relative(function(tag) return memory.banks()[tag] end),
    ioport = relative(function(tag) return require("ports").all()[tag] end),
    parameter = relative(function(tag) return devices.parameters[tag] or "" end),
  },
  get = objects.fields("tag spaces state", {
    basetag = function(device) return device.tag:match("[^:]+$") or "root" end,
    name = function(device) return device.facts.title end,
    shortname = function(device) return device.facts.kind end,
    owner = function(device) return device.tag ~= ":" and find_device(subtag(device.tag, "^")) or nil end,
    items = function(device) return memory.items(device.facts) end,
    debug = function(device) return device.tag == ":maincpu" and require("debugger").of_cpu() or nil end,
    configured = true, started = true,
  }),
})

local function make(facts)
  local class = facts.kind == "screen" and require("screens").Screen
    or facts.slot and require("media").class_of(facts) or devices.Device
  local state = { tag = facts.tag, facts = facts }
  local device = class.new(state)
  state.spaces = objects.collection(facts.spaces, function(it)
    return it.name, memory.space(it, facts.spaces, device)
  end)
  if facts.registers[1] then
    state.state = objects.collection(facts.registers, function(it)
      return it.name, Register.new({ id = it.id, name = it.name, bits = it.bits, set = it.set })
    end)
  end
  return device
end

local by_tag = session.once(function(facts)
  local all = {}
  for _, it in ipairs(facts.devices) do all[it.tag] = make(it) end
  return all
end)

local function depth(tag) return tag == ":" and 0 or select(2, tag:gsub(":", "")) end

--- The devices from one down, of which `convert` makes something.
---@param convert fun(device: table, facts: table): table?
---@param root? table
---@param levels? integer
---@return table
function devices.enumerate(convert, root, levels)
  local top = root and objects.state(root, devices.Device).tag or ":"
  local function converted(device)
    return device and convert(device, objects.state(device, devices.Device).facts) or nil
  end
  return objects.collection(session.facts().devices, function(it)
    local is_below = top == ":" or it.tag == top or it.tag:sub(1, #top + 1) == top .. ":"
    if is_below and (not levels or depth(it.tag) - depth(top) <= levels) then
      return it.tag, converted(by_tag()[it.tag])
    end
  end, {
    is_also_list = true,
    find = function(tag) return type(tag) == "string" and converted(by_tag()[subtag(top, tag)]) or nil end,
  })
end

local Slot = objects.class("device_slot_interface", {
  is_mortal = true,
  get = objects.fields("device options", { fixed = true, has_selectable_options = false }),
})

-- A slot is a device that has others plugged into it. `--set` chooses those, and a script cannot.
local function slot(device, facts)
  local options = objects.collection(session.facts().devices, function(it)
    local name = it.tag:match("^" .. facts.tag:gsub("%p", "%%%0") .. ":([^:]+)$")
    return name, { name = name, device_fullname = it.title, device_shortname = it.kind, selectable = false, clock = 0 }
  end)
  return #options > 0 and Slot.new({ device = device, options = options }) or nil
end

--- What each of MAME's enumerators makes of a device.
devices.KINDS = {
  device = function(device) return device end,
  screen = function(device, facts) return facts.kind == "screen" and device end,
  palette = function(device, facts) return facts.kind == "screen" and device.palette end,
  cassette = function(device, facts) return facts.kind == "cassette_image" and device end,
  image = function(device, facts) return facts.slot and device end,
  slot = slot,
}

--- Each of those over the whole tree.
devices.whole = {}
for kind, convert in pairs(devices.KINDS) do
  devices.whole[kind] = session.once(function() return devices.enumerate(convert) end)
end
devices.all = devices.whole.device

---@return table
function devices.cpu()
  return devices.all()[":maincpu"]
end

return devices
