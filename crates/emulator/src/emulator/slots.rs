//! What is in the slots now, after all that the user and the machine have done.

use super::Emulator;
use backporch_core::{Error, Event, FactValue, Medium, Result};

impl Emulator {
    /// The floppy drive that has a name, in any case.
    pub fn drive(&self, name: &str) -> Option<&'static str> {
        let mut slots = self.program.system.slots.iter().copied();
        let slot = slots.find(|it| it.eq_ignore_ascii_case(name))?;
        self.machine().computer()?.is_drive(slot).then_some(slot)
    }

    /// What was last put in a slot, as it was then.
    pub fn inserted(&self, slot: &str) -> Option<&Medium> {
        let last = self.past().iter().rev().find_map(|it| match &it.event {
            Event::Insert(name, medium) if name == slot => Some(medium.as_ref()),
            _ => None,
        });
        last.unwrap_or(self.program.setup.media.get(slot))
    }

    /// A slot's file as the machine or the user has left it, unless neither has changed it.
    pub(crate) fn changed(&self, slot: &str) -> Option<Medium> {
        let is_edit = |medium: &&Medium| self.edits.contains(medium);
        let written = self.machine().computer()?.written(slot);
        match self.edits.is_empty() {
            true => written,
            false => written.or_else(|| self.inserted(slot).filter(is_edit).cloned()),
        }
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
        self.edits.push(medium.clone());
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
