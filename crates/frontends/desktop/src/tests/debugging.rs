//! The debugger's panes.

use super::{LIVES, User, home, sit_down};
use crate::panes::{self, Group};
use backporch_emulator::catalogue;
use eframe::egui::{Key, Modifiers, vec2};

const CTRL: Modifiers = Modifiers::COMMAND;
const NONE: Modifiers = Modifiers::NONE;

impl User<'_> {
    fn debug(&mut self) {
        self.press(NONE, Key::Backtick);
        self.until("the debugger", |it| it.link().shows_debugger);
        self.rest();
    }

    /// Lets the program play for a while, and sets a breakpoint at a label by the margin of its source.
    fn break_at(&mut self, file: &str, label: &str, frames: u64) {
        self.until("some frames", |it| it.frame() > frames);
        self.debug();
        self.click("Source file");
        self.choose(&[file]);
        self.enter("Go to a line or a label", label);
        self.until(label, |it| {
            it.link()
                .focus
                .as_ref()
                .is_some_and(|it| it.title() == label)
        });
        let place = self.link().focus.clone().unwrap();
        self.click(&format!(
            "Breakpoint at line {}",
            place.line.unwrap().number
        ));
        self.hear("set");
    }

    /// The lives run out in five seconds, which a busy host may have taken. A change drops that future.
    fn go_back_to_five_lives(&mut self) {
        self.enter("Command", "goto 20");
        self.enter("Command", "store lives,5");
        assert_eq!(self.rest().beam.frame, 20);
    }

    /// Drags the timeline from its end to a share of it.
    fn drag_back(&mut self, share: f32) {
        let (line, last) = (self.place("Time").shrink(5.0), self.rest().beam.frame);
        self.point(line.right_center(), None);
        self.point(line.right_center(), Some(true));
        self.point(line.lerp_inside(vec2(0.9, 0.5)), None);
        self.until("the machine following the pointer", |it| it.frame() < last);
        self.point(line.lerp_inside(vec2(share, 0.5)), None);
        self.point(line.lerp_inside(vec2(share, 0.5)), Some(false));
        let frame = self.rest().beam.frame as f32;
        assert!(
            (frame - (1.0 + share * (last - 1) as f32)).abs() <= 1.0,
            "{frame} of {last}"
        );
    }

    /// Clicks a dot, and goes to the instruction that had a part in it. Gives its line of source.
    fn follow_dot(&mut self, (x, y): (usize, usize), subject: &str, role: &str) -> String {
        let (picture, area) = (self.place("Picture"), self.rest().signal.screen.visible);
        let dot = vec2((x - area.left) as f32 + 0.5, (y - area.top) as f32 + 0.5);
        self.click_at(picture.lerp_inside(dot / vec2(area.width as f32, area.height as f32)));
        self.see(&format!("{x},{y} is {subject}"));
        self.click(&format!("Go to the instruction behind the {role}"));
        self.next_line()
    }
}

#[test]
fn on_the_2600_a_breakpoint_is_hit_and_an_earlier_dot_leads_to_its_line() {
    sit_down(home(&LIVES).path(), |user| {
        user.open("lives", "a2600");
        user.break_at("lives.asm", "DecLife", 20);
        user.go_back_to_five_lives();
        user.click("Continue");
        user.hear("Stopped at breakpoint");
        assert_eq!(user.next_line(), "DecLife dec lives");
        assert_eq!(user.rest().beam.frame % 60, 1);
        user.see("Frame 1: NoCarry+4");
        user.drag_back(0.5);
        // The bars that count the lives start with PF1, at dot 16.
        assert_eq!(
            user.follow_dot((17, 60), "the playfield", "pattern"),
            "sta PF1"
        );
    });
}

#[test]
fn on_the_spectrum_a_breakpoint_is_hit_and_an_earlier_dot_leads_to_its_line() {
    let sources = ["demo", "beam", "music", "scene"]
        .map(|it| format!("crates/systems/spectrum/demo/{it}.asm"));
    let home = home(&Vec::from_iter(
        sources
            .iter()
            .map(|it| &**it)
            .chain(["examples/spectrum/demo.sym"]),
    ));
    let demo = (catalogue::system("spectrum").unwrap().demo)();
    std::fs::write(home.path().join("games").join(&demo.name), &demo.bytes).unwrap();
    sit_down(home.path(), |user| {
        user.open("demo", "spectrum");
        user.break_at("demo.asm", "roll_colours", 300);
        user.press(NONE, Key::F5);
        user.hear("Stopped at breakpoint");
        assert_eq!(user.next_line(), "xor a");
        user.drag_back(0.8);
        assert_eq!(user.follow_dot((178, 133), "paper", "pixels"), "ld (de),a");
    });
}

#[test]
fn on_an_atari_computer_a_breakpoint_is_hit_and_an_earlier_dot_leads_to_its_line() {
    let files = ["demo.xex", "demo.s", "scene.s", "music.s"]
        .map(|it| format!("crates/systems/atari8/demo/{it}"));
    let home = home(&Vec::from_iter(
        files
            .iter()
            .map(|it| &**it)
            .chain(["examples/atari8/demo.lbl"]),
    ));
    sit_down(home.path(), |user| {
        user.open("demo", "a800xl");
        user.break_at("scene.s", "move_sun", 120);
        user.press(NONE, Key::F5);
        user.hear("Stopped at breakpoint");
        assert_eq!(user.next_line(), "lda STICK0");
        user.click("Reports");
        user.see("blank 8 dli");
        user.drag_back(0.8);
        assert_eq!(
            user.follow_dot((100, 70), "the background", "colour"),
            "sta COLBK"
        );
    });
}

