//! Writing a file so that it is never seen half written.

use crate::write_behind::WriteBehind;
use backporch_core::{Error, Result};
use std::fs::{self, File};
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::{Component, Path, PathBuf, Prefix};
use tempfile::NamedTempFile;

/// Writes a whole file, or leaves things as they were. An error names the file.
pub fn write(path: &Path, bytes: &[u8]) -> Result<()> {
    let mut file = Replacement::create(path)?;
    file.write_all(bytes)
        .map_err(|error| cannot_write(path, error))?;
    file.commit()
}

/// A file that is written beside its target, and takes the target's place only on `commit`.
/// Dropping it removes what was written.
pub struct Replacement {
    path: PathBuf,
    draft: NamedTempFile,
    destination: Destination,
    behind: WriteBehind,
}

enum Destination {
    /// A plain file, with any link to it followed.
    File(PathBuf),
    /// A pipe, a device or a file that was open already, which is fed and not replaced.
    Stream,
    /// Our own standard output, whatever it leads to. What else is printed there keeps its place.
    Output,
}

/// As many as Linux follows.
const MOST_LINKS: usize = 40;

impl Destination {
    /// Follows links, even to a file that is not there yet, but not through an open descriptor.
    fn of(path: &Path) -> io::Result<Self> {
        let descriptors = fs::canonicalize("/dev/fd").ok();
        let mut path = std::path::absolute(path)?;
        // Windows has turned `NUL` into `\\.\NUL`.
        if let Some(Component::Prefix(prefix)) = path.components().next()
            && matches!(prefix.kind(), Prefix::DeviceNS(_))
        {
            return Ok(Self::Stream);
        }
        for _ in 0..MOST_LINKS {
            let folder = fs::canonicalize(path.parent().ok_or(io::ErrorKind::IsADirectory)?)?;
            if Some(&folder) == descriptors.as_ref() {
                return Ok(if path.ends_with("1") {
                    Self::Output
                } else {
                    Self::Stream
                });
            }
            match (fs::read_link(&path), fs::metadata(&path)) {
                (_, Ok(kind)) if kind.is_dir() => return Err(io::ErrorKind::IsADirectory.into()),
                (Ok(target), _) => path = folder.join(target),
                (_, Ok(kind)) if !kind.is_file() => return Ok(Self::Stream),
                _ => return Ok(Self::File(path)),
            }
        }
        Err(io::Error::other("its links go round in a circle"))
    }
}

impl Replacement {
    /// Starts a file that is to be at `path`. An error names the file.
    pub fn create(path: &Path) -> Result<Self> {
        Self::start(path).map_err(|error| cannot_write(path, error))
    }

    fn start(path: &Path) -> io::Result<Self> {
        let destination = Destination::of(path)?;
        let draft = match &destination {
            Destination::File(target) => {
                let folder = target.parent().ok_or(io::ErrorKind::InvalidInput)?;
                let permissions = fs::metadata(target).ok().map(|it| it.permissions());
                // A rename would not mind, but this is how a user guards an original.
                if permissions.as_ref().is_some_and(fs::Permissions::readonly) {
                    return Err(io::Error::other("it is read-only"));
                }
                let draft = tempfile::Builder::new()
                    .prefix(".backporch-")
                    .suffix(".part")
                    .make_in(folder, |path| File::create_new(path))?;
                if let Some(permissions) = permissions {
                    // A card's FAT, or a share, may have no permissions to set.
                    let _ = draft.as_file().set_permissions(permissions);
                }
                draft
            }
            Destination::Stream | Destination::Output => NamedTempFile::new()?,
        };
        Ok(Self {
            path: path.into(),
            draft,
            destination,
            behind: WriteBehind::default(),
        })
    }

    /// Starts one that has what the file has now. Stretches of zeros are left as holes.
    pub fn copy_of(path: &Path) -> Result<Self> {
        let copy = || {
            let (mut copy, mut old) = (Self::start(path)?, File::open(path)?);
            let (mut buffer, zeros) = (vec![0; 1 << 16], vec![0; 1 << 16]);
            while let count @ 1.. = old.read(&mut buffer)? {
                match buffer[..count] == zeros[..count] {
                    true => copy.seek_relative(count as i64)?,
                    false => copy.write_all(&buffer[..count])?,
                }
            }
            copy.draft.as_file().set_len(old.stream_position()?)?;
            Ok(copy)
        };
        copy().map_err(|error| cannot_write(path, error))
    }

