//! What is in the slots now, after all that the user and the machine have done.

use super::Emulator;
use backporch_core::{Error, Event, FactValue, Medium, Result};

/// A disk as the user has changed it in a drive, and as it was put there.
#[derive(Clone)]
pub struct Edit {
    changed: Medium,
    first: Medium,
}

impl Emulator {
    /// The floppy drive that has a name, in any case.
    pub fn drive(&self, name: &str) -> Option<&'static str> {
        let mut slots = self.program.system.slots.iter().copied();
        let slot = slots.find(|it| it.eq_ignore_ascii_case(name))?;
        self.machine().computer()?.is_drive(slot).then_some(slot)
    }

    /// What was last put in a slot, as it was then.
    pub fn inserted(&self, slot: &str) -> Option<&Medium> {
        let last = self.machine().computer().and_then(|it| it.inserted(slot));
        last.unwrap_or(self.program.setup.media.get(slot))
    }

    fn edit_in(&self, slot: &str) -> Option<&Edit> {
        let inserted = self.inserted(slot)?;
        self.edits.iter().rfind(|it| it.changed == *inserted)
    }

    /// The same, before any edits.
    pub(crate) fn unedited(&self, slot: &str) -> Option<&Medium> {
        let first = self.edit_in(slot).map(|it| &it.first);
        first.or(self.inserted(slot))
    }

    /// The disk in a drive, if it has been changed, as an edit for another emulator to take up.
    pub(super) fn as_edit(&self, slot: &str) -> Option<Edit> {
        Some(Edit {
            changed: self.changed(slot)?,
            first: self.unedited(slot)?.clone(),
        })
    }

    /// A state that has been loaded may hold one of the program's disks as another run edited it.
    pub(super) fn find_edits(&mut self) {
        let disks = self
            .program
            .setup
            .media
            .iter()
            .filter(|it| !it.1.is_folder());
        let edits = disks.filter_map(|(slot, first)| {
            let is_edit = |it: &&Medium| it.name == first.name && *it != first;
            let changed = self.inserted(slot).filter(is_edit)?.clone();
            let first = first.clone();
            self.edit_in(slot)
                .is_none()
                .then_some(Edit { changed, first })
        });
        self.edits.extend(Vec::from_iter(edits));
    }

    /// A slot's file as the machine or the user has left it, unless neither has changed it.
    pub(crate) fn changed(&self, slot: &str) -> Option<Medium> {
        let written = self.machine().computer()?.written(slot);
        written.or_else(|| Some(self.edit_in(slot)?.changed.clone()))
    }

    /// The disk in a drive, with all that has been written to it.
    pub fn disk(&self, slot: &str) -> Option<Medium> {
        self.changed(slot).or_else(|| self.inserted(slot).cloned())
    }

    /// Refuses a drive whose disk is made from a folder.
    pub(crate) fn check_editable(&self, slot: &str) -> Result<()> {
        self.program.folders.get(slot).map_or(Ok(()), |folder| {
            Err(Error::new(format!("{slot} follows a folder"))
                .with_hint(format!("change the files in {}", folder.display())))
        })
    }

    /// Gives the disk in a drive another image, which is kept as the machine's own writes are.
    pub(crate) fn edit_disk(&mut self, slot: &str, bytes: Vec<u8>) -> Result<()> {
        let medium = Medium {
            name: self.disk(slot).map(|it| it.name).unwrap_or_default(),
            bytes: bytes.into(),
        };
        let computer = self.machine().computer();
        computer.map_or(Ok(()), |it| it.check_medium(slot, &medium))?;
        let (changed, first) = (medium.clone(), self.unedited(slot).cloned());
        self.edits
            .extend(first.map(|first| Edit { changed, first }));
        self.apply(Event::Insert(slot.into(), Some(medium)));
        Ok(())
    }

    /// For each block of the tape: the minutes and seconds at which it starts, and what it is.
    pub fn tape_blocks(&self) -> Vec<(String, String)> {
        let computer = self.machine().computer();
        let mut times = computer.map(|it| it.tape_times()).unwrap_or_default();
        times.pop();
        let recorder = self
            .tree
            .devices
            .iter()
            .find(|it| it.kind == Self::RECORDER);
        let tape = recorder.and_then(|it| self.inserted(it.slot?));
        let facts = tape.and_then(|it| (self.program.system.describe)(it).ok());
        let names = facts.into_iter().flatten().find_map(|it| match it.value {
            FactValue::Lines(lines) if it.key == "blocks" => Some(lines),
            _ => None,
        });
        let names = names
            .into_iter()
            .flatten()
            .map(Some)
            .chain(std::iter::repeat(None));
        let block = |((seconds, name), number): ((f64, Option<String>), u32)| {
            let name = name.map(|it| Vec::from_iter(it.split_whitespace()).join(" "));
            (
                format!("{}:{:02}", seconds as u64 / 60, seconds as u64 % 60),
                name.unwrap_or(format!("{number} record")),
            )
        };
        times.into_iter().zip(names).zip(1..).map(block).collect()
    }

    /// The kind of device that plays tapes.
    pub const RECORDER: &str = "cassette_image";
}
