//! A hard disk's file: a CHD, an HDF or a raw image. It is read a block at a time, as it is needed.
//!
//! A compressed CHD never changes. What is written to one is kept in a delta CHD beside it, which is
//! read on top of it from then on.

use crate::sha1;
use backporch_chd::hard_disk::Geometry;
use backporch_chd::{Chd, Disk, Recipe};
use backporch_core::text::hex;
use backporch_core::{Blocks, DiskBlock, Error, Medium, Overlay, Result, Setup, System};
use backporch_files::{Replacement, cannot_write, has_extension};
use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

const BLOCK: u64 = size_of::<DiskBlock>() as u64;

const CHD_SIGNATURE: &[u8] = b"MComprHD";
const HDF_SIGNATURE: &[u8] = b"RS-IDE\x1a";
/// Where an HDF has the drive's answer to IDENTIFY DEVICE.
const HDF_IDENTITY: usize = 0x16;

/// A state knows a disk that has no SHA-1 of its own by its size and by so much of its start.
const HASHED: u64 = 16 << 20;

/// A longer line of parents goes round in a circle.
const MOST_PARENTS: u32 = 16;

enum Content {
    Raw {
        file: Mutex<File>,
        start: u64,
    },
    /// With the parent of the file that takes writes, if that has one.
    Chd {
        disk: Disk,
        parent: Option<Arc<Chd>>,
    },
}

pub struct HardDisk {
    path: PathBuf,
    /// Where writes go, if that is not `path`.
    delta: Option<PathBuf>,
    content: Content,
    count: u64,
    geometry: Option<Geometry>,
    /// The first read that failed, until the user has been told.
    fault: OnceLock<Mutex<Option<Error>>>,
}

/// Whether a file's name says that it is a hard disk.
pub fn is_named_as_one(path: &Path) -> bool {
    has_extension(path, &["chd", "hdf", "hdd", "ide"])
}

/// Refuses a hard disk for which there is no place.
pub fn check_slot(system: Option<&System>, is_taken: bool) -> Result<()> {
    let fault = match system {
        None => "a hard disk does not say which system it is for".into(),
        Some(it) if !it.slots.contains(&Setup::HARD) => {
            format!("the {} takes no hard disk", it.title)
        }
        _ if is_taken => return Err(Error::misuse("there is already a hard disk")),
        _ => return Ok(()),
    };
    Err(Error::misuse(fault).with_hint("name a computer with --system"))
}

/// Opens a CHD, and finds its parent, if it has one, among the CHDs in its folder.
fn open_chd(path: &Path, depth: u32) -> Result<(Chd, Option<Arc<Chd>>)> {
    let chd = Chd::open(path)?;
    if !chd.header().has_parent {
        return Ok((chd, None));
    }
    let wanted = chd.header().parent_sha1.filter(|_| depth < MOST_PARENTS);
    let is_parent = |other: &PathBuf| {
        let is_chd = has_extension(other, &["chd"]);
        is_chd && wanted.is_some() && Chd::open(other).is_ok_and(|it| it.header().sha1 == wanted)
    };
    let folder = std::path::absolute(path)?.with_file_name("");
    let mut beside = folder.read_dir()?.flatten().map(|entry| entry.path());
    let parent = beside.find(is_parent).ok_or_else(|| {
        let digest = wanted.map_or("unknown".into(), |it| hex(&it));
        Error::new("it holds only its differences from a parent CHD")
            .within(path.display())
            .with_hint(format!(
                "put the parent, whose SHA-1 is {digest}, in the same folder"
            ))
    })?;
    let parent = Arc::new(open_chd(&parent, depth + 1)?.0);
    Ok((chd.with_parent(parent.clone())?, Some(parent)))
}

impl HardDisk {
    pub fn open(path: &Path, notices: &mut Vec<String>) -> Result<Self> {
        let start_of = || -> io::Result<_> {
            if !path.metadata()?.is_file() {
                return Err(io::Error::other("a hard disk's image must be a file"));
            }
            let (mut file, mut header) = (File::open(path)?, Vec::new());
            (&mut file).take(BLOCK).read_to_end(&mut header)?;
            Ok((file.seek(SeekFrom::End(0))?, file, header))
        };
        let refusal = |error: Error| error.within(path.display());
        let (length, file, header) = start_of().map_err(|error| refusal(error.into()))?;
        if header.starts_with(CHD_SIGNATURE) {
            return Self::of_chd(path, notices);
        }
        let (start, geometry) = match header.strip_prefix(HDF_SIGNATURE) {
            Some([_, flags, ..]) if flags & 1 != 0 => {
                let cause = "it has only half of each sector, as an 8-bit interface sees a disk";
                return Err(refusal(Error::new(cause)));
            }
            Some(&[_, _, low, high, ..]) => {
                let identity = header.get(HDF_IDENTITY..).unwrap_or_default();
                (
                    u16::from_le_bytes([low, high]).into(),
                    Geometry::identified(identity, 512),
                )
            }
            _ => (0, None),
        };
        let count = length.saturating_sub(start) / BLOCK;
        if count == 0 {
            return Err(refusal(Error::new("it is too short to hold a sector")));
        }
        Ok(Self {
            path: path.into(),
            delta: None,
            content: Content::Raw {
                file: file.into(),
                start,
            },
            count,
            geometry,
            fault: OnceLock::new(),
        })
    }

