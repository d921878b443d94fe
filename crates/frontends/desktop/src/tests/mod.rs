//! The window's own widgets, clicked and typed at, with a real player behind them.

mod debugging;
mod disks;
mod playing;

use crate::Surroundings;
use crate::link::{Here, Link};
use crate::window::Window;
use backporch_emulator::settings::SettingsFile;
use backporch_emulator::{Emulator, Player, Request, SoundQueue, Start, Visit};
use eframe::egui::accesskit::Role;
use eframe::egui::{Event, Key, Modifiers, PointerButton, Pos2, Rect, Ui};
use egui_kittest::Harness;
use egui_kittest::kittest::Queryable;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, Instant};

/// Somebody at the window, with a home folder of their own.
struct User<'a> {
    harness: Harness<'a, Option<Window<'a>>>,
    home: &'a Path,
}

/// A home whose folder `games` has copies of some of the project's files.
fn home(files: &[&str]) -> tempfile::TempDir {
    let (home, root) = (
        tempfile::tempdir().unwrap(),
        Path::new(env!("CARGO_MANIFEST_DIR")).join("../../.."),
    );
    let games = home.path().join("games");
    std::fs::create_dir(&games).unwrap();
    for file in files.iter().map(|it| root.join(it)) {
        std::fs::copy(&file, games.join(file.file_name().unwrap())).unwrap();
    }
    home
}

