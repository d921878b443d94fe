//! How each of a disk's sectors reads, and how that is shown.

use super::{DiskFile, Health};

/// For each track and each of its sides, the sectors' numbers and how they read.
pub type Map = Vec<[Vec<(u8, Health)>; 2]>;

/// How a map shows a kind of sector.
pub struct Mark {
    /// The kind.
    pub health: Health,
    /// What a report calls it.
    pub name: &'static str,
    /// In text.
    pub character: char,
    /// In a picture.
    pub colour: [u8; 3],
}

/// Every kind's, in the order of [`Health`].
#[rustfmt::skip]
pub const MARKS: [Mark; 7] = [
    Mark { health: Health::Good, name: "good", character: '.', colour: [0x2e, 0xa0, 0x43] },
    Mark { health: Health::Deleted, name: "deleted", character: 'd', colour: [0x38, 0x8b, 0xfd] },
    Mark { health: Health::Weak, name: "weak", character: 'W', colour: [0xe3, 0xb3, 0x41] },
    Mark { health: Health::Bad, name: "bad", character: 'X', colour: [0xf8, 0x51, 0x49] },
    Mark { health: Health::NoData, name: "no_data", character: 'N', colour: [0x48, 0x4f, 0x58] },
    Mark { health: Health::BadId, name: "bad_address", character: 'A', colour: [0xf8, 0x51, 0x49] },
    Mark { health: Health::Missing, name: "missing", character: '-', colour: [0x48, 0x4f, 0x58] },
];

impl Mark {
    /// A kind's.
    pub fn of(health: Health) -> &'static Self {
        &MARKS[health as usize]
    }

    /// How many such sectors a map has.
    pub fn count(&self, map: &Map) -> usize {
        let sectors = map.iter().flatten().flatten();
        sectors.filter(|it| it.1 == self.health).count()
    }
}

impl DiskFile {
    /// Its sectors, as far as the last track that has anything on it.
    pub fn map(&self) -> Map {
        let mut map = self.image.map();
        let is_used = |track: usize| {
            (0..2).any(|side| !map[track][side].is_empty() || self.is_foreign(track, side))
        };
        map.truncate((0..map.len()).rposition(is_used).map_or(0, |it| it + 1));
        map
    }

    /// Whether a track is in a format that is not known.
    pub fn is_foreign(&self, track: usize, side: usize) -> bool {
        self.image.survey()[track][side].is_foreign
    }
}