    /// Where it is until it is finished, for a writer that must open it for itself.
    pub fn draft(&self) -> &Path {
        self.draft.path()
    }

    fn sync(&mut self) -> io::Result<()> {
        self.behind.wait()?;
        self.draft.as_file().sync_all()
    }

    /// Puts several finished files in place, in order. None is touched until all are on the disk.
    pub fn commit_all(mut files: Vec<Self>) -> Result<()> {
        for file in &mut files {
            let synced = file.sync();
            synced.map_err(|error| cannot_write(&file.path, error))?;
        }
        files.into_iter().try_for_each(Self::commit)
    }

    /// Puts the finished file in place.
    pub fn commit(mut self) -> Result<()> {
        let done = match self.destination {
            Destination::File(target) => self.behind.wait().and_then(|()| {
                self.draft.as_file().sync_all()?;
                // Unlike `persist`, this can replace a file that is open on Windows too.
                fs::rename(self.draft.path(), target)?;
                self.draft.disable_cleanup(true);
                Ok(())
            }),
            Destination::Stream => self.draft.rewind().and_then(|()| {
                io::copy(
                    &mut self.draft,
                    &mut File::options().append(true).open(&self.path)?,
                )?;
                Ok(())
            }),
            Destination::Output => self.draft.rewind().and_then(|()| {
                let mut output = io::stdout().lock();
                io::copy(&mut self.draft, &mut output)?;
                output.flush()
            }),
        };
        done.map_err(|error| cannot_write(&self.path, error))
    }
}

impl Write for Replacement {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let count = self.draft.as_file_mut().write(bytes)?;
        self.behind.wrote(self.draft.as_file(), count)?;
        Ok(count)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.draft.as_file_mut().flush()
    }
}

impl Seek for Replacement {
    fn seek(&mut self, position: SeekFrom) -> io::Result<u64> {
        self.draft.as_file_mut().seek(position)
    }
}

/// The error for a write to `path` that failed.
pub fn cannot_write(path: &Path, error: io::Error) -> Error {
    Error::from(error).within(format!("cannot write {}", path.display()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_abandoned_replacement_leaves_the_old_file_and_nothing_else() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("state");
        write(&path, b"old").unwrap();
        let mut replacement = Replacement::create(&path).unwrap();
        replacement.write_all(b"new").unwrap();
        drop(replacement);
        assert_eq!(fs::read(&path).unwrap(), b"old");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    }

    #[test]
    fn a_read_only_file_is_not_replaced() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("original");
        write(&path, b"old").unwrap();
        let mut permissions = fs::metadata(&path).unwrap().permissions();
        permissions.set_readonly(true);
        fs::set_permissions(&path, permissions).unwrap();
        let error = write(&path, b"new").unwrap_err().to_string();
        assert!(error.ends_with("original: it is read-only"), "{error}");
        assert_eq!(fs::read(&path).unwrap(), b"old");
    }

    #[test]
    fn a_copy_has_the_zeros_at_both_ends_of_its_file() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("disk");
        let content = [vec![0; 200_000], vec![7], vec![0; 200_000]].concat();
        write(&path, &content).unwrap();
        Replacement::copy_of(&path).unwrap().commit().unwrap();
        assert!(fs::read(&path).unwrap() == content);
    }

    #[cfg(unix)]
    #[test]
    fn writing_through_a_link_keeps_the_link_even_if_it_leads_nowhere() {
        let folder = tempfile::tempdir().unwrap();
        let (file, link) = (folder.path().join("file"), folder.path().join("link"));
        std::os::unix::fs::symlink("file", &link).unwrap();
        for content in [b"old", b"new"] {
            write(&link, content).unwrap();
            assert!(link.is_symlink());
            assert_eq!(fs::read(&file).unwrap(), content);
        }
        fs::remove_file(&file).unwrap();
        std::os::unix::fs::symlink("link", &file).unwrap();
        assert!(write(&link, b"").is_err() && link.is_symlink());
    }
}