#[test]
fn the_function_keys_step_and_with_ctrl_step_back() {
    sit_down(home(&LIVES).path(), |user| {
        user.open("lives", "a2600");
        user.debug();
        user.enter("Command", "goto 3");
        user.enter("Command", "runToPc NoLoss");
        for (modifiers, key, line) in [
            (NONE, Key::F10, "jsr Move"),
            (NONE, Key::F10, "lda xpos"),
            (CTRL, Key::F10, "jsr Move"),
            (NONE, Key::F11, "Move ldx xpos"),
            (NONE, Key::F9, "Move ldx xpos"),
            (Modifiers::SHIFT, Key::F11, "lda xpos"),
            (CTRL, Key::F11, "rts"),
            (CTRL | Modifiers::SHIFT, Key::F11, "jsr Move"),
            (CTRL, Key::F5, "Move ldx xpos"),
        ] {
            user.press(modifiers, key);
            assert_eq!(user.next_line(), line, "{modifiers:?} {key:?}");
        }
        assert_eq!(user.frame(), 2);
    });
}

#[test]
fn a_breakpoint_that_is_left_behind_brings_the_debugger_back_from_play() {
    sit_down(home(&LIVES).path(), |user| {
        user.open("lives", "a2600");
        user.break_at("lives.asm", "DecLife", 1);
        user.go_back_to_five_lives();
        user.press(NONE, Key::Backtick);
        user.hear("Stopped at breakpoint");
        assert_eq!(user.next_line(), "DecLife dec lives");
        assert_eq!(user.link().visits, 2);
    });
}

#[test]
fn registers_and_memory_are_typed_over_and_a_search_finds_the_lives() {
    sit_down(home(&LIVES).path(), |user| {
        user.open("lives", "a2600");
        user.debug();
        user.enter("Command", "goto 10");
        user.enter("Y", "5a");
        user.hear("setreg maincpu/Y,$5a");
        assert_eq!(user.ask(|it| it.session().value_of("y", false)), Ok(0x5a));
        user.click("Bit 0 of Y");
        user.hear("setreg maincpu/Y,$5b");
        user.enter("Show an address or a name", "lives");
        let row = user.see("00b8 000005");
        user.click_at(row.left_center() + vec2(12.8 * 7.2, 0.0));
        user.type_text("04");
        user.see("00b8 000004");
        user.click("RAM search");
        user.enter("Value: 5, $1f, +1, -1", "4");
        user.enter("Command", "frame #60");
        user.click("Less");
        user.see("$00ba holds 3");
        user.see("1 left");
        user.click("Watches");
        user.enter("Watch an expression", "*lives*2");
        user.see("*lives*2 = $06 (6)");
    });
}

#[test]
fn a_run_gets_to_its_place_and_a_name_there_tells_what_it_holds() {
    sit_down(home(&LIVES).path(), |user| {
        user.open("lives", "a2600");
        user.debug();
        user.enter("Command", "goto 10");
        user.enter("Command", "runToPc DecLife");
        // That takes most of a second, and makes way for other commands without losing its goal.
        user.enter("Command", "print 1");
        assert_eq!(user.next_line(), "DecLife dec lives");
        assert_eq!((user.frame(), user.peek(0xba)), (61, 5));
        let row = user.see("The next instruction");
        user.point(row.left_center() + vec2(22.0 * 7.2, 0.0), None);
        user.see("lives, at $00ba, holds $05");
    });
}

#[test]
fn a_pane_fills_the_window_until_another_is_wanted() {
    sit_down(home(&[]).path(), |user| {
        user.debug();
        let (tab, small) = (user.place("Screen").center(), user.place("Picture"));
        // Each click must come soon enough after the last.
        for is_down in [true, false, true, false] {
            user.point(tab, Some(is_down));
        }
        user.until("a large picture", |it| it.place("Picture").height() > 600.0);
        user.click("Picture");
        user.until("the usual one", |it| it.place("Picture") == small);
    });
}

#[test]
fn the_history_folds_a_loop_and_a_call() {
    sit_down(home(&LIVES).path(), |user| {
        user.open("lives", "a2600");
        user.debug();
        user.enter("Command", "goto 10");
        user.enter("Command", "runToPc Kernel");
        user.click("History");
        user.see("VbLoop, 34 passes");
        let call = user.see("jsr Move in");
        user.click_at(call.center());
        user.see("ldx xpos in 3 cycles");
    });
}

#[test]
fn every_pane_draws_each_kind_of_system_and_then_leaves_the_window_idle() {
    sit_down(home(&[]).path(), |user| {
        for system in ["a2600", "spec128", "a130xe"].map(|it| catalogue::system(it).unwrap()) {
            user.choose(&["File", "Play a demo", system.title]);
            user.until("that system", |it| {
                it.link().about.program.system == system.name
            });
            if !user.link().shows_debugger {
                user.debug();
            }
            user.link().order("goto 70,100");
            let groups = [Group::Playing, Group::Code, Group::Data, Group::Output];
            for title in groups.into_iter().flat_map(panes::titles) {
                user.link().wanted.push(title);
                user.rest();
                user.until("nothing left to draw", |it| it.harness.try_run().is_ok());
            }
            user.choose(&["View", "Put the panes back"]);
        }
        let errors = user
            .link()
            .console
            .iter()
            .filter(|it| it.1.starts_with("error"));
        assert_eq!(errors.count(), 0);
    });
}
