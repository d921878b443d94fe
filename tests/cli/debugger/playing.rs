//! The commands behind the menus, and behind the panes for the library, the settings and disks.

use super::{LIVES, batch, converse, lives};

/// Types some lines at the prompt of a run that has the user's settings. Gives its standard output.
#[cfg(target_os = "linux")]
fn typed(desk: &crate::desk::Desk, file: &str, lines: &str) -> String {
    desk.put("typed", lines);
    let mut command = desk.command(&format!("debug --console {file}"));
    command.stdin(std::fs::File::open(desk.path("typed")).unwrap());
    crate::desk::succeeded(lines, command.output().unwrap())
}

#[test]
fn no_dialect_has_the_name_of_one_of_these_commands() {
    let page = backporch_debugger::reference(&[], &[("", super::atari8::tree())]);
    let rows = page.lines().filter_map(|it| it.strip_prefix("| `"));
    let names = rows.flat_map(|row| {
        let cell = row.split(" | ").next().unwrap();
        let forms = cell
            .split("` `")
            .map(|it| it.split([' ', '`']).next().unwrap());
        forms.flat_map(|it| it.split("\\|")).map(str::to_lowercase)
    });
    let names: Vec<_> = names.collect();
    assert!(
        ["bpset", "rw", "stp"]
            .iter()
            .all(|it| names.contains(&it.to_string()))
    );
    for command in backporch_emulator::commands::all() {
        assert!(!names.contains(&command.name.into()), "{}", command.name);
    }
}

#[test]
fn a_setting_goes_to_its_level_and_the_narrowest_counts() {
    converse(
        &lives(),
        "lives.bin",
        "> set volume,40
         notice: this run reads and saves no settings
         40         (general)
         > mame:set volume,25%,game
         25         (game)
         > altirra:set volume,30,system
         25         (game)
         > unset volume
         30         (system)
         > set volume,101
         error: volume: it is from 0 to 100, not `101`
         > set region,mars
         error
         > set colour,on
         error: there is no setting `colour`
         > set region,PAL
         pal        (game; it is auto until `reopen`)
         > reopen
         Opened lives, on the Atari 2600
         > settings region
         pal        (game)
         > bind p1.fire,\"ctrl z or ,\"
         Ctrl+Z or , (system)
         > set p1.fire.autofire,12,game
         > settings p1.fire
         Ctrl+Z or , (system)
         12         (game)
         > unbind reset
         > bindings reset
         nothing
         > set volume 7 game
         7          (game)
         > bind select,\"z or \\\\\"
         Z or \\
         > unset reset
         F2 or Enter",
    );
}

#[cfg(target_os = "linux")]
#[test]
fn the_prompt_keeps_settings_and_a_batch_neither_reads_nor_writes_them() {
    let (desk, file) = (lives(), "config/backporch/settings.toml");
    typed(
        &desk,
        "lives.bin",
        "set crt,on\naddcheat BA03,Three lives, always\n",
    );
    let kept = desk.text(file);
    assert!(kept.starts_with("[general]\ncrt = true\n"), "{kept}");
    let said = typed(&desk, "lives.bin", "frame #70\nsay {*lives} left\ncheats\n");
    assert!(said.contains("\n3 left\n") && said.contains("ba03      on   Three lives, always"));
    let script =
        "> frame #70\n> say {*lives} left\n=4 left\n> set crt,off\n> cheats\n=There are none";
    converse(&desk, "lives.bin", script);
    assert_eq!(desk.text(file), kept);
    typed(&desk, "lives.bin", "cheats remove\nunset crt\n");
    assert_eq!(desk.text(file), "");
}

