//! The files on a disk, in any of five file systems and any kind of image.
//!
//! Nothing on a disk is trusted: a chain that loops or leaves the disk is an error, and so is a
//! sector that cannot be read. A change is made in memory, whole or not at all.

pub(crate) mod atari_dos;
mod cpm;
mod fat;
mod names;
mod sparta;
pub(crate) mod tr_dos;
mod volume;

pub use names::Stamp;

use crate::atari::Geometry;
use crate::sectors::Shape;
use crate::{Format, Image};
use backporch_core::{Error, Result};
use volume::Volume;

/// More folders in each other, or more entries in all, than a sound disk has.
const DEEPEST: usize = 32;
const MOST_ENTRIES: usize = 1 << 16;

/// A file or a folder.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Entry {
    /// Its folders' names, and then its own.
    pub path: Vec<String>,
    /// Its bytes.
    pub size: usize,
    /// Whether it is a folder.
    pub is_folder: bool,
    /// Whatever else its file system says of it.
    pub note: String,
    /// Where the directory has it, as offsets in the volume.
    places: Vec<usize>,
    /// Where its content starts, as its file system counts.
    start: usize,
}

impl Entry {
    /// Its path as it is shown and asked for.
    pub fn name(&self) -> String {
        self.path.join("/")
    }
}

/// What is to be put on a disk.
#[derive(Clone, Copy, Default)]
pub struct Content<'a> {
    /// A file's bytes, or nothing for a folder.
    pub bytes: Option<&'a [u8]>,
    /// When it was last changed.
    pub stamp: Stamp,
    /// On a Spectrum's disk: where code loads, or the line at which a program starts.
    pub address: Option<u16>,
}

trait System: Sync {
    fn title(&self) -> &'static str;

    fn recognises(&self, volume: &Volume) -> bool;

    fn has_folders(&self) -> bool {
        false
    }

    /// The disk's name, and the bytes that are free.
    fn summary(&self, volume: &Volume) -> Result<(String, usize)>;

    /// What is in a folder, or at the top. Each path is only a name.
    fn list(&self, volume: &Volume, folder: Option<&Entry>) -> Result<Vec<Entry>>;

    fn read(&self, volume: &Volume, entry: &Entry) -> Result<Vec<u8>>;

    fn remove(&self, volume: &mut Volume, folder: Option<&Entry>, entry: &Entry) -> Result<()>;

    fn create(
        &self,
        volume: &mut Volume,
        folder: Option<&Entry>,
        name: &str,
        content: Content<'_>,
    ) -> Result<()>;
}

/// Those with the surest signs come first.
static SYSTEMS: [&dyn System; 5] = [
    &tr_dos::TrDos,
    &sparta::Sparta,
    &atari_dos::AtariDos,
    &fat::Fat,
    &cpm::Cpm,
];

/// A kind of empty disk.
pub struct Blank {
    /// What it is asked for by.
    pub name: &'static str,
    shape: fn() -> Shape,
    make: fn(Shape, &str) -> Vec<u8>,
}

const fn blank(
    name: &'static str,
    shape: fn() -> Shape,
    make: fn(Shape, &str) -> Vec<u8>,
) -> Blank {
    Blank { name, shape, make }
}

/// Every kind.
#[rustfmt::skip]
pub static BLANKS: [Blank; 15] = [
    blank("fat-360", || Shape::ibm(40, 2, 9), fat::blank),
    blank("fat-720", || Shape::ibm(80, 2, 9), fat::blank),
    blank("fat-1200", || Shape::ibm(80, 2, 15), fat::blank),
    blank("fat-1440", || Shape::ibm(80, 2, 18), fat::blank),
    blank("trdos", || Shape::tr_dos(80, 2), tr_dos::blank),
    blank("trdos-160", || Shape::tr_dos(40, 1), tr_dos::blank),
    blank("plus3", || Shape::ibm(40, 1, 9), cpm::blank),
    blank("plus3-720", || Shape::ibm(80, 2, 9), cpm::blank),
    blank("dos2", || Shape::atari(Geometry::SINGLE), atari_dos::blank),
    blank("dos2-130", || Shape::atari(Geometry::ENHANCED), atari_dos::blank),
    blank("dos2-180", || Shape::atari(Geometry::DOUBLE), atari_dos::blank),
    blank("sparta-90", || Shape::atari(Geometry::SINGLE), sparta::blank),
    blank("sparta-130", || Shape::atari(Geometry::ENHANCED), sparta::blank),
    blank("sparta", || Shape::atari(Geometry::DOUBLE), sparta::blank),
    blank("sparta-360", || Shape::atari(Geometry::TWO_SIDES), sparta::blank),
];

impl Blank {
    /// The kind with a name.
    pub fn named(name: &str) -> Option<&'static Self> {
        BLANKS.iter().find(|it| it.name.eq_ignore_ascii_case(name))
    }

    /// The kind that a format is usually for, if there is one.
    pub fn usual_for(format: Format) -> Option<&'static Self> {
        Self::named(match format {
            Format::Img => "fat-720",
            Format::Trd | Format::Scl => "trdos",
            Format::Dsk | Format::ExtendedDsk => "plus3",
            Format::Atr | Format::Xfd => "dos2",
            _ => return None,
        })
    }

    /// Such a disk, with a name if its file system has names for disks.
    pub fn image(&self, format: Format, label: &str) -> Image {
        let shape = (self.shape)();
        Image::of_bytes(format, shape, &(self.make)(shape, label))
    }
}

/// A disk whose file system is known.
#[derive(Clone)]
pub struct Files {
    image: Image,
    volume: Volume,
    system: &'static dyn System,
}

