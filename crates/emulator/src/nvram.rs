//! Keeping on disk the memories that outlast a machine's power, such as a SaveKey's.
//!
//! A file's bytes reach the machine as pokes, so that a recording has them. Only the bytes that a
//! running program changes go back, into the file as it is then. So neither an old state, nor a
//! replay, nor a second emulator undoes what another game has saved.

use backporch_core::{Error, Event, Machine, Nvram, Result};
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::mpsc::{Receiver, Sender, channel};
use std::thread::JoinHandle;

const LARGEST: u64 = 1 << 20;

/// One memory and its file.
struct Kept {
    path: PathBuf,
    /// What a memory that has no file holds.
    blank: Arc<[u8]>,
    /// New bytes by offset. After a write that fails, they are tried again with the next, and at the end.
    unwritten: BTreeMap<usize, u8>,
}

/// Some new bytes for one of the memories, by offset.
type Change = (usize, Vec<(usize, u8)>);

/// Writes on a thread of its own, and waits for that when it is dropped.
pub struct Keeper {
    changes: Option<Sender<Change>>,
    errors: Receiver<Error>,
    thread: Option<JoinHandle<Result<()>>>,
}

impl Kept {
    fn read(&self) -> Result<Vec<u8>> {
        if !self.path.exists() {
            return Ok(self.blank.to_vec());
        }
        let bytes = backporch_files::read(&self.path, LARGEST)?;
        if bytes.len() != self.blank.len() {
            let message = format!("it has {} bytes, and not {}", bytes.len(), self.blank.len());
            let error = Error::new(message).within(self.path.display());
            return Err(error.with_hint("move it away, and a blank one will take its place"));
        }
        Ok(bytes)
    }

    fn write(&mut self) -> Result<()> {
        if self.unwritten.is_empty() {
            return Ok(());
        }
        let mut bytes = self.read()?;
        for (&offset, &byte) in &self.unwritten {
            bytes[offset] = byte;
        }
        backporch_files::make_folder_for(&self.path)?;
        backporch_files::write(&self.path, &bytes)?;
        self.unwritten.clear();
        Ok(())
    }
}

fn differences<'a>(old: &'a [u8], new: &'a [u8]) -> impl Iterator<Item = (usize, u8)> + 'a {
    let pairs = old.iter().zip(new).enumerate();
    pairs.filter_map(|(offset, (old, new))| (old != new).then_some((offset, *new)))
}

impl Keeper {
    /// For a machine at power-on, unless it has no such memory. Also gives the pokes that fill
    /// them. `medium` is part of the name of a memory that belongs to one program.
    pub fn start(
        folder: &Path,
        medium: &str,
        machine: &dyn Machine,
    ) -> Result<Option<(Self, Vec<Event>)>> {
        let (mut files, mut pokes) = (Vec::new(), Vec::new());
        for memory in machine.nvram() {
            let owner = if memory.is_shared { "" } else { medium };
            let name = format!("{owner}-{}.bin", memory.name);
            let kept = Kept {
                path: folder.join(name.trim_start_matches('-')),
                blank: memory.bytes,
                unwritten: BTreeMap::new(),
            };
            let poke = |(offset, byte)| Event::Poke(memory.block, offset as u32, byte);
            pokes.extend(differences(&kept.blank, &kept.read()?).map(poke));
            files.push(kept);
        }
        if files.is_empty() {
            return Ok(None);
        }
        let ((changes, inbox), (complain, errors)) = (channel::<Change>(), channel());
        let thread = std::thread::spawn(move || {
            for (memory, changes) in inbox {
                files[memory].unwritten.extend(changes);
                if let Err(error) = files[memory].write() {
                    let _ = complain.send(error);
                }
            }
            let written: Vec<_> = files.iter_mut().map(Kept::write).collect();
            written.into_iter().collect()
        });
        let keeper = Self {
            changes: Some(changes),
            errors,
            thread: Some(thread),
        };
        Ok(Some((keeper, pokes)))
    }

    /// Keeps what a run has changed.
    pub fn keep(&self, before: &[Nvram], after: &[Nvram]) {
        for (memory, (old, new)) in before.iter().zip(after).enumerate() {
            if let Some(sender) = &self.changes
                && !Arc::ptr_eq(&old.bytes, &new.bytes)
                && old.bytes != new.bytes
            {
                let _ = sender.send((memory, differences(&old.bytes, &new.bytes).collect()));
            }
        }
    }

    /// Why a write has failed, if one has since this was last asked.
    pub fn take_error(&self) -> Option<Error> {
        self.errors.try_iter().last()
    }

    /// Waits until everything is written.
    pub fn finish(&mut self) -> Result<()> {
        self.changes = None;
        let outcome = self.thread.take().and_then(|thread| thread.join().ok());
        outcome.unwrap_or(Ok(()))
    }
}

impl Drop for Keeper {
    fn drop(&mut self) {
        let _ = self.finish();
    }
}
