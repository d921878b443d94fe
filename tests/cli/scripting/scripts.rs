//! Scripts that the user has named.

use super::{LIVES, Png, desk, outcome, own_script};
use crate::desk::succeeded;
use std::io::{BufRead, BufReader};
use std::process::{Command, Stdio};

const START: &str =
    "local machine = manager.machine local memory = machine.devices[':maincpu'].spaces.program ";

#[test]
fn mames_objects_are_as_its_manual_says() {
    let (desk, header) = (
        desk(),
        [&[19, 0, 0, 3][..], &[b'x'; 10], &[0; 6], &[3]].concat(),
    );
    desk.put("it.tap", [&header[..], &[2, 0, 255, 255]].concat());
    let mut command = desk.command("test");
    command
        .arg(own_script("manual_test.lua"))
        .env("TAPE", desk.path("it.tap"));
    let output = command.output().unwrap();
    assert!(
        output.status.success(),
        "{}",
        String::from_utf8_lossy(&output.stdout)
    );
}

#[test]
fn an_error_gives_its_line_and_traceback_and_stops_only_its_own_script() {
    let desk = desk();
    desk.put("bad.lua", format!("{START}\nlocal function inner()\n memory:read_u8(nil)\nend\nemu.register_frame(function()\n print('bad') inner()\nend)"));
    desk.put(
        "good.lua",
        "emu.register_frame(function() print('good') end)",
    );
    let (status, said, complained) = outcome(
        &desk,
        &format!("{LIVES} --frames 2 --script bad.lua --script good.lua"),
    );
    assert_eq!((status, &*said), (1, "bad\ngood\ngood\n"));
    let expected = "error: bad.lua:3: the address must be a number, not nil\nstack traceback:\n\
        \tbad.lua:3: in function 'inner'\n\tbad.lua:6: in function <bad.lua:5>\n";
    assert!(complained.starts_with(expected), "{complained}");
}

#[test]
fn a_headless_run_ends_when_no_script_is_left_to_end_it() {
    let desk = desk();
    for (text, cause) in [
        ("\nx = = 1", "it.lua:2: unexpected symbol"),
        (
            "emu.wait(0.1)\nerror({})",
            "it.lua:2: an error that is a table",
        ),
        (
            "local function f() return 1 + f() end f()",
            "stack overflow",
        ),
        (
            "emu.register_frame(function() emu.wait(1) end)",
            "a callback cannot",
        ),
        (
            "manager.machine:load('none')",
            "it.lua:1: sta/a2600/none.sta",
        ),
        ("manager.machine.paused = true", "cannot be set"),
        (
            "pcall(os.exit, 3) print(nil + 1)",
            "error: a script has failed",
        ),
    ] {
        desk.put("it.lua", text);
        desk.refuse(&format!("{LIVES} --script it.lua"), 1, cause);
    }
    desk.put("it.lua", "emu.pause()");
    desk.run(&format!("{LIVES} --script it.lua"));
    desk.refuse(
        &format!("{LIVES} --script none.lua"),
        1,
        "none.lua: No such file",
    );
    desk.refuse(&format!("{LIVES} --plugin none"), 1, "no such plugin");
    desk.refuse(
        &format!("{LIVES} --script it.lua --script-option x=1"),
        2,
        "homepath",
    );
}

#[test]
fn no_script_sees_what_another_does_to_its_globals() {
    let desk = desk();
    desk.put("one.lua", "x = 1 print = nil emu.time = nil string.upper = nil function string:own() return 'mine' end io.write(('a'):own(), ' ')");
    desk.put(
        "two.lua",
        "\u{feff}#!/usr/bin/lua\r\nprint(x, emu.time(), string.upper('a'), ('a').own, require('near')) os.exit()",
    );
    desk.put("near.lua", "return x or 'near'");
    let said = desk.run(&format!("{LIVES} --script one.lua --script two.lua"));
    assert_eq!(said, "mine nil\t0.0\tA\tnil\tnear\tnear.lua\n");
}

