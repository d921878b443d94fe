//! Changing a workbench's program or its media, and losing nothing that was written.

use super::{Console, Emulator, Preferences, Workbench};
use crate::commands::{self, Desk};
use crate::settings::SettingsFile;
use crate::{Request, Written, catalogue};
use backporch_core::Result;
use backporch_debugger::{Debugger, Given};
use backporch_lua::Input;
use std::path::Path;

impl<C: Console> Workbench<C> {
    /// Takes up the user's settings. Without this it has none, and saves none.
    pub fn use_settings(&mut self, file: SettingsFile) {
        self.preferences = Preferences::new(file);
        self.preferences.follow_cheats(&mut self.emulator);
    }

    pub(super) fn run_command(
        &mut self,
        debugger: &mut Debugger,
        given: &Given,
    ) -> Result<Vec<String>> {
        let (before, edits) = (self.emulator.extent(), self.emulator.edits.len());
        let mut desk = Desk {
            emulator: &mut self.emulator,
            console: &mut self.console,
            preferences: &mut self.preferences,
            request: &self.request,
            next: None,
        };
        let (lines, next) = (commands::run(&mut desk, given), desk.next);
        if self.emulator.extent() != before {
            debugger.with(self).note_absence();
        }
        if self.emulator.edits.len() != edits {
            self.keep_writes();
        }
        self.give_notices();
        let Some(request) = next else { return lines };
        self.open_program(request, debugger)?;
        let program = self.emulator.program();
        let said = format!(
            "Opened {}, on the {}",
            program.title(),
            program.system.title
        );
        Ok(vec![said])
    }

    /// Puts another program in this one's place. If that cannot be opened, nothing changes.
    pub(super) fn open_program(
        &mut self,
        mut request: Request,
        debugger: &mut Debugger,
    ) -> Result<()> {
        request.firmware.clone_from(&self.request.firmware);
        request.nvram.clone_from(&self.request.nvram);
        let mut emulator = self.power_on(&request)?;
        debugger.with(self).leave_program();
        let old = &self.emulator;
        let changes_files = old.keeper.is_some() || !old.program.write_back.is_empty();
        let finished = self.finish_program();
        if changes_files {
            emulator = self.power_on(&request).unwrap_or(emulator);
        }
        emulator.succeed(&mut self.emulator);
        let dialects = [&self.emulator, &emulator].map(|it| catalogue::dialect(it.program.system));
        (self.emulator, self.request) = (emulator, request);
        let resumed = self.emulator.tell_scripts(Input::Pause(false));
        self.preferences.follow_program(&mut self.emulator);
        debugger.with(self).meet_program(dialects);
        if self.console.begin_program(&self.emulator) {
            debugger.with(self).start(&[]);
        }
        self.give_notices();
        finished.and(resumed)
    }

    fn power_on(&self, request: &Request) -> Result<Emulator> {
        let mut program = request.open()?;
        self.preferences.settings().apply(&mut program);
        Emulator::new(program, self.emulator.budget)
    }

    /// Puts a file in a slot, or empties it.
    pub(super) fn change_medium(&mut self, slot: &str, path: Option<&Path>) -> Result<()> {
        let stays = self.emulator.bears_change(slot);
        // A machine that starts afresh keeps its disks, and not what it has saved to tape.
        let is_lost = |it: &str| it == slot || !stays && self.emulator.drive(it).is_none();
        let lost = self.emulator.stray_writes().filter(|it| is_lost(it.slot));
        let lost: Vec<_> = lost.collect();
        // The settings go on knowing the program by what was opened.
        self.preferences.subject(&self.emulator);
        let was_empty = self.emulator.program.medium().is_none();
        self.emulator.mount(slot, path)?;
        self.part_with(lost);
        if !stays || was_empty {
            self.preferences.follow_program(&mut self.emulator);
        }
        self.give_notices();
        Ok(())
    }

    /// Has the console keep what has been written to media that are not to be written back.
    pub(crate) fn keep_writes(&mut self) {
        for written in self.emulator.stray_writes() {
            self.console.keep(written);
        }
    }

    /// The same for some that are going, with a notice if they are lost.
    fn part_with(&mut self, all: Vec<Written>) {
        for written in all {
            let notice = format!("what was written to {} is not kept", written.slot);
            if !self.console.keep(written) {
                self.console.notice(&notice);
            }
        }
    }

    /// Finishes the observer, and saves what the program has written.
    pub fn finish_program(&mut self) -> Result<()> {
        self.part_with(self.emulator.stray_writes().collect());
        let (observer, emulator) = (self.observer.take(), &mut self.emulator);
        let finished = observer.map_or(Ok(()), |observer| observer.finish(emulator));
        let kept = emulator.keep_hard_disk_writes();
        finished.and(kept).and(emulator.write_back())
    }
}