/// Opens the window on the first demo, for as long as the test takes.
fn sit_down(home: &Path, test: impl FnOnce(&mut User<'_>)) {
    let settings = SettingsFile::read(home.join("settings.toml"));
    let emulator = Emulator::new(Request::default().open().unwrap(), Player::BUDGET).unwrap();
    let start = Start {
        settings,
        ..Start::new(emulator)
    };
    let player = Player::start(start, SoundQueue::default());
    let mut surroundings = Some(Surroundings {
        memory: Some(home.join("window.json")),
        has_editor: false,
        interrupted: || false,
        log: |_| {},
    });
    // The dock gives its dividers no names.
    let builder = Harness::builder()
        .with_size([1280.0, 720.0])
        .with_step_dt(0.02)
        .with_accessibility_check(false);
    let borrowed = &player;
    let repaint = move |ui: &mut Ui, window: &mut Option<_>| {
        let window = window
            .get_or_insert_with(|| Window::new(ui.ctx(), borrowed, surroundings.take().unwrap()));
        window.attend(ui.ctx());
        window.show(ui);
    };
    let mut user = User {
        harness: builder.build_ui_state(repaint, None),
        home,
    };
    user.until("a picture", |it| it.link().picture.frame.is_some());
    test(&mut user);
    drop(user);
    player.finish().unwrap();
}

impl User<'_> {
    fn link(&mut self) -> &mut Link {
        &mut self.harness.state_mut().as_mut().unwrap().link
    }

    /// Waits for something, for longer than the busiest machine needs.
    #[track_caller]
    fn until(&mut self, what: &str, mut happened: impl FnMut(&mut Self) -> bool) {
        let deadline = Instant::now() + Duration::from_secs(60);
        while !happened(self) {
            let console = Vec::from_iter(
                self.link()
                    .console
                    .iter()
                    .rev()
                    .take(9)
                    .map(|it| it.1.clone()),
            );
            assert!(
                Instant::now() < deadline,
                "this never came: {what}, after {console:#?}"
            );
            std::thread::sleep(Duration::from_millis(10));
            self.harness.step();
        }
    }

    /// Waits for a widget whose name has some text, and gives the last one's place.
    #[track_caller]
    fn see(&mut self, text: &str) -> Rect {
        self.find(text, |it| {
            it.harness
                .query_all_by_label_contains(text)
                .next_back()
                .map(|it| it.rect())
        })
    }

    /// Waits for the last widget of a name to come to rest.
    #[track_caller]
    fn place(&mut self, name: &str) -> Rect {
        self.find(name, |it| {
            it.harness
                .query_all_by_label(name)
                .next_back()
                .map(|it| it.rect())
        })
    }

    #[track_caller]
    fn find(&mut self, what: &str, find: impl Fn(&Self) -> Option<Rect>) -> Rect {
        let mut last = None;
        self.until(what, |it| {
            std::mem::replace(&mut last, find(it)).is_some_and(|it| Some(it) == last)
        });
        last.unwrap()
    }

    fn point(&mut self, pos: Pos2, pressed: Option<bool>) {
        self.harness.event(Event::PointerMoved(pos));
        if let Some(pressed) = pressed {
            let (button, modifiers) = (PointerButton::Primary, Modifiers::NONE);
            self.harness.event(Event::PointerButton {
                pos,
                button,
                pressed,
                modifiers,
            });
        }
        self.harness.step();
    }

    fn click_at(&mut self, pos: Pos2) {
        [None, Some(true), Some(false)]
            .into_iter()
            .for_each(|it| self.point(pos, it));
        self.harness.step();
    }

    #[track_caller]
    fn click(&mut self, name: &str) {
        let place = self.place(name);
        self.click_at(place.center());
    }

    /// Chooses from a menu, and from those within it.
    #[track_caller]
    fn choose(&mut self, path: &[&str]) {
        for name in path {
            let is_it = |it: &Self| {
                let all = it.harness.query_all_by_role(Role::Button);
                let mut named = all.filter(|it| {
                    egui_kittest::kittest::NodeT::accesskit_node(it)
                        .label()
                        .is_some_and(|it| it.starts_with(name))
                });
                named.next_back().map(|it| it.rect())
            };
            let place = self.find(name, is_it);
            self.click_at(place.center());
        }
    }

    fn press(&mut self, modifiers: Modifiers, key: Key) {
        self.harness.key_press_modifiers(modifiers, key);
        self.harness.step();
    }

    fn type_text(&mut self, text: &str) {
        self.harness.event(Event::Text(text.into()));
        self.harness.step();
    }

    /// Types a line into a field.
    #[track_caller]
    fn enter(&mut self, field: &str, text: &str) {
        let find = |it: &Self| {
            it.harness
                .query_all_by_role_and_label(Role::TextInput, field)
                .next_back()
                .map(|it| it.rect())
        };
        let place = self.find(field, find);
        self.click_at(place.center());
        self.type_text(text);
        self.press(Modifiers::NONE, Key::Enter);
    }

    /// Finds a program in the library, and plays it.
    #[track_caller]
    fn open(&mut self, title: &str, system: &str) {
        self.click("Library");
        self.enter(
            "A folder's path",
            &self.home.join("games").display().to_string(),
        );
        self.see("Folders: one program");
        self.enter("Search", title);
        let games: PathBuf = self.home.join("games");
        self.until("the program", |it| {
            it.link()
                .about
                .path
                .as_ref()
                .is_some_and(|it| it.starts_with(&games))
        });
        assert_eq!(self.link().about.program.system, system);
    }

    /// Has a job done on the playing thread, after all that has been sent to it.
    fn ask<T: Send + 'static>(
        &mut self,
        job: impl FnOnce(&mut Visit<'_>) -> T + Send + 'static,
    ) -> T {
        let (sender, answer) = std::sync::mpsc::channel();
        self.link()
            .asker
            .remote
            .drive(move |visit| _ = sender.send(job(visit)));
        answer.recv().unwrap()
    }

    fn peek(&mut self, address: u32) -> u8 {
        self.ask(move |visit| {
            let emulator = visit.emulator();
            emulator
                .machine()
                .peek(emulator.tree().main_space().unwrap().id, address)
        })
    }

    fn frame(&mut self) -> u64 {
        self.ask(|visit| visit.emulator().machine().beam().frame)
    }

    /// Waits until the panes show the machine at rest.
    #[track_caller]
    fn rest(&mut self) -> Arc<Here> {
        self.until("a stop", |it| {
            let ask = |it: &mut Self| it.ask(|visit| visit.session().shown_machine().now());
            let now = ask(it);
            it.harness.step();
            // A run that only made way for the first question may have ended elsewhere since.
            !it.link().standing.is_running
                && it.link().here().is_some_and(|it| it.moment == now)
                && ask(it) == now
        });
        self.link().here().unwrap()
    }

    #[track_caller]
    fn hear(&mut self, text: &str) {
        self.until(text, |it| {
            it.link().console.iter().any(|it| it.1.contains(text))
        });
    }

    /// The text of the line of source that is marked as the next to run.
    #[track_caller]
    fn next_line(&mut self) -> String {
        let line = self.rest().place.line.clone().expect("it has source");
        self.see(&format!("The next instruction, at line {}", line.number));
        let source = std::fs::read_to_string(self.home.join("games").join(&*line.file)).unwrap();
        let code = source
            .lines()
            .nth(line.number as usize - 1)
            .unwrap()
            .split(';')
            .next();
        Vec::from_iter(code.unwrap().split_whitespace()).join(" ")
    }
}

const LIVES: [&str; 4] = [
    "docs/tutorial/lives.bin",
    "docs/tutorial/lives.asm",
    "docs/tutorial/lives.lst",
    "docs/tutorial/lives.sym",
];