#[test]
fn a_wait_ends_at_its_time_in_the_middle_of_a_frame() {
    let desk = desk();
    desk.put(
        "it.lua",
        "emu.wait(emu.attotime.from_msec(25)) print(('%.3f'):format(emu.time())) os.exit()",
    );
    for command in [LIVES, "debug lives.bin --batch"] {
        assert_eq!(desk.run(&format!("{command} --script it.lua")), "0.025\n");
    }
}

#[test]
fn a_recording_replays_what_a_script_did_without_the_script() {
    let desk = desk();
    let script = "memory:install_write_tap(0xba, 0xba, 'w', function(_, value) memory:write_u8(0xc0, value) return 7 end)
        memory:install_read_tap(0x1000, 0x1fff, 'r', function(address, value) return value == 0x42 and 0x43 or value end)
        memory:install_read_tap(0x84, 0x84, 'r', function() return math.random(90, 91) end)
        emu.wait(0.5) machine.ioport.ports[':joyport1:joy:JOY'].fields['P1 Up']:set_value(1)
        emu.wait(1) backporch.rewind(20)";
    desk.put("it.lua", format!("{START}{script}"));
    let end = |name| format!("--save-state {name}.state --screenshot-raw {name}.png");
    desk.run(&format!(
        "{LIVES} --frames 150 --script it.lua --record it.replay {}",
        end("live")
    ));
    desk.run(&format!("{LIVES} --replay it.replay {}", end("again")));
    desk.run(&format!("{LIVES} --frames 130 {}", end("plain")));
    assert!(
        desk.get("live.png") == desk.get("again.png")
            && desk.get("live.png") != desk.get("plain.png")
    );
    assert_eq!(desk.get("live.state"), desk.get("again.state"));
}

#[test]
fn a_script_watches_a_replay_and_does_not_change_it() {
    let desk = desk();
    let script = "memory:install_write_tap(0xba, 0xba, 'w', function(_, value) print(value) return value + 2 end)
        emu.register_frame_done(function() memory:write_u8(0xc0, memory:read_u8(0xc0) + 1) end)";
    desk.put("it.lua", format!("{START}{script}"));
    let [live, again] = ["--frames 99 --record a", "--replay a"].map(|how| {
        let said = desk.run(&format!("{LIVES} --script it.lua {how} --save-state b"));
        (said.lines().count(), desk.get("b"))
    });
    assert!(live.0 > 0 && live == again);
}

/// As in MAME 0.251, whose Spectrum has that space and whose 2600 has not.
#[test]
fn a_fetch_is_heard_in_the_space_for_opcodes_if_there_is_one() {
    let desk = desk();
    let script = "local address, heard = backporch.symbol('Main') or 0x38, {}
        for name, space in pairs(machine.devices[':maincpu'].spaces) do
          space:install_read_tap(address, address, name, function() heard[name] = true end)
        end
        emu.register_stop(function() print(heard.program, heard.opcodes) end)";
    desk.put("it.lua", format!("{START}{script}"));
    let said = ["lives.bin", "--system spectrum"]
        .map(|it| desk.run(&format!("{it} --headless --frames 125 --script it.lua")));
    assert_eq!(said, ["true\tnil\n", "nil\ttrue\n"]);
}

#[test]
fn the_debugger_goes_back_through_a_scripts_changes_and_does_not_call_it_again() {
    let desk = desk();
    let script = "calls = 0 memory:install_write_tap(0xba, 0xba, 'w', function() calls = calls + 1 return 10 + calls end)
        emu.register_stop(function() print('calls', calls) end)";
    desk.put("it.lua", format!("{START}{script}"));
    let look = "lua machine.devices[':maincpu'].spaces.program:read_u8(0xba)";
    let mut command = desk.command("debug lives.bin --batch --script it.lua");
    for line in ["goto 130", look, "goto 70", look, "goto 130", look] {
        command.args(["-x", line]);
    }
    assert_eq!(
        succeeded("debug", command.output().unwrap()),
        "15\n13\n15\ncalls\t5\n"
    );
}

