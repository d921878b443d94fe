-- Address spaces and their taps, regions, shares and banks.

local errors = require("errors")
local native = require("native")
local objects = require("objects")
local scripts = require("scripts")
local session = require("session")

local memory = {}

local peek, poke, integer = native.peek, native.poke, errors.integer

-- A space's addresses wrap. Past the end of a block there are zeros, which cannot be changed.
local function read_byte(state, address)
  if state.mask then return peek(state.id, address & state.mask) end
  return address >= 0 and address < state.size and peek(state.id, address) or 0
end

local function write_byte(state, address, value, on_bus)
  if state.mask then
    poke(state.id, address & state.mask, value, on_bus)
  elseif address >= 0 and address < state.size then
    poke(state.id, address, value, false)
  end
end

local function accessors(methods, infix, on_bus)
  for _, bytes in ipairs({ 1, 2, 4, 8 }) do
    local sign = 1 << 8 * bytes - 1
    local function read(state, address)
      address = integer(address, "the address")
      local value = read_byte(state, address)
      for offset = 1, bytes - 1 do value = value | read_byte(state, address + offset) << 8 * offset end
      return value
    end
    local function write(state, address, value)
      address, value = integer(address, "the address"), integer(value, "the value")
      for offset = 0, bytes - 1 do write_byte(state, address + offset, value >> 8 * offset & 0xff, on_bus) end
    end
    local bits = 8 * bytes
    methods[("read%s_u%d"):format(infix, bits)] = read
    methods[("read%s_i%d"):format(infix, bits)] = function(state, address)
      return (read(state, address) ~ sign) - sign
    end
    methods[("write%s_u%d"):format(infix, bits)] = write
    methods[("write%s_i%d"):format(infix, bits)] = write
  end
  return methods
end

local function read_block(state, start, count)
  start = integer(start, "the offset")
  count = start < 0 and 0 or math.min(integer(count, "the length"), state.size - start)
  return count > 0 and native.peek_all(state.id, start, count, 0xffffffff) or ""
end

local BLOCK = {
  methods = accessors({ read = read_block }, ""),
  get = objects.fields("tag size", {
    length = function(state) return state.size end, endianness = "little", bitwidth = 8, bytewidth = 1,
  }),
}
local Region = objects.class("memory_region", { base = BLOCK, is_mortal = true })
local Share = objects.class("memory_share", { base = BLOCK, is_mortal = true })

--- The kinds of cycle, as taps.rs numbers them.
local READ, WRITE, FETCH = 1, 2, 4

--- The taps that are installed, in order. The list is replaced and never changed.
local taps = {}

local function set_taps(list)
  local ranges = {}
  for place, tap in ipairs(list) do
    ranges[place] = { tap.bus, tap.addrstart, tap.addrend, tap.cycles }
  end
  taps, memory.must_stop = list, true
  native.set_taps(ranges)
end

