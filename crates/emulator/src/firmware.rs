//! Finding the ROMs that systems need. A ROM is known by its content, whatever its file is called
//! and whatever else that holds.

use crate::catalogue::SYSTEMS;
use crate::{folders, sha1};
use backporch_core::text::grouped;
use backporch_core::{Error, Firmware, Medium, Result, Standing, System};
use backporch_files::archive::Format;
use std::collections::HashSet;
use std::io::Cursor;
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};

/// The largest file, and the largest member of an archive, that is searched.
const LARGEST_FILE: u64 = 256 << 20;

/// How much is unpacked from one file.
const MOST_UNPACKED: u64 = 1 << 30;

/// How many archives may be inside each other, and how many folders.
const DEEPEST_ARCHIVE: u32 = 3;
const DEEPEST_FOLDER: u32 = 8;

/// Where MAME keeps a zip, a 7z or a folder for each system: under the user's home, and for everyone.
const MAME_FOLDERS: [&str; 4] = [
    ".mame/roms",
    "mame/roms",
    "/usr/share/games/mame/roms",
    "/usr/local/share/games/mame/roms",
];

/// What names the built-in version of a ROM, in place of a file.
const BUILT_IN: &str = "built-in";

/// A ROM that has been found.
pub struct Located {
    /// Which it is.
    pub firmware: &'static Firmware,
    /// Its content.
    pub bytes: Vec<u8>,
    /// The file that holds it, unless it is built in.
    pub path: Option<PathBuf>,
}

/// Every system's ROMs, each version once.
pub fn all() -> impl Iterator<Item = &'static Firmware> {
    let mut seen = HashSet::new();
    let all = SYSTEMS.iter().flat_map(|system| system.firmware);
    all.filter(move |it| it.standing != Standing::StandIn && seen.insert(it.sha1))
}

/// A system's ROMs, as far as they are built in, in `places`, or anywhere that they are usually kept.
pub fn locate(system: &'static System, places: &[PathBuf]) -> Vec<Located> {
    let built_in = |firmware: &'static Firmware| {
        Some(Located {
            firmware,
            bytes: firmware.built_in?.into(),
            path: None,
        })
    };
    let mut search = Search {
        wanted: system
            .firmware
            .iter()
            .filter(|it| it.built_in.is_none())
            .collect(),
        found: system.firmware.iter().filter_map(built_in).collect(),
    };
    let home = etcetera::home_dir().unwrap_or_default();
    let mame = MAME_FOLDERS.iter().flat_map(|folder| {
        ["zip", "7z", ""].map(|extension| {
            home.join(folder)
                .join(system.name)
                .with_extension(extension)
        })
    });
    let packaged = roles(system).flat_map(|it| it.folders).map(PathBuf::from);
    let usual = folders::data("firmware")
        .into_iter()
        .chain(packaged)
        .chain(mame);
    let mut seen = HashSet::new();
    for place in places
        .iter()
        .cloned()
        .chain(usual)
        .filter(|it| seen.insert(it.clone()))
    {
        // Most of these are not there.
        let _ = search.place(&place, DEEPEST_FOLDER);
    }
    search.found
}

/// The images for a [`Setup`](backporch_core::Setup). Each of `arguments` is a file or a folder to
/// look in, or `NAME=FILE` for another version of a ROM, which is taken on its size.
pub(crate) fn gather(
    system: &'static System,
    arguments: &[PathBuf],
    notices: &mut Vec<String>,
) -> Result<Vec<Medium>> {
    let (mut named, mut places) = (Vec::new(), Vec::new());
    for argument in arguments {
        let pair = argument.to_str().and_then(|text| text.split_once('='));
        match pair.filter(|_| !argument.exists()) {
            Some((name, path)) => named.push(other_version(system, name, Path::new(path))?),
            None => {
                let place = argument
                    .metadata()
                    .map_err(|error| Error::from(error).within(argument.display()))?;
                if let (true, [first, ..]) = (place.is_file(), system.firmware)
                    && search(argument)?.is_empty()
                {
                    let (path, name) = (argument.display(), first.name);
                    notices.push(format!(
                        "{path} holds no known ROM; to use it anyway, give --firmware {name}={path}"
                    ));
                }
                places.push(argument.clone());
            }
        }
    }
    let located = locate(system, &places);
    let mut images = Vec::new();
    for role in roles(system) {
        let given = named.iter().rfind(|it| it.firmware.name == role.name);
        let Some(found) = given.or_else(|| choose(system, role.name, &located, &places)) else {
            match role.standing {
                Standing::Optional => continue,
                _ => return Err(role.missing()),
            }
        };
        if found.firmware.standing == Standing::StandIn && given.is_none() {
            notices.push(format!(
                "no ROM for this machine is installed, so this is the {}; see `backporch firmware list`",
                found.firmware.title
            ));
        }
        images.push(Medium {
            name: role.name.into(),
            bytes: found.bytes[..].into(),
        });
    }
    Ok(images)
}

/// The first version of each of a system's ROMs.
pub fn roles(system: &'static System) -> impl Iterator<Item = &'static Firmware> {
    system
        .firmware
        .chunk_by(|one, other| one.name == other.name)
        .map(|versions| &versions[0])
}

/// The version of a ROM to use: the best of those in `places`, or else of all.
pub fn choose<'a>(
    system: &System,
    role: &str,
    located: &'a [Located],
    places: &[PathBuf],
) -> Option<&'a Located> {
    let rank = |found: &&Located| {
        let is_named =
            (found.path.as_ref()).is_some_and(|path| places.iter().any(|it| path.starts_with(it)));
        (
            !is_named,
            system.firmware.iter().position(|it| it == found.firmware),
        )
    };
    located
        .iter()
        .filter(|it| it.firmware.name == role)
        .min_by_key(rank)
}

