//! New files in the data folder, for what has been written to media that are not written back.

use crate::folders;
use backporch_core::{Medium, Result};
use std::path::PathBuf;
use std::sync::Arc;

/// A tape or a disk that has been written to.
#[derive(Clone)]
pub struct Written {
    /// Where it is.
    pub slot: &'static str,
    /// A file that holds what was written.
    pub medium: Medium,
    /// What a copy is named after: the file that was put in, or else the system.
    pub(crate) title: String,
    /// If it is a disk: the bytes that were put in the drive, and the era of the timeline. Every
    /// reading of a file has an allocation of its own, so two disks of one name are told apart.
    pub(crate) disk: Option<(Arc<[u8]>, u64)>,
}

impl Written {
    /// Whether it takes the place of an earlier one. A tape only ever grows, so what is saved to it
    /// after going back in time does not.
    fn supersedes(&self, old: &Self) -> bool {
        let follows = match (&self.disk, &old.disk) {
            (Some(own), Some(other)) => Arc::ptr_eq(&own.0, &other.0) && own.1 == other.1,
            (None, None) => self.medium.bytes.starts_with(&old.medium.bytes),
            _ => false,
        };
        follows && (self.slot, &self.medium.name) == (old.slot, &old.medium.name)
    }
}

/// The files that one run has made, and what each has.
#[derive(Default)]
pub struct Copies(Vec<(PathBuf, Written)>);

impl Copies {
    /// Sees that some file has it. If that is a new one, gives a notice of where it is.
    pub fn keep(&mut self, written: Written) -> Result<Option<String>> {
        let medium = &written.medium;
        if (self.0.iter()).any(|it| it.1.medium.bytes.starts_with(&medium.bytes)) {
            return Ok(None);
        }
        if let Some((path, old)) = self.0.iter_mut().find(|it| written.supersedes(&it.1)) {
            backporch_files::write(path, &medium.bytes)?;
            *old = written;
            return Ok(None);
        }
        let path = folders::new_file("saved", &written.title, &medium.extension())?;
        backporch_files::write(&path, &medium.bytes)?;
        let notice = format!("what is saved goes to {}", path.display());
        self.0.push((path, written));
        Ok(Some(notice))
    }
}
