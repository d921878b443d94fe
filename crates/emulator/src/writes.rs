//! Keeping what a machine has written to its media. A user's file changes only if the user asked.

use crate::{Emulator, Written};
use backporch_core::{Error, Medium, Overlay, Result, Setup};
use backporch_files::Replacement;
use std::path::{Path, PathBuf};

impl Emulator {
    /// Refuses a slot that is to be written back, if that will not be possible.
    pub(crate) fn check_write_back(&self) -> Result<()> {
        for (slot, path) in &self.program().write_back {
            if let Some(disk) = self
                .program()
                .hard_disk
                .as_ref()
                .filter(|_| slot == Setup::HARD)
            {
                disk.check_writable()?;
                continue;
            }
            let computer = self.machine().computer();
            let computer =
                computer.ok_or_else(|| Error::misuse("this system writes to no medium"))?;
            computer
                .check_writable(slot)
                .map_err(|error| error.within(path.display()))?;
            Replacement::create(path)?;
        }
        Ok(())
    }

    /// Saves what has been written to the slots that were asked for, and to memories that outlast the power.
    pub fn write_back(&mut self) -> Result<()> {
        let save = |(slot, path): (&String, &PathBuf)| match self.changed(slot) {
            Some(_) if !self.is_written_back(slot) => Ok(()),
            Some(medium) => save(&medium, path),
            None if slot == Setup::HARD => self.save_hard_disk(),
            None => Ok(()),
        };
        // One file that cannot be written does not lose the others.
        let saved: Vec<_> = self.program().write_back.iter().map(save).collect();
        let kept = self.keeper.take().map(|mut keeper| keeper.finish());
        saved.into_iter().chain(kept).collect()
    }

    fn hard_disk_writes(&self) -> Option<&Overlay> {
        let writes = self.machine().computer()?.hard_disk_writes();
        writes.filter(|it| !it.is_empty())
    }

    fn save_hard_disk(&self) -> Result<()> {
        let both = self
            .program()
            .hard_disk
            .as_ref()
            .zip(self.hard_disk_writes());
        both.map_or(Ok(()), |(disk, writes)| disk.save(writes))
    }

    /// Whether the hard disk has been written to, and is not to be written back.
    pub fn has_stray_hard_disk_writes(&self) -> bool {
        self.hard_disk_writes().is_some() && !self.program().write_back.contains_key(Setup::HARD)
    }

    /// Saves those, where that leaves the user's own image as it is.
    pub(crate) fn keep_hard_disk_writes(&self) -> Result<()> {
        match &self.program().hard_disk {
            Some(disk) if self.has_stray_hard_disk_writes() => match disk.has_delta() {
                true => self.save_hard_disk(),
                false => Err(Error::new("what was written to the hard disk is not kept")
                    .with_hint("to keep it, add --write-back hard")),
            },
            _ => Ok(()),
        }
    }

    /// Whether that was asked for, and no state has brought another disk to the slot since.
    fn is_written_back(&self, slot: &str) -> bool {
        let [first, now] = [self.program().setup.media.get(slot), self.inserted(slot)]
            .map(|it| it.map(|it| &it.name));
        self.program().write_back.contains_key(slot) && first == now
    }

    /// What has been written to each other slot.
    pub fn stray_writes(&self) -> impl Iterator<Item = Written> {
        let slots = self.program().system.slots.iter();
        let stray = slots.filter(|slot| !self.is_written_back(slot));
        stray.filter_map(|slot| {
            let disk = self.drive(slot).and(self.unedited(slot));
            Some(Written {
                slot,
                medium: self.changed(slot)?,
                title: (self
                    .inserted(slot)
                    .map_or(self.program().system.name, Medium::stem))
                .into(),
                disk: disk.map(|it| (it.bytes.clone(), self.extent().0)),
            })
        })
    }
}

/// A medium of another kind than its file does not replace that, and gets a new name beside it.
fn save(medium: &Medium, path: &Path) -> Result<()> {
    let (own, extension) = (path.extension().unwrap_or_default(), medium.extension());
    if own.eq_ignore_ascii_case(&extension) || extension != "hfe" {
        return backporch_files::write(path, &medium.bytes);
    }
    let mut beside = path.with_extension(&extension);
    for number in 2.. {
        if beside.symlink_metadata().is_err() {
            break;
        }
        beside = path.with_extension(format!("{number}.{extension}"));
    }
    backporch_files::write(&beside, &medium.bytes)?;
    Err(
        Error::new("this kind of file cannot hold what the machine wrote, and is unchanged")
            .within(path.display())
            .with_hint(format!("the disk has been saved as {}", beside.display())),
    )
}
