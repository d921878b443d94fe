//! What a machine needs of Atari's DOS 2: a glance at a disk's directory, and a disk of a folder's files.
//! The file system itself is in [`crate::files`].

use super::{Disk, Geometry};
use crate::files::atari_dos::{self, DELETED, ENTRY};
use crate::sectors::Shape;
use backporch_core::Medium;

const MAP: u16 = 360;
const DIRECTORY: std::ops::RangeInclusive<u16> = 361..=368;

/// One sector that loads at `$0700`, and says that all went well: CLC, RTS.
const BOOT: [u8; 8] = [0, 1, 0x00, 0x07, 0x07, 0x07, 0x18, 0x60];

/// A file in the directory.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Entry {
    /// As `NAME.EXT`.
    pub name: String,
    /// Its length in sectors.
    pub sectors: u16,
    /// The first of them.
    pub first: u16,
}

/// The files on a disk. There are none if it has another file system.
pub fn list(disk: &Disk) -> Vec<Entry> {
    if !(2..=35).contains(&disk.sector(MAP)[0]) {
        return Vec::new();
    }
    let entries = DIRECTORY.flat_map(|sector| disk.sector(sector)[..128].as_chunks::<ENTRY>().0);
    let entry = |bytes: &[u8; ENTRY]| {
        let part = |bytes: &[u8]| String::from_utf8_lossy(bytes).trim_end().to_owned();
        let name = format!("{}.{}", part(&bytes[5..13]), part(&bytes[13..]));
        let is_file =
            bytes[0] & DELETED == 0 && bytes[5..].iter().all(|it| (0x20..0x7f).contains(it));
        is_file.then(|| Entry {
            name: name.trim_end_matches('.').into(),
            sectors: u16::from_le_bytes([bytes[1], bytes[2]]),
            first: u16::from_le_bytes([bytes[3], bytes[4]]),
        })
    };
    entries
        .take_while(|it| it[0] != 0)
        .filter_map(entry)
        .collect()
}

/// A disk of files with names of the form `NAME.EXT`, and the names of those that there was no room
/// for. It has single density if that will do.
pub fn pack(files: &[Medium]) -> (Disk, Vec<String>) {
    match pack_on(Geometry::SINGLE, files) {
        (disk, left) if left.is_empty() => (disk, left),
        _ => pack_on(Geometry::DOUBLE, files),
    }
}

fn pack_on(geometry: Geometry, files: &[Medium]) -> (Disk, Vec<String>) {
    let (data, left) = atari_dos::filled(Shape::atari(geometry), &BOOT, files);
    let blank = Disk::blank(geometry);
    (Disk { data, ..blank }, left)
}
