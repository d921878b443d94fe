//! What the user has chosen, as it bears on the program that is running.

use super::{Console, Emulator};
use crate::player::{Bound, Layout, bindings};
use crate::settings::{Choices, Settings, SettingsFile, Subject};
use backporch_core::Result;
use std::sync::OnceLock;

/// The settings, and what has been made of them.
#[derive(Default)]
pub struct Preferences {
    file: SettingsFile,
    /// How the host's keyboard stands for a computer's.
    pub layout: Layout,
    /// It stays the same while disks and tapes are changed.
    subject: OnceLock<Subject>,
    /// The codes from the settings that are in use.
    cheats: Vec<String>,
    /// The user knows that nothing is saved.
    has_warned: bool,
}

impl Preferences {
    pub fn new(file: SettingsFile) -> Self {
        Self {
            file,
            ..Self::default()
        }
    }

    pub fn settings(&self) -> &Settings {
        &self.file.settings
    }

    /// What the settings know the program by.
    pub fn subject(&self, emulator: &Emulator) -> Subject {
        let subject = self.subject.get_or_init(|| Subject::of(emulator.program()));
        subject.clone()
    }

    /// What has been chosen for it, at any level.
    pub fn choices(&self, emulator: &Emulator) -> Choices {
        let Subject { system, game, .. } = self.subject(emulator);
        self.settings().choices(system, &game)
    }

    /// Everything that a key can do, with the keys that do it.
    pub fn bindings(&self, emulator: &Emulator) -> Vec<Bound> {
        let all = bindings::chosen(emulator, self.layout, &self.choices(emulator).controls);
        all.iter().map(|it| it.described()).collect()
    }

    /// Changes the settings for this run, and has the console save that.
    pub fn change(
        &mut self,
        console: &mut dyn Console,
        change: impl Fn(&mut Settings) + Send + 'static,
    ) -> Result<()> {
        match self.file.change(change) {
            Some(saving) => return console.save(saving),
            None if std::mem::replace(&mut self.has_warned, true) => {}
            None => console.notice("this run reads and saves no settings"),
        }
        Ok(())
    }

    /// Another program is running, or the same one afresh.
    pub fn follow_program(&mut self, emulator: &mut Emulator) {
        self.subject.take();
        self.follow_cheats(emulator);
    }

    /// Starts and stops the cheats that have been chosen.
    pub fn follow_cheats(&mut self, emulator: &mut Emulator) {
        let wanted = self.choices(emulator).cheats.into_iter();
        let wanted = wanted.filter(|it| !it.off).map(|it| it.code);
        let old = std::mem::replace(&mut self.cheats, wanted.collect());
        for code in old.iter().filter(|it| !self.cheats.contains(it)) {
            emulator.remove_cheat(code);
        }
        for code in &self.cheats {
            let error = emulator
                .add_cheat(code)
                .err()
                .filter(|_| !old.contains(code));
            let notice = error.map(|error| format!("a cheat is not used: {error}"));
            emulator.notices.extend(notice);
        }
    }
}
