//! The menus, the settings and what is remembered.

use super::{LIVES, home, sit_down};
use crate::panes::SCREEN;
use eframe::egui::accesskit::Role;
use eframe::egui::{Key, Modifiers, vec2};
use egui_kittest::kittest::Queryable;

const JOY: u32 = 0x85;

#[test]
fn a_key_is_chosen_by_pressing_it_and_works_in_the_next_run() {
    let home = home(&LIVES);
    sit_down(home.path(), |user| {
        user.open("lives", "a2600");
        user.choose(&["File", "Controls"]);
        user.click("Keys for P1 Up");
        user.press(Modifiers::NONE, Key::I);
        user.hear("bind p1.up,I,system");
        user.click("Autofire for P1 Button 1");
        user.hear("set p1.fire.autofire,10,system");
    });
    let written = std::fs::read_to_string(home.path().join("settings.toml")).unwrap();
    let expected = "[systems.a2600.controls.\"p1.fire\"]\nautofire = 10\n\n[systems.a2600.controls.\"p1.up\"]\nkeys = \"I\"\n";
    assert!(written.ends_with(expected), "{written}");
    sit_down(home.path(), |user| {
        user.choose(&["File", "Open recent", "lives.bin"]);
        user.until("the program", |it| it.link().about.program.title == "lives");
        user.until("a stick at rest", |it| it.peek(JOY) == 0xff);
        user.harness.key_down(Key::I);
        user.until("the stick going up", |it| it.peek(JOY) == 0xef);
    });
}

#[test]
fn a_cheat_holds_the_lives_and_a_patch_is_taken_back() {
    sit_down(home(&LIVES).path(), |user| {
        user.open("lives", "a2600");
        user.choose(&["Machine", "Cheats"]);
        user.enter("A code, and what it does", "ba04 Four lives");
        user.enter("A code, and what it does", "08aea1");
        user.until("a life's time", |it| it.frame() > 130);
        assert_eq!(
            [0xba, 0xf08a, 0xf08b].map(|it| user.peek(it)),
            [4, 0xea, 0xea]
        );
        user.click("08aea1");
        user.hear("cheats off,08aea1");
        assert_eq!([0xf08a, 0xf08b].map(|it| user.peek(it)), [0xc6, 0xba]);
    });
}

#[test]
fn a_games_own_options_are_used_when_it_is_opened_and_a_broken_file_is_left_alone() {
    let home = home(&LIVES);
    let sha1 =
        backporch_emulator::sha1(&std::fs::read(home.path().join("games/lives.bin")).unwrap());
    let (path, text) = (
        home.path().join("settings.toml"),
        format!("games.{sha1}.options.region = 'pal'"),
    );
    for (text, region) in [(text.clone(), "pal"), (text + "\nvolume = [", "ntsc")] {
        std::fs::write(&path, &text).unwrap();
        sit_down(home.path(), |user| {
            user.open("lives", "a2600");
            assert_eq!(user.link().about.options.get("region"), Some(region));
        });
        assert_eq!(
            std::fs::read_to_string(&path).unwrap() == text,
            region == "ntsc"
        );
    }
}

#[test]
fn the_settings_pane_and_the_console_follow_each_other_even_while_that_takes_lua() {
    let home = home(&[]);
    sit_down(home.path(), |user| {
        user.choose(&["View", "Code", "Console"]);
        user.enter("Command", "set vol");
        user.hear("needs VALUE");
        for part in ["set int", ",o"] {
            user.type_text(part);
            user.press(Modifiers::NONE, Key::Tab);
        }
        user.type_text("n");
        user.press(Modifiers::NONE, Key::Enter);
        user.until("that", |it| {
            it.link().choices().integer_scaling == Some(true)
        });
        user.enter("Command", "lua");
        user.choose(&["File", "Settings"]);
        user.click("this program");
        user.click("Integer scaling");
        user.hear("set integer-scaling,off,game");
        let slider = user.find("the slider", |it| {
            Some(it.harness.query_by_role(Role::Slider)?.rect())
        });
        user.point(slider.center(), Some(true));
        user.point(slider.center() - vec2(20.0, 0.0), None);
        user.until("less sound", |it| it.link().choices().volume.is_some());
        user.point(slider.left_center(), None);
        user.point(slider.left_center(), Some(false));
        user.hear("set volume,0,game");
        let lines = user.link().console.iter();
        assert_eq!(lines.filter(|it| it.1.contains("set volume")).count(), 1);
        assert!(user.link().standing.is_running);
    });
    let written = std::fs::read_to_string(home.path().join("settings.toml")).unwrap();
    assert!(
        written.ends_with("volume = 0\ninteger-scaling = false\n"),
        "{written}"
    );
}

#[test]
fn a_file_is_opened_whatever_its_name_holds() {
    let home = home(&LIVES);
    sit_down(home.path(), |user| {
        let plain = ["Jar, The; 'Tis (1982", "{a}"];
        let quotes = cfg!(unix).then_some("a \"b\", c\\d");
        for title in plain.into_iter().chain(quotes) {
            let path = home.path().join(format!("{title}.bin"));
            std::fs::copy(home.path().join("games/lives.bin"), &path).unwrap();
            user.link().open(vec![path]);
            user.until(title, |it| it.link().about.program.title == title);
        }
    });
}

#[test]
fn the_tape_is_wound_to_the_block_that_is_clicked() {
    let home = home(&[]);
    // Four blocks of one byte, each with its flag and its checksum.
    std::fs::write(
        home.path().join("games/tape.tap"),
        [3, 0, 0xff, 1, 0xfe].repeat(4),
    )
    .unwrap();
    sit_down(home.path(), |user| {
        user.open("tape", "spectrum");
        user.press(Modifiers::NONE, Key::F9);
        user.click("Media");
        let third = user.see("3 standard data");
        user.click_at(third.center());
        let block = user.ask(|visit| {
            let (machine, tree) = (visit.emulator().machine(), visit.emulator().tree());
            machine.output(tree.device("cassette").unwrap().outputs[1].id)
        });
        assert_eq!(block, 3);
    });
}

#[test]
fn the_arrangements_for_playing_and_for_debugging_are_remembered_apart() {
    let home = home(&[]);
    sit_down(home.path(), |user| {
        user.choose(&["View", "Picture and sound", "Sound"])
    });
    sit_down(home.path(), |user| {
        user.see("TIA 0");
        user.press(Modifiers::NONE, Key::Backtick);
        user.see("Timeline");
        user.place(SCREEN);
        assert!(user.harness.query_by_label("TIA 0").is_none());
    });
}

#[test]
fn end_is_the_ataris_break_key() {
    sit_down(home(&[]).path(), |user| {
        user.link().order("demo a800xl");
        user.until("the Atari", |it| it.link().about.program.system == "a800xl");
        user.harness.key_down(Key::End);
        user.until("Break", |it| {
            it.ask(|visit| {
                let key = visit.emulator().control_named("key.break").unwrap().id;
                visit.emulator().machine().control(key) != 0
            })
        });
    });
}