#[test]
fn the_prompt_takes_lua_until_an_empty_line_and_outlives_a_mistake() {
    let desk = desk();
    desk.put("typed", "lua\nfor n = 1, 2 do\nprint(n // 1); end\nnil + 1\n{ 1, a = 2 }\n\nlua machine.debugger:command('print 10')\n");
    let mut command = desk.command("debug lives.bin --console");
    let output = command
        .stdin(std::fs::File::open(desk.path("typed")).unwrap())
        .output()
        .unwrap();
    assert!(
        String::from_utf8_lossy(&output.stderr)
            .contains("error: lua:1: attempt to perform arithmetic")
    );
    let said = succeeded("debug", output);
    for part in [
        "end\n1\n2\n",
        "lua> { 1, a = 2 }\n{ 1, a = 2 }\n",
        "stella> lua machine.debugger:command('print 10')\n10\n",
    ] {
        assert!(said.contains(part), "{said}");
    }
}

#[test]
fn a_script_that_lets_go_of_a_control_leaves_it_as_the_user_has_it() {
    let desk = desk();
    let script = "local up = machine.ioport.ports[':joyport1:joy:JOY'].fields['P1 Up'] emu.register_frame(function()
        if backporch.frame() % 4 == 1 then up:set_value(1) else up:clear_value() end end)";
    desk.put("it.lua", format!("{START}{script}"));
    let said = desk.run(&format!(
        "{LIVES} --frames 8 --script it.lua --press 6-7:p1.up --watch 0x85:1"
    ));
    let sticks: Vec<_> = said.lines().skip(1).map(|line| &line[2..]).collect();
    assert_eq!(sticks, ["ef", "ff", "ff", "ff", "ef", "ef", "ff"]);
}

#[test]
fn what_a_script_draws_is_in_the_screenshot() {
    let desk = desk();
    let script = "local screen, bitmap = machine.screens[':screen'], emu.bitmap_rgb32(2, 1)
        bitmap:plot(1, 0, 0x00ff00) local texture = machine.render:texture_alloc(bitmap)
        emu.register_frame_done(function()
          if backporch.frame() == 1 then screen:draw_box(0, 0, 999, 999, 0, 0xffffffff) end
          screen:draw_box(80, 0, 160, 114, 0xffffffff, 0xffff0000)
          screen:draw_text('left', 200, 'MMMM', 0xffffff00, 0xff00ffff)
          machine.render.ui_container:draw_quad(texture, 0, 0, 0.4, 0.1)
        end)";
    desk.put("it.lua", format!("{START}{script}"));
    desk.run(&format!(
        "{LIVES} --frames 5 --script it.lua --screenshot it.png"
    ));
    let picture = Png::of(&desk.get("it.png"));
    let spots =
        [(0.75, 0.25), (0.75, 0.0), (0.3, 0.05), (0.75, 0.99)].map(|(x, y)| picture.at(x, y));
    assert_eq!(spots, [[255, 0, 0], [255; 3], [0, 255, 0], [0; 3]]);
    assert!(
        [[255, 255, 0], [0, 255, 255]]
            .iter()
            .all(|colour| picture.pixels.contains(colour))
    );
}

#[test]
#[cfg(unix)]
fn ctrl_c_ends_an_endless_loop_and_the_runs_files_are_still_written() {
    let desk = desk();
    desk.put(
        "it.lua",
        "emu.wait(0.1) print('looping') while true do pcall(function() while true do end end) end",
    );
    let mut command = desk.command(&format!("{LIVES} --script it.lua --screenshot it.png"));
    let mut child = command
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    BufReader::new(child.stdout.as_mut().unwrap())
        .read_line(&mut String::new())
        .unwrap();
    // This is taken as Ctrl-C is, which a shell has a job in its background ignore.
    Command::new("kill")
        .args(["-TERM", &child.id().to_string()])
        .status()
        .unwrap();
    let output = child.wait_with_output().unwrap();
    assert!(String::from_utf8_lossy(&output.stderr).contains("it.lua:1: stopped by Ctrl-C"));
    assert_eq!(
        (output.status.code(), desk.path("it.png").exists()),
        (Some(130), true)
    );
}
