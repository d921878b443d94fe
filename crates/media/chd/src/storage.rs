//! Files that are read from many threads, and files that are written whole.

use backporch_core::text::grouped;
use backporch_core::{Error, Result};
use backporch_files::{Replacement, cannot_write};
use std::fs::{self, File};
use std::io::{self, BufWriter, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

/// An open file whose errors name it.
pub struct Input {
    file: File,
    pub path: PathBuf,
    /// Its length when it was opened.
    pub length: u64,
}

impl Input {
    pub fn open(path: &Path) -> Result<Self> {
        Self::open_with(path, false)
    }

    pub fn open_with(path: &Path, writable: bool) -> Result<Self> {
        let open = || -> io::Result<Self> {
            let kind = fs::metadata(path)?.file_type();
            if kind.is_dir() {
                return Err(io::ErrorKind::IsADirectory.into());
            }
            // Opening a pipe would wait for a writer, only to find that it cannot seek.
            #[cfg(unix)]
            if std::os::unix::fs::FileTypeExt::is_fifo(&kind) {
                return Err(io::Error::other("it is a pipe, and a file is needed"));
            }
            let mut file = File::options().read(true).write(writable).open(path)?;
            // A whole drive has no length in its metadata.
            let length = file.seek(SeekFrom::End(0))?;
            let path = path.into();
            Ok(Self { file, path, length })
        };
        open().map_err(|error| Error::from(error).within(path.display()))
    }

    /// An error about this file.
    pub fn error(&self, message: impl std::fmt::Display) -> Error {
        Error::new(message).within(self.path.display())
    }

    pub fn read_at(&self, mut offset: u64, mut buffer: &mut [u8]) -> Result<()> {
        let end = offset.saturating_add(buffer.len() as u64);
        if i64::try_from(end).is_err() {
            return Err(self.cut_short(end));
        }
        while !buffer.is_empty() {
            #[cfg(unix)]
            let count = std::os::unix::fs::FileExt::read_at(&self.file, buffer, offset);
            #[cfg(windows)]
            let count = std::os::windows::fs::FileExt::seek_read(&self.file, buffer, offset);
            match count {
                Ok(0) => return Err(self.cut_short(end)),
                Ok(count) => (buffer, offset) = (&mut buffer[count..], offset + count as u64),
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => return Err(self.error(Error::from(error))),
            }
        }
        Ok(())
    }

    pub fn array<const N: usize>(&self, offset: u64) -> Result<[u8; N]> {
        let mut bytes = [0; N];
        self.read_at(offset, &mut bytes).map(|()| bytes)
    }

    /// A span whose length the file itself gave: no memory is taken unless the file is that long.
    pub fn bytes(&self, offset: u64, length: u64) -> Result<Vec<u8>> {
        self.require(offset, length)?;
        let mut bytes = vec![0; length as usize];
        self.read_at(offset, &mut bytes).map(|()| bytes)
    }

    /// Checks that a span is within the file.
    pub fn require(&self, offset: u64, length: u64) -> Result<()> {
        match offset.saturating_add(length) {
            end if end > self.length => Err(self.cut_short(end)),
            _ => Ok(()),
        }
    }

    fn cut_short(&self, needed: u64) -> Error {
        let (needed, length) = (grouped(needed), grouped(self.length));
        self.error(format!("it needs {needed} bytes, but ends after {length}"))
            .with_hint("the file is cut short or damaged; copy or download it again")
    }

    /// Changes the file in place. What was written before is on the disk before this is.
    pub fn commit_at(&self, offset: u64, bytes: &[u8]) -> Result<()> {
        self.sync()?;
        self.write_at(offset, bytes)?;
        self.sync()
    }

    pub fn write_at(&self, offset: u64, bytes: &[u8]) -> Result<()> {
        let mut file = &self.file;
        let written = file.seek(SeekFrom::Start(offset));
        self.explain(written.and_then(|_| file.write_all(bytes)))
    }

    /// Adds the bytes that `make` gives for the next multiple of `alignment` past the end, and
    /// returns that offset. If they do not fit on the disk, the file is as it was.
    pub fn append(&self, alignment: u64, make: impl FnOnce(u64) -> Vec<u8>) -> Result<u64> {
        let end = self.explain((&self.file).seek(SeekFrom::End(0)))?;
        let offset = end.next_multiple_of(alignment);
        if let Err(error) = self.write_at(offset, &make(offset)) {
            self.explain(self.file.set_len(end))?;
            return Err(error);
        }
        Ok(offset)
    }

    pub fn sync(&self) -> Result<()> {
        self.explain(self.file.sync_data())
    }

    fn explain<T>(&self, result: io::Result<T>) -> Result<T> {
        result.map_err(|error| cannot_write(&self.path, error))
    }
}

/// A buffered `Replacement` that knows its length, and whose errors name it.
pub struct Output {
    file: BufWriter<Replacement>,
    path: PathBuf,
    length: u64,
}

impl Output {
    pub fn create(path: &Path) -> Result<Self> {
        Ok(Self {
            file: BufWriter::with_capacity(1 << 16, Replacement::create(path)?),
            path: path.into(),
            length: 0,
        })
    }

    pub fn length(&self) -> u64 {
        self.length
    }

    pub fn write(&mut self, bytes: &[u8]) -> Result<()> {
        self.length += bytes.len() as u64;
        let written = self.file.write_all(bytes);
        written.map_err(|error| cannot_write(&self.path, error))
    }

    /// Adds zeros, which take no room where the file system has holes.
    pub fn write_zeros(&mut self, count: u64) -> Result<()> {
        if count > 0 {
            self.length += count - 1;
            self.seek(self.length)?;
            self.write(&[0])?;
        }
        Ok(())
    }

    /// Replaces bytes that were written earlier.
    pub fn patch(&mut self, offset: u64, bytes: &[u8]) -> Result<()> {
        let length = self.length;
        self.seek(offset)?;
        self.write(bytes)?;
        self.length = length;
        self.seek(length)
    }

    fn seek(&mut self, offset: u64) -> Result<()> {
        let moved = self.file.seek(SeekFrom::Start(offset)).map(drop);
        moved.map_err(|error| cannot_write(&self.path, error))
    }

    /// The whole file, ready to be put in place.
    pub fn finish(self) -> Result<Replacement> {
        let file = self.file.into_inner();
        file.map_err(|error| cannot_write(&self.path, error.into_error()))
    }
}