    fn of_chd(path: &Path, notices: &mut Vec<String>) -> Result<Self> {
        let (chd, mut parent) = open_chd(path, 0)?;
        let (geometry, count) = (
            Geometry::of(chd.metadata()),
            chd.header().logical_bytes / BLOCK,
        );
        let is_disk = matches!(
            chd.medium(),
            backporch_chd::Medium::HardDisk | backporch_chd::Medium::Raw
        );
        if !is_disk || count == 0 || geometry.is_some_and(|it| u64::from(it.sector_bytes) != BLOCK)
        {
            return Err(
                Error::new("it is not a hard disk with sectors of 512 bytes")
                    .within(path.display()),
            );
        }
        let is_fixed = chd.header().is_compressed() || chd.header().version < 5;
        let (mut chd, delta) = (
            Arc::new(chd),
            is_fixed.then(|| path.with_extension("delta.chd")),
        );
        if let Some(delta) = &delta {
            parent = Some(chd.clone());
            if delta.exists() {
                let child = Chd::open(delta)?.with_parent(chd);
                chd = Arc::new(child.map_err(|it| it.with_hint("move it away to start afresh"))?);
                notices.push(format!(
                    "the hard disk has the changes in {}",
                    delta.display()
                ));
            }
        }
        Ok(Self {
            path: path.into(),
            delta,
            content: Content::Chd {
                disk: Disk::new(chd)?,
                parent,
            },
            count,
            geometry,
            fault: OnceLock::new(),
        })
    }

    fn read_at(&self, offset: u64, buffer: &mut [u8]) -> Result<()> {
        match &self.content {
            Content::Chd { disk, .. } => disk.read_at(offset, buffer),
            Content::Raw { file, start } => {
                let mut file = file.lock().unwrap_or_else(PoisonError::into_inner);
                let read = file.seek(SeekFrom::Start(start + offset));
                let read = read.and_then(|_| file.read_exact(buffer));
                read.map_err(|error| Error::from(error).within(self.path.display()))
            }
        }
    }

    /// What stands for it in its slot, and by which states know it.
    pub fn medium(&self) -> Result<Medium> {
        let own = match &self.content {
            Content::Chd { disk, .. } => disk.chd().header().data_sha1,
            Content::Raw { .. } => None,
        };
        let digest = match own {
            Some(digest) => hex(&digest),
            None => {
                let mut start = vec![0; HASHED.min(self.count * BLOCK) as usize];
                self.read_at(0, &mut start)?;
                sha1(&start)
            }
        };
        Ok(Medium {
            name: self
                .path
                .file_name()
                .unwrap_or_default()
                .to_string_lossy()
                .into(),
            bytes: format!("{} {digest}", self.count).into_bytes().into(),
        })
    }

    /// Whether writes leave the file that the user named as it is.
    pub fn has_delta(&self) -> bool {
        self.delta.is_some()
    }

    /// Why a read has failed, once.
    pub fn take_fault(&self) -> Option<String> {
        let error = self.fault.get()?.lock().ok()?.take()?;
        Some(format!("the hard disk has a bad sector: {error}"))
    }

    pub fn check_writable(&self) -> Result<()> {
        let path = self.delta.as_ref().unwrap_or(&self.path);
        if path.exists() {
            let file = File::options().write(true).open(path);
            file.map_err(|error| cannot_write(path, error))?;
        }
        Replacement::create(path).map(drop)
    }

    /// Writes blocks to a copy of the file, which then takes its place.
    pub fn save(&self, writes: &Overlay) -> Result<()> {
        let path = self.delta.as_ref().unwrap_or(&self.path);
        if !path.exists() {
            self.start_delta(path)?;
        }
        let replacement = Replacement::copy_of(path)?;
        let written = self.write_blocks(replacement.draft(), writes);
        written.map_err(|error| error.within(format!("cannot write {}", path.display())))?;
        replacement.commit()
    }

    /// Writes a delta that has no changes yet.
    fn start_delta(&self, path: &Path) -> Result<()> {
        let (Content::Chd { disk, parent }, Some(_)) = (&self.content, &self.delta) else {
            return Err(cannot_write(path, io::ErrorKind::NotFound.into()));
        };
        let header = disk.chd().header();
        let recipe = Recipe {
            logical_bytes: header.logical_bytes,
            hunk_bytes: header.hunk_bytes,
            unit_bytes: header.unit_bytes,
            metadata: disk.chd().metadata().into(),
            parent: parent.clone(),
            ..Recipe::default()
        };
        backporch_chd::write_blank(path, &recipe).map(drop)
    }

    fn write_blocks(&self, path: &Path, writes: &Overlay) -> Result<()> {
        match &self.content {
            Content::Raw { start, .. } => {
                let mut file = File::options().write(true).open(path)?;
                for (number, block) in writes.iter() {
                    file.seek(SeekFrom::Start(start + number * BLOCK))?;
                    file.write_all(block)?;
                }
            }
            Content::Chd { parent, .. } => {
                let mut parent = parent.iter().cloned();
                let chd = parent.try_fold(Chd::open_writable(path)?, Chd::with_parent)?;
                let target = Disk::new(Arc::new(chd))?;
                for (number, block) in writes.iter() {
                    target.write_at(number * BLOCK, block)?;
                }
            }
        }
        Ok(())
    }
}

impl Blocks for HardDisk {
    fn count(&self) -> u64 {
        self.count
    }

    fn geometry(&self) -> Option<[u32; 3]> {
        self.geometry.map(|it| [it.cylinders, it.heads, it.sectors])
    }

    fn read(&self, number: u64) -> Option<DiskBlock> {
        let mut block = [0; 512];
        let read = self.read_at((number < self.count).then_some(number)? * BLOCK, &mut block);
        let failed = |error| drop(self.fault.set(Mutex::new(Some(error))));
        read.map_err(failed).ok().map(|()| block)
    }
}

impl std::fmt::Debug for HardDisk {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.path.fmt(formatter)
    }
}
