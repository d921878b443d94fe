//! Atari's DOS 2.0 and 2.5.
//!
//! Sector 360 has a bit for each free sector, and the next eight hold 64 entries. Each of a file's
//! sectors ends with the file's number, the next sector, and how many of its bytes are used. On a disk
//! of enhanced density, sector 1024 has a second map, which overlaps the first and goes on to 1023.

use super::volume::{Volume, number, word};
use super::{Content, Entry, System, broken_chain, full_directory, names, no_room};
use crate::sectors::{Family, Shape};
use backporch_core::{Error, Medium, Result};

const MAP: usize = 360;
const HIGH_MAP: usize = 1024;
/// The first sector in the second map, and the first that is not in the other.
const OVERLAP: usize = 48;
const HIGH: usize = 720;
pub const ENTRY: usize = 16;
const FILES: usize = 64;

/// An entry's flags. DOS 2.5 hides a file with high sectors from DOS 2.0 by calling it open.
const OPEN: u8 = 0x01;
const MADE_BY_DOS_2: u8 = 0x02;
const WIDE_LINKS: u8 = 0x04;
const LOCKED: u8 = 0x20;
const IN_USE: u8 = 0x40;
pub const DELETED: u8 = 0x80;

/// One sector that loads at `$0700`, and says that it cannot boot: SEC, RTS.
const BOOT: [u8; 8] = [0, 1, 0x00, 0x07, 0x07, 0x07, 0x38, 0x60];

pub struct AtariDos;

fn usable(shape: &Shape) -> impl Iterator<Item = usize> + use<> {
    let end = if shape.total == 1040 { HIGH_MAP } else { HIGH };
    (4..end).filter(|it| !matches!(*it, MAP..=368 | HIGH))
}

pub fn blank(shape: Shape, _: &str) -> Vec<u8> {
    filled(shape, &BOOT, &[]).0
}

/// A new disk's sectors, and the names of the files that it could not take.
pub fn filled(shape: Shape, boot: &[u8], files: &[Medium]) -> (Vec<u8>, Vec<String>) {
    let mut volume = Volume::new(shape, &shape.fill(boot));
    let count = word(usable(&shape).count());
    let made = volume.write((MAP - 1) * shape.size, &[2, count[0], count[1]]);
    let made = made.and_then(|()| mark(&mut volume, &Vec::from_iter(usable(&shape)), true));
    let mut left = Vec::new();
    for file in files {
        let content = Content {
            bytes: Some(&file.bytes),
            ..Content::default()
        };
        let created = AtariDos.create(&mut volume, None, &file.name, content);
        left.extend(created.err().map(|_| file.name.clone()));
    }
    let bytes = made.and_then(|()| volume.read(0, shape.total * shape.size));
    (bytes.expect("a new disk has every sector").into(), left)
}

fn free(volume: &Volume) -> Result<Vec<usize>> {
    let mut free = Vec::new();
    for sector in usable(&volume.shape) {
        let is_free = match sector {
            ..HIGH => volume.bit(volume.atari_sector(MAP)? + 10, sector)?,
            _ => volume.bit(volume.atari_sector(HIGH_MAP)?, sector - OVERLAP)?,
        };
        free.extend(is_free.then_some(sector));
    }
    Ok(free)
}

fn mark(volume: &mut Volume, sectors: &[usize], is_free: bool) -> Result<()> {
    let map = volume.atari_sector(MAP)?;
    if volume.number(map, 1)? != 2 || volume.shape.sides > 1 {
        return Err(Error::new(
            "this is MyDOS's kind of disk, which is only read",
        ));
    }
    let high_map = (volume.shape.total == 1040).then_some((HIGH_MAP - 1) * 128);
    for &sector in sectors {
        if sector < HIGH {
            volume.set_bit(map + 10, sector, is_free)?;
        }
        if let Some(high_map) = high_map.filter(|_| (OVERLAP..HIGH_MAP).contains(&sector)) {
            volume.set_bit(high_map, sector - OVERLAP, is_free)?;
        }
    }
    let free = free(volume)?;
    let low = free.partition_point(|it| *it < HIGH);
    volume.write(map + 3, &word(low))?;
    high_map.map_or(Ok(()), |it| volume.write(it + 122, &word(free.len() - low)))
}

fn slot(volume: &Volume, file: usize) -> usize {
    (MAP + file / 8) * volume.shape.size + file % 8 * ENTRY
}

