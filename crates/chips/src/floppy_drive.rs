//! A floppy drive: a head on some cylinder, and a disk that goes round with the machine's time.
//!
//! Time is in nanoseconds since power-on. The disk never changes. The tracks that have been written
//! are kept apart, as part of the state.

use backporch_core::{Clock, Medium, Result, state};
use backporch_floppy::files::Blank;
use backporch_floppy::flux::{Coding, Reader, TURN_300, Track, Writer};
use backporch_floppy::{Format, Image};
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use std::collections::BTreeMap;
use std::sync::{Arc, OnceLock};

/// A millisecond.
pub const MILLISECOND: u64 = 1_000_000;

/// No time is later, so that adding to one is safe. It is over a century.
pub const LATEST: u64 = 1 << 62;

/// Where the head meets its stop.
const LAST_CYLINDER: u8 = 85;

/// How long the index hole takes to pass.
const INDEX_PULSE: u64 = 4 * MILLISECOND;

/// A machine's clock as a drive's time. `rate` is its clocks in a second.
pub fn time(clock: Clock, rate: u32) -> u64 {
    let (seconds, rest) = (clock.0 / u64::from(rate), clock.0 % u64::from(rate));
    let whole = seconds.saturating_mul(1000 * MILLISECOND).min(LATEST / 2);
    whole + rest * 1000 * MILLISECOND / u64::from(rate)
}

#[derive(Clone, Debug)]
struct Shared(Arc<Track>);

impl Serialize for Shared {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.0.serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Shared {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Track::deserialize(deserializer).map(|track| Self(track.into()))
    }
}

/// What changes in a drive.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Workings {
    cylinder: u8,
    /// By twice their cylinder, and their side.
    written: BTreeMap<u8, Shared>,
    /// The disk that it started with has been taken out, and this is in its place.
    is_changed: bool,
    inserted: Option<Medium>,
}

#[derive(Debug)]
struct Disk {
    name: Medium,
    image: Image,
}

/// One drive, which may be empty.
#[derive(Clone, Debug, Default)]
pub struct Drive {
    first: Option<Arc<Disk>>,
    disk: Option<Arc<Disk>>,
    workings: Workings,
    /// What `file` gives until the next change, since that is asked for often and is slow to make.
    file: Arc<OnceLock<Option<Medium>>>,
}

/// An empty file is a disk with no files, or for flux one that has not been formatted.
fn open(medium: &Medium) -> Result<Arc<Disk>> {
    let format = Format::named(&medium.extension()).filter(|_| medium.bytes.is_empty());
    let image = match format.map(|it| (it, Blank::usual_for(it))) {
        Some((format, Some(blank))) => blank.image(format, ""),
        Some((format, None)) => Image::of_sectors(format, Vec::new()),
        None => Image::read(&medium.bytes, &medium.extension())?,
    };
    Ok(Arc::new(Disk {
        name: medium.clone(),
        image,
    }))
}

impl Drive {
    /// A drive with a disk in it.
    pub fn with(medium: &Medium) -> Result<Self> {
        let disk = Some(open(medium)?);
        Ok(Self {
            first: disk.clone(),
            disk,
            ..Self::default()
        })
    }

    /// Changes the disk. What was written to the old one goes with it.
    pub fn insert(&mut self, medium: Option<&Medium>) -> Result<()> {
        (self.disk, self.file) = (medium.map(open).transpose()?, Arc::default());
        let (cylinder, inserted) = (self.workings.cylinder, medium.cloned());
        self.workings = Workings {
            cylinder,
            written: BTreeMap::new(),
            is_changed: true,
            inserted,
        };
        Ok(())
    }

    /// What has taken the place of the disk that it started with, if that has been changed.
    pub fn inserted(&self) -> Option<Option<&Medium>> {
        let workings = &self.workings;
        workings.is_changed.then_some(workings.inserted.as_ref())
    }

    /// What a state holds of it.
    pub fn workings(&self) -> &Workings {
        &self.workings
    }

    /// Carries on from a loaded state, unless that is damaged.
    pub fn resume(&mut self, workings: Workings) -> Result<()> {
        self.disk = match workings.is_changed {
            true => workings.inserted.as_ref().map(open).transpose()?,
            false => self.first.clone(),
        };
        let is_sound = workings
            .written
            .values()
            .all(|it| it.0.is_sound(self.turn() as u32));
        state::check(
            is_sound && workings.cylinder <= LAST_CYLINDER,
            "a disk's track",
        )?;
        (self.workings, self.file) = (workings, Arc::default());
        Ok(())
    }

