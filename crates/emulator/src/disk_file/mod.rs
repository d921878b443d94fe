//! A floppy disk's image on the host, for the `disk` command and the window's explorer.

mod map;

use backporch_core::{Error, Medium, Result};
use backporch_floppy::files::{Content, Stamp};
use std::collections::HashSet;
use std::path::{Path, PathBuf};

pub use backporch_floppy::files::{BLANKS, Blank, Entry, Files};
pub use backporch_floppy::sectors::Health;
pub use backporch_floppy::{Conversion, Format, Image};
pub use map::{MARKS, Map, Mark};

/// A flux image of many turns is this large.
const LARGEST_IMAGE: u64 = 256 << 20;

/// No file system here holds a larger file.
const LARGEST_FILE: u64 = 16 << 20;

/// An image, and where it came from.
#[derive(Clone)]
pub struct DiskFile {
    /// Its file.
    pub path: PathBuf,
    /// The disk.
    pub image: Image,
    is_in_archive: bool,
    /// It has no file, and its path is the name of a slot.
    is_in_drive: bool,
}

/// The first disk in an archive, or the one that is named.
fn member(archive: &Path, bytes: &[u8], wanted: &Path) -> Result<Option<Medium>> {
    let Some(format) = backporch_files::archive::Format::of(bytes) else {
        return Ok(None);
    };
    let (name, mut found) = (
        archive.file_name().unwrap_or_default().to_string_lossy(),
        None,
    );
    format.walk(&name, std::io::Cursor::new(bytes), &mut |mut member| {
        if Path::new(member.name).ends_with(wanted) {
            let bytes = member.read(LARGEST_IMAGE)?.into();
            let medium = Medium {
                name: member.name.into(),
                bytes,
            };
            found = Format::of(&medium.bytes, &medium.extension()).map(|_| medium);
        }
        Ok(match found {
            Some(_) => std::ops::ControlFlow::Break(()),
            None => std::ops::ControlFlow::Continue(()),
        })
    })?;
    found
        .ok_or_else(|| Error::new("the archive has no such disk"))
        .map(Some)
}

impl DiskFile {
    /// Reads an image, which may be in an archive.
    pub fn open(path: &Path) -> Result<Self> {
        let file = backporch_files::outer_file(path);
        let bytes = backporch_files::read(file, LARGEST_IMAGE)?;
        let read = || match member(file, &bytes, path.strip_prefix(file).unwrap_or(path))? {
            Some(medium) => Ok((Image::read(&medium.bytes, &medium.extension())?, true)),
            None if file != path => Err(Error::new("there is no such file")),
            None => Ok((
                Image::read(
                    &bytes,
                    &path.extension().unwrap_or_default().to_string_lossy(),
                )?,
                false,
            )),
        };
        let (image, is_in_archive) = read().map_err(|error: Error| error.within(path.display()))?;
        Ok(Self {
            path: path.into(),
            image,
            is_in_archive,
            is_in_drive: false,
        })
    }

    /// Reads what a drive holds. A change to it is written nowhere.
    pub fn in_drive(slot: &str, medium: Option<&Medium>) -> Result<Self> {
        let medium = medium.ok_or_else(|| Error::new(format!("{slot} is empty")))?;
        let image = Image::read(&medium.bytes, &medium.extension());
        Ok(Self {
            path: slot.into(),
            image: image.map_err(|error| error.within(slot))?,
            is_in_archive: false,
            is_in_drive: true,
        })
    }

    /// Refuses an output that is this very file.
    pub fn check_distinct(&self, output: &Path) -> Result<()> {
        match backporch_files::is_same(backporch_files::outer_file(&self.path), output) {
            true => {
                Err(Error::misuse("that is the disk which is being read").within(output.display()))
            }
            false => Ok(()),
        }
    }

    /// It in the format of an output's extension, which is not yet written.
    pub fn convert_for(&self, output: &Path) -> Result<Conversion> {
        let format = format_for(output)?;
        self.check_distinct(output)?;
        (self.image.convert(format)).map_err(|error| error.within(self.path.display()))
    }

    /// Has `copy` deal with what has some names and all that is inside it, or with everything. One
    /// bad file does not keep the others, so their errors are given together.
    pub fn for_each(
        &self,
        names: &[String],
        mut copy: impl FnMut(&Files, &Entry) -> Result<()>,
    ) -> Result<Vec<Error>> {
        let (files, named) = (self.files()?, |it: Error| it.within(self.path.display()));
        let wanted = names.iter().map(|name| files.find(name));
        let wanted: Vec<_> = wanted.collect::<Result<_>>().map_err(named)?;
        let mut entries = files.list().map_err(named)?;
        entries.retain(|entry| {
            names.is_empty() || wanted.iter().any(|it| entry.path.starts_with(&it.path))
        });
        let errors = entries.iter().filter_map(|it| copy(&files, it).err());
        Ok(errors.map(named).collect())
    }

    /// Copies those into a folder of the host's.
    pub fn get(&self, names: &[String], folder: &Path, replace: bool) -> Result<Vec<Error>> {
        let mut made = HashSet::new();
        self.for_each(names, |files, entry| {
            if !made.insert(host_path(entry)) {
                return Err(Error::new("another file has that name too").within(entry.name()));
            }
            self.check_distinct(&folder.join(host_path(entry)))?;
            extract(files, entry, folder, replace)
        })
    }