fn other_version(system: &'static System, name: &str, path: &Path) -> Result<Located> {
    let Some(firmware) = system
        .firmware
        .iter()
        .find(|it| it.name.eq_ignore_ascii_case(name))
    else {
        return Err(
            Error::misuse(format!("the {} has no ROM called `{name}`", system.title))
                .with_hint("`backporch firmware list` gives the names"),
        );
    };
    let own = system
        .firmware
        .iter()
        .filter(|it| it.name == firmware.name)
        .find_map(|it| it.built_in);
    let bytes = match own.filter(|_| path == Path::new(BUILT_IN)) {
        Some(bytes) => bytes.into(),
        None => backporch_files::read(path, LARGEST_FILE)?,
    };
    if bytes.len() != firmware.size {
        let [size, needed] = [bytes.len(), firmware.size].map(|it| grouped(it as u64));
        let message = format!(
            "it has {size} bytes, but the {} has {needed}",
            firmware.title
        );
        return Err(Error::new(message).within(path.display()));
    }
    Ok(Located {
        firmware,
        bytes,
        path: Some(path.into()),
    })
}

/// Every known ROM in a file, a folder or an archive.
pub fn search(place: &Path) -> Result<Vec<Located>> {
    let mut search = Search {
        wanted: all().collect(),
        found: Vec::new(),
    };
    search.place(place, DEEPEST_FOLDER)?;
    Ok(search.found)
}

/// Copies a ROM to the user's data folder, and returns where.
pub fn keep(found: &Located) -> Result<PathBuf> {
    let Firmware { name, crc32, .. } = found.firmware;
    let file = match all().filter(|it| it.name == *name).count() {
        1 => format!("{name}.rom"),
        _ => format!("{name}-{crc32:08x}.rom"),
    };
    let path = folders::made("firmware")?.join(file);
    backporch_files::write(&path, &found.bytes)?;
    Ok(path)
}

struct Search {
    wanted: Vec<&'static Firmware>,
    found: Vec<Located>,
}

impl Search {
    /// Only what is named has to be readable. Whatever is inside it is passed over if it is not.
    fn place(&mut self, path: &Path, depth: u32) -> Result<()> {
        if self.wanted.is_empty() {
            return Ok(());
        }
        if !path.is_dir() {
            let mut budget = MOST_UNPACKED;
            let bytes = backporch_files::read(path, LARGEST_FILE)?;
            self.content(path, &bytes, DEEPEST_ARCHIVE, &mut budget);
            return Ok(());
        }
        let entries = path
            .read_dir()
            .map_err(|error| Error::from(error).within(path.display()))?;
        let mut entries: Vec<_> = entries.flatten().map(|entry| entry.path()).collect();
        entries.sort();
        for entry in entries {
            // A link to a folder may lead in a circle, and a pipe or a device may never end.
            if entry.is_file() || entry.is_dir() && !entry.is_symlink() && depth > 0 {
                let _ = self.place(&entry, depth.saturating_sub(1));
            }
        }
        Ok(())
    }

    fn content(&mut self, path: &Path, bytes: &[u8], depth: u32, budget: &mut u64) {
        if let Some(format) = Format::of(bytes).filter(|_| depth > 0) {
            let _ = format.walk("", Cursor::new(bytes), &mut |mut member| {
                let content = member.read(LARGEST_FILE);
                *budget = budget
                    .saturating_sub(content.as_ref().map_or(LARGEST_FILE, |it| it.len() as u64));
                self.content(path, &content.unwrap_or_default(), depth - 1, budget);
                Ok(match self.wanted.is_empty() || *budget == 0 {
                    true => ControlFlow::Break(()),
                    false => ControlFlow::Continue(()),
                })
            });
        }
        let mut sizes: Vec<_> = self.wanted.iter().map(|it| it.size).collect();
        sizes.sort_unstable();
        sizes.dedup();
        for size in sizes.into_iter().filter(|size| *size <= bytes.len()) {
            for (image, crc) in bytes.windows(size).zip(rolling_crcs(bytes, size)) {
                let is_it = |it: &&Firmware| it.crc32 == crc && it.sha1 == sha1(image);
                if let Some(index) = self.wanted.iter().position(is_it) {
                    self.found.push(Located {
                        firmware: self.wanted.remove(index),
                        bytes: image.into(),
                        path: Some(path.into()),
                    });
                }
            }
        }
    }
}

/// The CRC-32 of each `size` bytes in turn. A CRC is linear, so each follows from the last: one
/// byte's part is added, and that of the byte which has left is taken away.
fn rolling_crcs(bytes: &[u8], size: usize) -> impl Iterator<Item = u32> {
    let parts = |zeros: usize| {
        let mut message = vec![0; 1 + zeros];
        let empty = crc32fast::hash(&message);
        std::array::from_fn::<_, 256, _>(|byte| {
            message[0] = byte as u8;
            crc32fast::hash(&message) ^ empty
        })
    };
    let (entering, leaving, empty) = (parts(0), parts(size), crc32fast::hash(&vec![0; size]));
    let first = crc32fast::hash(&bytes[..size]);
    let later = bytes
        .iter()
        .zip(&bytes[size..])
        .scan(first ^ empty, move |crc, (&old, &new)| {
            *crc = entering[usize::from(*crc as u8 ^ new)] ^ *crc >> 8 ^ leaving[usize::from(old)];
            Some(*crc ^ empty)
        });
    std::iter::once(first).chain(later)
}
