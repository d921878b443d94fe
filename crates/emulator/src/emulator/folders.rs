//! Folders that are mounted: as a disk that follows them, or behind a computer's requests.
//!
//! Whatever comes from one is an event. They are looked at and changed only at the head of the
//! timeline, so going back or replaying does nothing to them.

use super::Emulator;
use crate::{Program, host_folder};
use backporch_core::text::printable;
use backporch_core::{Error, Event, FileAnswer, Medium, Moment, Result};
use backporch_timeline::Timeline;
use std::path::PathBuf;
use std::time::SystemTime;

/// A file's name, its size and when it was changed.
type Stamp = (String, u64, Option<SystemTime>);

/// Frames between looks at a folder that is a disk.
const INTERVAL: u64 = 20;

/// More than any disk holds, in one file and in number.
const LARGEST_FILE: u64 = 1 << 20;
const MOST_FILES: usize = 256;

pub struct Mounted {
    slot: String,
    path: PathBuf,
    /// Each file's name, size and time when its disk was last made, and the event that put that in.
    seen: Option<(Vec<Stamp>, Event)>,
}

impl Mounted {
    pub fn all(program: &Program) -> Vec<Self> {
        let mounted = |(slot, path): (&String, &PathBuf)| Self {
            slot: slot.clone(),
            path: path.clone(),
            seen: None,
        };
        program.folders.iter().map(mounted).collect()
    }
}

impl Emulator {
    /// Does what is due at the end of a frame.
    pub(super) fn serve_folders(&mut self) {
        let is_in_past = |timeline: &mut Timeline| {
            timeline.settle() != Moment::NEVER || timeline.head() > timeline.machine().now()
        };
        if self.folders.is_empty() || self.is_replaying() || is_in_past(&mut self.timeline) {
            return;
        }
        let Some(computer) = self.machine().computer() else {
            return;
        };
        if let Some(request) = computer.request() {
            let asked = self
                .folders
                .iter()
                .find(|it| computer.pack(&it.slot, &[]).is_none());
            let answer = asked.map_or(FileAnswer::NotFound, |it| {
                host_folder::answer(&it.path, request)
            });
            self.timeline.apply(Event::Answer(answer));
        }
        if self.machine().beam().frame.is_multiple_of(INTERVAL) {
            // A folder that has gone keeps its last disk.
            let _ = self.follow_folders();
        }
    }

    /// Puts a new disk in each drive whose folder has changed.
    pub(super) fn follow_folders(&mut self) -> Result<()> {
        for folder in &mut self.folders {
            let entries = host_folder::entries(&folder.path)
                .map_err(|error| Error::from(error).within(folder.path.display()))?;
            let files = || entries.iter().filter(|(_, it)| it.1.is_file());
            let marks: Vec<_> = files()
                .map(|(name, it)| (name.clone(), it.1.len(), it.1.modified().ok()))
                .collect();
            let Some(computer) = self
                .timeline
                .machine()
                .computer()
                .filter(|it| it.pack(&folder.slot, &[]).is_some())
            else {
                continue;
            };
            if folder.seen.as_ref().is_none_or(|seen| seen.0 != marks) {
                let (mut read, mut left) = (Vec::new(), Vec::new());
                for (name, (path, _)) in files() {
                    match (read.len() < MOST_FILES)
                        .then(|| backporch_files::read(path, LARGEST_FILE))
                    {
                        Some(Ok(bytes)) => read.push(Medium {
                            name: name.clone(),
                            bytes: bytes.into(),
                        }),
                        _ => left.push(name.clone()),
                    }
                }
                let Some((disk, crowded)) = computer.pack(&folder.slot, &read) else {
                    continue;
                };
                left.extend(crowded);
                if let Some(first) = left.first() {
                    let path = folder.path.to_string_lossy();
                    self.notices.push(format!(
                        "{}: {} of its files are not on the disk, {first} among them",
                        printable(&path),
                        left.len()
                    ));
                }
                folder.seen = Some((marks, Event::Insert(folder.slot.clone(), Some(disk))));
            }
            // Going back, or loading a state, may have left the drive with an older disk.
            let is_for_slot =
                |event: &&Event| matches!(event, Event::Insert(slot, _) if *slot == folder.slot);
            let last = self
                .timeline
                .past()
                .iter()
                .map(|it| &it.event)
                .rfind(is_for_slot);
            if let Some((_, event)) = folder.seen.as_ref().filter(|it| Some(&it.1) != last) {
                self.timeline.apply(event.clone());
            }
        }
        Ok(())
    }
}