    /// Copies files or folders of the host's to it: into a folder if `name` ends in `/`, and else
    /// under that name.
    pub fn put(&mut self, sources: &[PathBuf], name: &str, address: Option<u16>) -> Result<()> {
        if sources.len() > 1 && !name.ends_with('/') {
            return Err(Error::misuse("several files cannot have one name")
                .with_hint("end it with `/` to make it a folder"));
        }
        self.change(|files| {
            sources.iter().try_for_each(|source| {
                let own = source.file_name().filter(|_| name.ends_with('/'));
                let path = format!("{name}{}", own.unwrap_or_default().to_string_lossy());
                insert(files, source, path.trim_start_matches('/'), address)
            })
        })
    }

    /// Deletes files, or folders that are empty by then.
    pub fn remove(&mut self, names: &[String]) -> Result<()> {
        self.change(|files| (names.iter()).try_for_each(|name| files.remove(&files.find(name)?)))
    }

    /// Its files.
    pub fn files(&self) -> Result<Files> {
        self.image
            .clone()
            .files()
            .map_err(|error| error.within(self.path.display()))
    }

    /// Changes its files, and replaces the image. After an error, nothing has changed.
    fn change(&mut self, change: impl FnOnce(&mut Files) -> Result<()>) -> Result<()> {
        let refusal = match self.image.format {
            _ if self.is_in_archive => Some("a file in an archive cannot be changed".into()),
            format if !format.is_written() => Some(format!(
                "{} files are only read; convert it to .hfe",
                format.title()
            )),
            _ => self
                .image
                .is_locked
                .then(|| "the disk is write-protected".into()),
        };
        let mut files = self.files()?;
        let changed = refusal
            .map_or(Ok(()), |it: String| Err(Error::new(it)))
            .and_then(|()| change(&mut files));
        let image = files.image();
        let bytes = changed
            .and_then(|()| image.file())
            .map_err(|error| error.within(self.path.display()))?;
        if !self.is_in_drive {
            backporch_files::write(&self.path, &bytes)?;
        }
        self.image = image;
        Ok(())
    }
}

/// Where an entry goes on the host. Whatever the disk calls it, that is inside a folder.
pub fn host_path(entry: &Entry) -> PathBuf {
    let names = entry.path.iter();
    names.map(|it| backporch_files::plain_name(it)).collect()
}

/// Copies a file or makes a folder, under its own path inside `folder`.
/// It follows no link that is already there, and replaces a file only if `replace` says so.
fn extract(files: &Files, entry: &Entry, folder: &Path, replace: bool) -> Result<()> {
    let (relative, bytes) = (
        host_path(entry),
        (!entry.is_folder).then(|| files.read(entry)).transpose()?,
    );
    let path = folder.join(&relative);
    let steps = relative.ancestors().filter(|it| !it.as_os_str().is_empty());
    if let Some(link) = steps.map(|it| folder.join(it)).find(|it| it.is_symlink()) {
        return Err(
            Error::new("it is a link, which may lead out of the folder").within(link.display())
        );
    }
    if bytes.is_some() && !replace {
        check_absent(&path)?;
    }
    let Some(bytes) = bytes else {
        return backporch_files::make_folder(&path);
    };
    backporch_files::make_folder_for(&path)?;
    backporch_files::write(&path, &bytes)
}

/// Refuses to replace a file.
pub fn check_absent(path: &Path) -> Result<()> {
    match path.exists() {
        true => Err(Error::new("it is already there")
            .within(path.display())
            .with_hint("--force replaces it")),
        false => Ok(()),
    }
}

/// Puts a host's file on a disk under a path, or all that is in a folder.
fn insert(files: &mut Files, source: &Path, path: &str, address: Option<u16>) -> Result<()> {
    let named = |error: std::io::Error| Error::from(error).within(source.display());
    let metadata = source.metadata().map_err(named)?;
    if metadata.is_dir() {
        let mut inside: Vec<_> = source
            .read_dir()
            .and_then(Iterator::collect)
            .map_err(named)?;
        inside.sort_by_key(std::fs::DirEntry::file_name);
        // A link to a folder may lead in a circle.
        inside.retain(|it| it.path().is_file() || it.file_type().is_ok_and(|it| it.is_dir()));
        let put = |it: &std::fs::DirEntry| {
            insert(
                files,
                &it.path(),
                &format!("{path}/{}", it.file_name().to_string_lossy()),
                address,
            )
        };
        return inside.iter().try_for_each(put);
    }
    let (bytes, stamp) = (
        backporch_files::read(source, LARGEST_FILE)?,
        metadata.modified().map(Stamp::from),
    );
    files.put(
        path,
        Content {
            bytes: Some(&bytes),
            stamp: stamp.unwrap_or_default(),
            address,
        },
    )
}

/// The format in which a file with a name is written.
pub fn format_for(path: &Path) -> Result<Format> {
    let format = Format::named(&path.extension().unwrap_or_default().to_string_lossy());
    format.filter(|it| it.is_written()).ok_or_else(|| {
        Error::misuse("its extension is not one that can be written")
            .within(path.display())
            .with_hint(format!("those are {}", Format::WRITTEN))
    })
}

/// Writes an empty disk, in the format of its extension: of a kind, or of the usual one for that.
pub fn create(path: &Path, kind: Option<&str>, label: &str, replace: bool) -> Result<()> {
    let format = format_for(path)?;
    let blank = kind.map_or_else(|| Blank::usual_for(format), Blank::named);
    let blank = blank.ok_or_else(|| {
        Error::misuse("that format is for many kinds of disk").with_hint("name one with --type")
    })?;
    if !replace {
        check_absent(path)?;
    }
    let unfit = |_| {
        Error::misuse(format!("a {} disk does not fit in that format", blank.name))
            .within(path.display())
    };
    backporch_files::write(path, &blank.image(format, label).file().map_err(unfit)?)
}