#[test]
fn the_library_is_searched_and_its_program_starts_a_new_debugger() {
    let desk = lives();
    desk.put("my games/Jar, The.bin", LIVES);
    desk.put("my games/Jar, The.sym", desk.get("lives.sym"));
    desk.put("my games/Jar 2.bin", LIVES);
    converse(
        &desk,
        "--system spectrum",
        "> libraryadd nowhere
         error
         > libraryadd my games
         > library jar the
         Jar, The  (Atari 2600 · NTSC · 4k
         !Jar 2
         > libraryopen jar
         error: 2 programs match
         > bp 38
         > libraryopen jar, the
         Opened Jar, The, on the Atari 2600
         > points
         =There are no points
         > frame 3
         > variables
         $00ba  lives            05
         > open missing.bin
         error: missing.bin
         > open \"my games/Jar, The.bin\"
         > libraryremove my games
         > libraryfolders
         =There are none
         > demo spectrum
         > dialect
         =mame",
    );
}

#[test]
fn a_drives_disk_is_changed_and_its_file_only_if_that_was_asked_for() {
    let desk = lives();
    desk.run("disk new work.atr");
    let blank = desk.get("work.atr");
    let script = "> stepframe 2
         > diskput flop1,lives.sym,A.TXT
         > diskput flop1,lives.bin
         > diskrm flop1,A.TXT
         > media
         work.atr, changed
         > mount cart,none.car
         error
         > diskls flop1
         LIVES.BIN
         !A.TXT
         > diskls work.atr
         !LIVES.BIN
         > diskget -f,flop1,out
         > diskget flop1,out,LIVES.BIN
         error: flop1: out
         `-f,`
         > diskinfo flop2
         error: flop2 is empty";
    converse(&desk, "work.atr", script);
    assert_eq!(desk.get("out/LIVES.BIN"), LIVES);
    assert_eq!(desk.get("work.atr"), blank);
    let script = "> stepframe 2\n> diskput flop1,lives.sym\n> goto 1\n> diskls flop1\n!LIVES\n> diskput flop1,lives.bin";
    converse(&desk, "work.atr --write-back flop1", script);
    let listed = desk.run("disk ls work.atr");
    assert!(listed.contains("LIVES.BIN") && !listed.contains("LIVES.SYM"));
}

#[test]
fn a_folder_is_mounted_and_the_disks_stay_in_when_a_cartridge_goes_in() {
    let desk = lives();
    desk.put("files/one.txt", "1");
    desk.put("blank.rom", [0; 8192]);
    converse(
        &desk,
        "--system a800xl",
        "> disknew new.atr
         > mount flop1,new.atr
         > diskput flop1,lives.sym
         > mount flop2,files
         > diskput flop2,lives.sym
         error: flop2 follows a folder
         > mount cart,blank.rom
         !not kept
         > diskls flop1
         LIVES.SYM
         > diskls flop2
         ONE.TXT
         > unmount flop1
         notice: what was written to flop1 is not kept",
    );
}

#[test]
fn a_script_that_was_only_found_cannot_use_them() {
    let desk = lives();
    desk.put("lives.script", "disknew made.atr\n");
    assert_eq!(batch(&desk, "lives.bin", &["frame"]).0, 1);
    assert!(!desk.path("made.atr").exists());
}

#[cfg(target_os = "linux")]
#[test]
fn a_saved_option_that_does_not_suit_a_program_is_left_out_with_a_notice() {
    let desk = lives();
    let text = "general.volume = 250\nsystems.a2060.crt = true\nsystems.a2600.options.game = 2";
    desk.put("config/backporch/settings.toml", text);
    let output = desk
        .command("debug --console lives.bin -x quit")
        .output()
        .unwrap();
    let said = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.success(), "{said}");
    for part in [
        "settings for game are not used",
        "no system `a2060`",
        "0 to 100, not 250",
    ] {
        assert!(said.contains(part), "{said}");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn each_changed_disk_is_kept_in_a_file_of_its_own_though_they_have_one_name() {
    let desk = lives();
    desk.run("disk new work.atr");
    desk.put("other/work.atr", desk.get("work.atr"));
    let lines = "diskput flop1,lives.sym,A\ndiskput flop1,lives.sym,B\nreopen\ndiskput flop1,lives.sym,C\n\
        mount flop1,other/work.atr\ndiskput flop1,lives.sym,D\n";
    typed(&desk, "work.atr", lines);
    let kept = desk.list("data/backporch/saved").into_iter().map(|name| {
        let listed = desk.run(&format!("disk ls data/backporch/saved/{name}"));
        let files = listed.lines().filter_map(|it| it.split(' ').next());
        (name, String::from_iter(files.filter(|it| it.len() == 1)))
    });
    let wanted = [(1, "AB"), (2, "C"), (3, "D")];
    let wanted = wanted.map(|(number, files)| (format!("work-00{number}.atr"), files.into()));
    assert_eq!(Vec::from_iter(kept), wanted);
}

#[test]
fn a_state_has_the_disk_that_was_in_the_drive_and_only_that_disks_file_is_written() {
    let desk = lives();
    desk.run("disk new one.atr");
    desk.run("disk new two.atr");
    let blank = desk.get("one.atr");
    let script = "> diskput flop1,lives.sym
         > mame:statesave edited
         > mount flop1,two.atr
         > diskput flop1,lives.bin
         > mame:statesave swapped
         > mame:stateload edited
         > mame:stateload swapped
         > media
         two.atr, changed";
    converse(&desk, "one.atr", script);
    let script = "> mame:stateload swapped\n> diskput flop1,lives.sym";
    converse(&desk, "one.atr --write-back flop1", script);
    assert_eq!(desk.get("one.atr"), blank);
    let script = "> mame:stateload edited\n> open one.atr\n> diskls flop1\nLIVES.SYM";
    converse(&desk, "one.atr --write-back flop1", script);
}
