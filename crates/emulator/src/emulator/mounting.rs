//! Changing what is in a slot, under the running machine if it can bear that.

use super::Emulator;
use super::folders::Mounted;
use crate::Program;
use crate::media::{find_media, folder};
use crate::stored::Recorder;
use backporch_core::{Error, Event, Medium, Result, Setup};
use std::path::Path;

impl Emulator {
    /// Takes over another emulator's scripts. A recording starts again.
    pub(crate) fn succeed(&mut self, old: &mut Self) {
        self.era += old.era + 1;
        self.recorder = old.recorder.take().map(|_| Recorder::default());
        self.stage = old.stage.take();
        old.silence_midi();
        self.midi = std::mem::take(&mut old.midi);
        self.stage.iter_mut().for_each(|it| it.beneath.clear());
    }

    /// Whether the machine runs on while a slot is changed, as it does for a disk or a tape.
    pub(super) fn bears_change(&self, slot: &str) -> bool {
        let mut devices = self.tree.devices.iter();
        self.drive(slot).is_some()
            || devices.any(|it| it.kind == Self::RECORDER && it.slot == Some(slot))
    }

    /// Puts a file or a folder in a slot, or empties it.
    pub(crate) fn mount(&mut self, slot: &str, path: Option<&Path>) -> Result<()> {
        let mut program = self.program.clone();
        if program.write_back.contains_key(slot) {
            return Err(Error::new(format!(
                "the slot `{slot}` is to be written back, so it keeps its file"
            )));
        }
        if slot == Setup::HARD {
            return Err(Error::new(
                "a hard disk cannot be changed while the machine runs",
            ));
        }
        program.setup.media.remove(slot);
        program.folders.remove(slot);
        program.paths.retain(|it| it.0 != slot);
        if let Some(path) = path {
            let system = Some(program.system);
            let found = match folder(path, system, slot).filter(|_| path.is_dir()) {
                Some(found) => found,
                None => find_media(path, system)?.swap_remove(0),
            };
            let folder = found.medium.is_folder().then(|| (slot.into(), path.into()));
            program.folders.extend(folder);
            program.setup.media.insert(slot.into(), found.medium);
            program.paths.push((slot.into(), path.into()));
        }
        if self.drive(slot).is_some() {
            return self.change_disk(slot, program);
        }
        let mut emulator = Self::new(program, self.budget)?;
        if self.bears_change(slot)
            && let Ok(machine) = emulator.machine().restored(&self.machine().save())
        {
            emulator.jump(emulator.header.clone(), machine, Vec::new());
        }
        // The disks stay in their drives, with what has been written to them.
        emulator.edits.clone_from(&self.edits);
        for drive in self.program.system.slots {
            let disk = self.disk(drive);
            if self.drive(drive).is_some() && emulator.disk(drive) != disk {
                emulator.edits.extend(self.as_edit(drive));
                emulator.apply(Event::Insert(drive.to_string(), disk));
            }
        }
        emulator.carry_on_from(self);
        emulator.succeed(self);
        *self = emulator;
        Ok(())
    }

    /// Gives a drive what a program has in it. That is an event, to be gone back over like any other.
    fn change_disk(&mut self, slot: &str, program: Program) -> Result<()> {
        let medium = program.setup.media.get(slot);
        if !medium.is_some_and(Medium::is_folder) {
            let both = self.machine().computer().zip(medium);
            both.map_or(Ok(()), |(computer, it)| computer.check_medium(slot, it))?;
            self.apply(Event::Insert(slot.into(), medium.cloned()));
        }
        self.take_over();
        self.folders = Mounted::all(&program);
        (self.program.paths, self.program.folders) = (program.paths, program.folders);
        self.follow_folders()
    }
}