/// Each of a file's sectors, and the bytes that it uses.
fn chain<'a>(volume: &'a Volume, entry: &Entry) -> Result<Vec<(usize, &'a [u8])>> {
    let is_wide = volume.read(entry.places[0], 1)?[0] & WIDE_LINKS != 0;
    let (mut chain, mut sector) = (Vec::new(), entry.start);
    while sector != 0 {
        let bytes = volume.read(volume.atari_sector(sector)?, volume.shape.size)?;
        let (data, &[high, low, used]) = bytes.split_last_chunk().ok_or_else(broken_chain)?;
        let is_own = is_wide || slot(volume, usize::from(high >> 2)) == entry.places[0];
        let used = usize::from(used) % volume.shape.size;
        chain.push((
            sector,
            data.get(..used)
                .filter(|_| is_own && chain.len() < volume.shape.total)
                .ok_or_else(broken_chain)?,
        ));
        sector = number(&[low, if is_wide { high } else { high & 3 }]);
    }
    Ok(chain)
}

impl System for AtariDos {
    fn title(&self) -> &'static str {
        "Atari DOS 2"
    }

    fn recognises(&self, volume: &Volume) -> bool {
        let map = volume.read((MAP - 1) * volume.shape.size, 3);
        volume.shape.family == Family::Atari
            && map.is_ok_and(|it| {
                (1..=35).contains(&it[0]) && (300..=volume.shape.total).contains(&number(&it[1..]))
            })
    }

    fn summary(&self, volume: &Volume) -> Result<(String, usize)> {
        Ok((String::new(), free(volume)?.len() * (volume.shape.size - 3)))
    }

    fn list(&self, volume: &Volume, _: Option<&Entry>) -> Result<Vec<Entry>> {
        let mut entries = Vec::new();
        for place in (0..FILES).map(|file| slot(volume, file)) {
            let bytes = volume.read(place, ENTRY)?;
            if bytes[0] == 0 {
                break;
            } else if bytes[0] & DELETED == 0 && bytes[0] & (IN_USE | OPEN) != 0 {
                let note = if bytes[0] & LOCKED == 0 { "" } else { "locked" };
                let mut entry = Entry {
                    path: vec![names::dotted(&bytes[5..])],
                    note: note.into(),
                    places: vec![place],
                    start: number(&bytes[3..5]),
                    ..Entry::default()
                };
                let stated = number(&bytes[1..3]) * (volume.shape.size - 3);
                entry.size = chain(volume, &entry)
                    .map_or(stated, |all| all.iter().map(|it| it.1.len()).sum());
                entries.push(entry);
            }
        }
        Ok(entries)
    }

    fn read(&self, volume: &Volume, entry: &Entry) -> Result<Vec<u8>> {
        Ok(chain(volume, entry)?
            .into_iter()
            .flat_map(|it| it.1)
            .copied()
            .collect())
    }

    fn remove(&self, volume: &mut Volume, _: Option<&Entry>, entry: &Entry) -> Result<()> {
        let sectors: Vec<_> = chain(volume, entry)?.iter().map(|it| it.0).collect();
        mark(volume, &sectors, true)?;
        volume.write(entry.places[0], &[DELETED])
    }

    fn create(
        &self,
        volume: &mut Volume,
        _: Option<&Entry>,
        name: &str,
        content: Content<'_>,
    ) -> Result<()> {
        let (name, bytes, size) = (
            names::eight_and_three(name, "_@")?,
            content.bytes.unwrap_or_default(),
            volume.shape.size,
        );
        let is_vacant = |file: &usize| {
            matches!(
                volume.read(slot(volume, *file), 1),
                Ok([0 | DELETED..=0xff])
            )
        };
        let (file, mut free) = (
            (0..FILES).find(is_vacant).ok_or_else(full_directory)?,
            free(volume)?,
        );
        free.retain(|sector| volume.is_readable((sector - 1) * size, size));
        let sectors = free.get(..bytes.len().div_ceil(size - 3).max(1));
        let (sectors, mut pieces) = (
            sectors.ok_or_else(|| no_room(bytes.len(), free.len() * (size - 3)))?,
            bytes.chunks(size - 3),
        );
        for (index, &sector) in sectors.iter().enumerate() {
            let ([low, high], piece) = (
                word(*sectors.get(index + 1).unwrap_or(&0)),
                pieces.next().unwrap_or_default(),
            );
            volume.write_padded((sector - 1) * size, piece, size - 3)?;
            volume.write(
                sector * size - 3,
                &[(file as u8) << 2 | high, low, piece.len() as u8],
            )?;
        }
        mark(volume, sectors, false)?;
        let flags = MADE_BY_DOS_2
            | if sectors.iter().any(|it| *it > HIGH) {
                OPEN
            } else {
                IN_USE
            };
        volume.write(
            slot(volume, file),
            &[&[flags][..], &word(sectors.len()), &word(sectors[0]), &name].concat(),
        )
    }
}