    /// About how many bytes a clone does not share: its table, and the track that is written next.
    pub fn footprint(&self) -> usize {
        let written = &self.workings.written;
        written.len() * 32
            + written
                .values()
                .next()
                .map_or(0, |it| 4 * it.0.changes.len())
    }

    /// The disk as it was put in.
    pub fn image(&self) -> Option<&Image> {
        Some(&self.disk.as_ref()?.image)
    }

    /// The disk's file with what has been written, unless nothing has. Where its own format cannot
    /// hold that, it is an HFE file.
    pub fn file(&self) -> Option<Medium> {
        self.file.get_or_init(|| self.make_file()).clone()
    }

    fn make_file(&self) -> Option<Medium> {
        let Disk { name, image } = &**self
            .disk
            .as_ref()
            .filter(|_| !self.workings.written.is_empty())?;
        let mut image = image.clone();
        for (&number, track) in &self.workings.written {
            image.replace_track((number / 2).into(), (number % 2).into(), track.0.clone());
        }
        let (name, bytes) = match image.file() {
            Ok(bytes) => (name.name.clone(), bytes),
            Err(_) => (
                format!("{}.hfe", name.stem()),
                image.convert(Format::Hfe).ok()?.bytes,
            ),
        };
        Some(Medium {
            name,
            bytes: bytes.into(),
        })
    }

    /// The cylinder that the head is on.
    pub fn cylinder(&self) -> u8 {
        self.workings.cylinder
    }

    /// Moves the head by one, toward the hub or away from it.
    pub fn step(&mut self, inward: bool) {
        let cylinder = self
            .workings
            .cylinder
            .saturating_add_signed(if inward { 1 } else { -1 });
        self.workings.cylinder = cylinder.min(LAST_CYLINDER);
    }

    /// Whether it has a disk.
    pub fn is_loaded(&self) -> bool {
        self.disk.is_some()
    }

    /// Whether that has its notch covered.
    pub fn is_locked(&self) -> bool {
        self.image().is_some_and(|it| it.is_locked)
    }

    /// How long the disk takes to go round.
    pub fn turn(&self) -> u64 {
        self.image().map_or(TURN_300, |it| it.flux().turn).into()
    }

    /// Whether the index hole is passing.
    pub fn is_at_index(&self, now: u64) -> bool {
        self.is_loaded() && now % self.turn() < INDEX_PULSE
    }

    /// When the index hole will have come round so many times.
    pub fn index_after(&self, now: u64, count: u64) -> u64 {
        (now / self.turn() + count) * self.turn()
    }

    fn track(&self, side: bool) -> &Track {
        static EMPTY: Track = Track {
            changes: Vec::new(),
            weak: Vec::new(),
        };
        let cylinder = self.workings.cylinder;
        match (
            self.workings.written.get(&(2 * cylinder + u8::from(side))),
            self.image(),
        ) {
            (Some(written), _) => &written.0,
            (None, Some(image)) => image.flux().track(cylinder.into(), side.into()),
            (None, None) => &EMPTY,
        }
    }

    /// What passes a head from a time on.
    pub fn read(&self, side: bool, coding: Coding, from: u64) -> Reader<'_> {
        Reader::new(self.track(side), self.turn() as u32, coding, from)
    }

    /// Writes from a time on, unless the disk cannot be written.
    pub fn write(&mut self, side: bool, from: u64, written: &Writer) {
        if self.is_loaded() && !self.is_locked() {
            let mut track = self.track(side).clone();
            track.splice(self.turn() as u32, from, written);
            let number = 2 * self.workings.cylinder + u8::from(side);
            self.workings.written.insert(number, Shared(track.into()));
            self.file = Arc::default();
        }
    }
}

#[cfg(test)]
pub(crate) mod samples {
    use super::*;
    use backporch_floppy::sectors::{Shape, Survey};

    /// A drive whose disk has two tracks of nine sectors, each full of its number from 0.
    pub fn drive(change: impl FnOnce(&mut Survey)) -> Drive {
        let bytes: Vec<u8> = (0..18).flat_map(|number| [number; 512]).collect();
        let mut survey = Image::of_bytes(Format::Img, Shape::ibm(2, 1, 9), &bytes)
            .survey()
            .clone();
        change(&mut survey);
        let file = Image::of_sectors(Format::Dsk, survey)
            .convert(Format::ExtendedDsk)
            .unwrap();
        Drive::with(&Medium {
            name: "a.dsk".into(),
            bytes: file.bytes.into(),
        })
        .unwrap()
    }
}
