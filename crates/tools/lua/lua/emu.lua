-- The table `emu`.

local attotime = require("attotime")
local devices = require("devices")
local errors = require("errors")
local input = require("input")
local layouts = require("layouts")
local machine = require("machine")
local memory = require("memory")
local menus = require("menus")
local native = require("native")
local objects = require("objects")
local options = require("options")
local ports = require("ports")
local render = require("render")
local session = require("session")

local settings = native.settings()

local function printer(is_trouble, is_verbose)
  return function(text)
    if not is_verbose or options.value("verbose") then native.print(is_trouble, tostring(text) .. "\n") end
  end
end

-- A class whose module is not read until it is wanted.
local function late(module, name, ...)
  local first = table.pack(...)
  return objects.constructor(function(_, ...)
    if first.n > 0 then return require(module)[name](first[1], ...) end
    return require(module)[name](...)
  end)
end

local function step()
  machine.ui.single_step = true
  session.pause(false)
end

--- What every script has.
local shared = {
  app_name = function() return "backporch" end,
  app_version = function() return settings.version end,
  romname = function() return session.facts().system.name end,
  gamename = function() return machine.system().description end,
  -- That is a name in one of MAME's software lists. A file has none.
  softname = function() return "" end,
  pid = function() return settings.pid end,
  time = session.seconds,
  osd_ticks = native.ticks,
  osd_ticks_per_second = function() return 1000000000 end,
  driver_find = function(name) return machine.driver(name) end,
  lang_translate = function(...) return (select(-1, ...)) end,
  keypost = ports.post,
  pause = function() session.pause(true) end,
  unpause = function() session.pause(false) end,
  step = step,
  wait = function(time) return session.wait("clock", attotime.seconds(time)) end,
  wait_next_frame = function() return session.wait("frame") end,
  wait_next_update = function() return session.wait("update") end,
  print_info = printer(false), print_warning = printer(true), print_error = printer(true),
  print_verbose = printer(true, true), print_debug = printer(true, true),
  attotime = attotime.library, item = memory.item, input_seq = input.constructor,
  render_bounds = render.Bounds.constructor, render_color = render.Colour.constructor,
  bitmap_argb32 = late("bitmaps", "new", 0), bitmap_rgb32 = late("bitmaps", "new", 0xff000000),
  symbol_table = late("expressions", "symbol_table"), parsed_expression = late("expressions", "parsed"),
  register_menu = menus.register,
  show_menu = menus.open,
  -- MAME calls this when a system cannot start without a file. Ours say so before scripts run.
  register_mandatory_file_manager_override = function() end,
}

for kind, convert in pairs(devices.KINDS) do
  shared[kind .. "_enumerator"] = function(root, levels) return devices.enumerate(convert, root, levels) end
end

for name, notifier in pairs({
  prestart = "prestart", start = "reset", stop = "stop", pause = "pause", resume = "resume", frame = "frame",
  frame_done = "frame_done", periodic = "periodic", sound_update = "sound", before_load_settings = "before_settings",
}) do
  shared["register_" .. name] = function(callback) session.on[notifier]:add(callback) end
end

for name in ("reset stop pause resume frame pre_save post_load"):gmatch("%S+") do
  shared[("add_machine_%s_notifier"):format(name)] = function(callback)
    return objects.subscribe(session.on[name], callback)
  end
end

--- What only a script that the user has named has.
local trusted = {
  file = late("files", "file"),
  thread = objects.constructor(native.worker),
  subst_env = function(text)
    text = text:gsub("^~%f[/%z]", function() return os.getenv("HOME") or os.getenv("USERPROFILE") end)
    return (text:gsub("%${([%w_]+)}", os.getenv):gsub("%$([%w_]+)", os.getenv))
  end,
  register_callback = function(callback, name)
    errors.typed(callback, "function", "the callback")
    if name == "layout" then layouts.plugin = callback end
  end,
}

return {
  shared = shared,
  trusted = trusted,
  --- The one table in which plugins leave things for each other.
  plugin = {},
}