local function keep_taps(test)
  local kept = {}
  for _, tap in ipairs(taps) do
    tap.is_installed = test(tap)
    if tap.is_installed then kept[#kept + 1] = tap end
  end
  if #kept < #taps then set_taps(kept) end
end

scripts.on_stop(function(script) keep_taps(function(tap) return tap.script ~= script end) end)
session.on_new_machine(function() keep_taps(function() return false end) end)

local function announce(tap)
  if tap.space.changes then tap.space.changes:fire(tap.is_write and "w" or "r") end
end

local function install(tap)
  if tap.is_installed then return end
  memory.before_taps()
  tap.is_installed = true
  set_taps(table.move({ tap }, 1, 1, #taps + 1, table.move(taps, 1, #taps, 1, {})))
  announce(tap)
end

local Tap = objects.class("memory_passthrough_handler", {
  is_mortal = true,
  methods = {
    reinstall = install,
    remove = function(tap)
      if not tap.is_installed then return end
      keep_taps(function(other) return other ~= tap end)
      announce(tap)
    end,
  },
  get = objects.fields("addrstart addrend name"),
})

local function tapper(is_write)
  return function(space, first, last, name, callback)
    first, last = integer(first, "the start"), integer(last, "the end")
    -- A program's symbols may have lines that the bus lacks.
    if first >= 0 and first & ~space.mask == last & ~space.mask then
      first, last = first & space.mask, last & space.mask
    end
    if first < 0 or last < first or last > space.mask then
      errors.raise("a tap's addresses must be in order, from 0 to 0x%x", space.mask)
    end
    local tap = {
      space = space, addrstart = first, addrend = last, is_write = is_write, script = scripts.current,
      bus = space.bus, cycles = space.cycles & (is_write and WRITE or ~WRITE),
      name = errors.typed(name, "string", "a tap's name"),
      callback = errors.typed(callback, "function", "the callback"),
    }
    local object = Tap.new(tap)
    install(tap)
    return object
  end
end

--- Calls the taps on one cycle. Returns the byte to use, and whether the run must end here.
---@param id integer
---@param cycle integer
---@param address integer
---@param value integer
---@return integer, boolean
function memory.tap(id, cycle, address, value)
  local list, alarm = taps, scripts.wishes.alarm
  memory.must_stop, memory.is_in_tap = false, true
  for place = 1, #list do
    local tap = list[place]
    if address >= tap.addrstart and address <= tap.addrend and tap.cycles & cycle ~= 0
      and tap.bus == id and tap.is_installed then
      local _, result = scripts.call(tap.script, tap.callback, address, value, 0xff)
      result = type(result) == "number" and math.tointeger(result)
      if result then value = result & 0xff end
    end
  end
  memory.is_in_tap = false
  return value, memory.must_stop or alarm ~= scripts.wishes.alarm
end

local function handler(target, is_open)
  local kind = target.device and "delegate" or not is_open and "unmap"
    or memory.blocks().regions[target.block] and "rom" or "ram"
  return { handlertype = kind, bits = 8, name = target.device }
end

local function map_of(space)
  local entries = {}
  for place, it in ipairs(native.map(space.id)) do
    local target = it.target
    local is_rom = target.block and memory.blocks().regions[target.block]
    entries[place] = {
      address_start = it.first, address_end = it.last, address_mirror = it.mirror, address_mask = 0,
      mask = 0, cswidth = 0, read = handler(target, target.readable), write = handler(target, target.writable),
      share = not is_rom and target.block or nil, region = is_rom and target.block or nil,
      region_offset = target.offset or 0,
    }
  end
  return {
    spacenum = space.index, device = space.device, unmap_value = 0, global_mask = space.mask, entries = entries,
  }
end

local space_methods = {
  install_read_tap = tapper(false),
  install_write_tap = tapper(true),
  add_change_notifier = function(space, callback)
    space.changes = space.changes or scripts.notifier()
    return objects.subscribe(space.changes, callback)
  end,
  read_range = function(space, first, last, width, step)
    first, last, step = integer(first, "the start"), integer(last, "the end"), integer(step or 1, "the step")
    local bytes = ({ [8] = 1, [16] = 2, [32] = 4, [64] = 8 })[width]
    if not bytes then errors.raise("the width is 8, 16, 32 or 64") end
    if first < 0 or last < first or step < 1 then errors.raise("the range must be in order, and the step above 0") end
    local all, parts = native.peek_all(space.id, first, last - first + bytes, space.mask), {}
    if bytes * step == 1 then return all end
    for place = 1, last - first + 1, bytes * step do parts[#parts + 1] = all:sub(place, place + bytes - 1) end
    return table.concat(parts)
  end,
}
accessors(space_methods, "", true)
accessors(space_methods, "v", true)
accessors(space_methods, "_log", true)
accessors(space_methods, "_direct", false)

memory.Space = objects.class("addr_space", {
  is_mortal = true,
  methods = space_methods,
  get = objects.fields("name index", {
    address_mask = function(space) return space.mask end,
    map = map_of, shift = 0, data_width = 8, endianness = "little",
  }),
})

local INDICES = { program = 0, data = 1, io = 2, opcodes = 3 }

--- One of a device's spaces, among all of them.
---@param facts table
---@param all table[]
---@param device table
---@return table
function memory.space(facts, all, device)
  local ids = {}
  for _, it in ipairs(all) do ids[it.name] = it.id end
  -- Fetches are made on the program's bus, but belong to `opcodes` if there is such a space.
  local bus, cycles = facts.id, READ | WRITE | (ids.opcodes and 0 or FETCH)
  if facts.name == "opcodes" then bus, cycles = ids.program, FETCH end
  return memory.Space.new({
    id = facts.id, name = facts.name, mask = facts.mask, index = INDICES[facts.name], device = device,
    bus = bus, cycles = cycles,
  })
end

local function windows(id)
  local list = {}
  for _, mapping in ipairs(native.map(id)) do
    if mapping.target.bank then list[#list + 1] = mapping end
  end
  return list
end

local Bank = objects.class("memory_bank", {
  is_mortal = true,
  get = objects.fields("tag", {
    entry = function(bank)
      local window = windows(bank.space)[bank.place]
      return window and window.target.bank or 0
    end,
  }),
  set = {
    entry = function(bank, number)
      if not bank.is_switchable then errors.raise("only the program can switch this bank") end
      native.switch_bank(integer(number, "the entry"))
    end,
  },
})

local function by_tag(list, convert)
  local collection
  collection = objects.collection(list, convert, {
    find = function(tag) return type(tag) == "string" and tag:sub(1, 1) ~= ":" and collection[":" .. tag] or nil end,
  })
  return collection
end

--- The regions and the shares.
memory.blocks = session.once(function(facts)
  local all = {}
  for _, device in ipairs(facts.devices) do table.move(device.blocks, 1, #device.blocks, #all + 1, all) end
  local function of(class, is_rom)
    return by_tag(all, function(it)
      if it.is_rom == is_rom then return it.tag, class.new({ id = it.id, tag = it.tag, size = it.size }) end
    end)
  end
  return { regions = of(Region, true), shares = of(Share, false) }
end)

--- A bank for each window that moves. As in the debugger, the first in the ROM is the one to switch.
memory.banks = session.once(function()
  local id = objects.state(require("devices").cpu().spaces.program, memory.Space).id
  return by_tag(windows(id), function(_, place)
    local tag = ":bank" .. place - 1
    return tag, Bank.new({ tag = tag, space = id, place = place, is_switchable = place == 1 })
  end)
end)

memory.manager = objects.class("memory_manager", {
  get = {
    regions = function() return memory.blocks().regions end,
    shares = function() return memory.blocks().shares end,
    banks = memory.banks,
  },
}).new()

-- Of MAME's saved items, a device has those by which scripts reach its RAM.
local Item = objects.class("save_item", {
  is_mortal = true,
  methods = {
    read = function(item, offset)
      return item.is_size and item.block.size or read_byte(item.block, integer(offset, "the offset"))
    end,
    read_block = function(item, start, count) return read_block(item.block, start, count) end,
    write = function(item, offset, value)
      write_byte(item.block, integer(offset, "the offset"), integer(value, "the value") & 0xff)
    end,
  },
  get = {
    size = function(item) return item.is_size and 4 or 1 end,
    count = function(item) return item.is_size and 1 or item.block.size end,
  },
})

--- The indices of a device's items, by name.
---@param device table
---@return table<string, integer>
function memory.items(device)
  local block = device.blocks[1]
  if not block or block.is_rom then return {} end
  return { ["0/m_pointer"] = 2 * block.id, ["0/m_size"] = 2 * block.id + 1 }
end

--- `emu.item`.
memory.item = objects.constructor(function(_, index)
  index = integer(index, "an item's index")
  for _, device in ipairs(session.facts().devices) do
    for _, block in ipairs(device.blocks) do
      if block.id == index // 2 then return Item.new({ block = block, is_size = index % 2 == 1 }) end
    end
  end
  errors.raise("there is no item %d", index)
end)

return memory