impl Files {
    pub(crate) fn open(image: Image) -> Result<Self> {
        // A game's disk may have the usual format only on the tracks that hold its directory.
        for shape in [image.shape(), image.first_shape()].into_iter().flatten() {
            let volume = Volume::new(shape, image.survey());
            if let Some(&system) = SYSTEMS.iter().find(|it| it.recognises(&volume)) {
                return Ok(Self {
                    image,
                    volume,
                    system,
                });
            }
        }
        Err(Error::new(
            "it has no FAT, TR-DOS, +3DOS, Atari DOS 2 or SpartaDOS file system that can be read",
        )
        .with_hint("`backporch disk info` shows its sectors"))
    }

    /// The file system's name.
    pub fn title(&self) -> &'static str {
        self.system.title()
    }

    /// The disk's name, and the bytes that are free.
    pub fn summary(&self) -> Result<(String, usize)> {
        self.system.summary(&self.volume)
    }

    /// Everything on it, with each folder before what it holds.
    pub fn list(&self) -> Result<Vec<Entry>> {
        let (mut entries, mut waiting) =
            (Vec::<Entry>::new(), self.system.list(&self.volume, None)?);
        waiting.reverse();
        while let Some(entry) = waiting.pop() {
            if entry.is_folder {
                if entry.path.len() > DEEPEST || entries.len() + waiting.len() > MOST_ENTRIES {
                    return Err(Error::new("its folders go round in a circle"));
                }
                let inside = self
                    .system
                    .list(&self.volume, Some(&entry))
                    .map_err(|it| it.within(entry.name()))?;
                let placed = |it: Entry| Entry {
                    path: [&entry.path[..], &it.path].concat(),
                    ..it
                };
                waiting.extend(inside.into_iter().rev().map(placed));
            }
            entries.push(entry);
        }
        Ok(entries)
    }

    /// What has a path: exactly, or else in any case.
    pub fn find(&self, path: &str) -> Result<Entry> {
        let (entries, path) = (self.list()?, path.trim_matches('/'));
        let exact = entries.iter().find(|it| it.name() == path);
        let found = exact.or_else(|| {
            entries
                .iter()
                .find(|it| it.name().eq_ignore_ascii_case(path))
        });
        found.cloned().ok_or_else(|| {
            Error::new(format!("there is no `{path}` on the disk"))
                .with_hint("`backporch disk ls` lists its files")
        })
    }

    /// A file's bytes.
    pub fn read(&self, entry: &Entry) -> Result<Vec<u8>> {
        self.system
            .read(&self.volume, entry)
            .map_err(|it| it.within(entry.name()))
    }

    /// Deletes a file, or a folder that is empty.
    pub fn remove(&mut self, entry: &Entry) -> Result<()> {
        if entry.is_folder && !self.system.list(&self.volume, Some(entry))?.is_empty() {
            return Err(Error::new("the folder is not empty").within(entry.name()));
        }
        let above = &entry.path[..entry.path.len() - 1];
        let folder = (!above.is_empty())
            .then(|| self.find(&above.join("/")))
            .transpose()?;
        let mut volume = self.volume.clone();
        self.system
            .remove(&mut volume, folder.as_ref(), entry)
            .map_err(|it| it.within(entry.name()))?;
        self.volume = volume;
        Ok(())
    }

    /// Adds a file in place of any with its path, and the folders that it is in.
    pub fn put(&mut self, path: &str, content: Content<'_>) -> Result<()> {
        let (system, mut volume, mut folder) = (self.system, self.volume.clone(), None);
        let mut names: Vec<_> = path.split('/').filter(|it| !it.is_empty()).collect();
        let refusal = |cause: String| Error::new(cause).within(path);
        let name = names
            .pop()
            .ok_or_else(|| refusal("a file needs a name".into()))?;
        if !names.is_empty() && !system.has_folders() {
            return Err(refusal(format!("{} has no folders", system.title())));
        }
        let look = |volume: &Volume, folder: Option<&Entry>, name: &str| -> Result<Option<Entry>> {
            Ok(system
                .list(volume, folder)?
                .into_iter()
                .find(|it| it.path[0].eq_ignore_ascii_case(name)))
        };
        for name in names {
            if look(&volume, folder.as_ref(), name)?.is_none() {
                system
                    .create(
                        &mut volume,
                        folder.as_ref(),
                        name,
                        Content {
                            bytes: None,
                            ..content
                        },
                    )
                    .map_err(|it| it.within(path))?;
            }
            let found = look(&volume, folder.as_ref(), name)?.filter(|it| it.is_folder);
            folder = Some(found.ok_or_else(|| refusal(format!("`{name}` is not a folder")))?);
        }
        match look(&volume, folder.as_ref(), name)? {
            Some(old) if old.is_folder => return Err(refusal("a folder has that name".into())),
            Some(old) => system.remove(&mut volume, folder.as_ref(), &old)?,
            None => {}
        }
        system
            .create(&mut volume, folder.as_ref(), name, content)
            .map_err(|it| it.within(path))?;
        self.volume = volume;
        Ok(())
    }

    /// The disk with the changes. Only sectors that have been written are touched.
    pub fn image(&self) -> Image {
        let mut image = self.image.clone();
        for (index, bytes) in self.volume.written() {
            image.write_sector(&self.volume.shape, index, bytes);
        }
        image
    }
}

fn no_room(needed: usize, free: usize) -> Error {
    let [needed, free] = [needed, free].map(|it| backporch_core::text::grouped(it as u64));
    Error::new(format!(
        "it needs {needed} bytes, but the disk has {free} free"
    ))
}

fn full_directory() -> Error {
    Error::new("the directory is full")
}

fn broken_chain() -> Error {
    Error::new("its chain of sectors is damaged")
}
