//! Finding the program in a file, which may be an archive.

use crate::catalogue::SYSTEMS;
use backporch_core::text::hex;
use backporch_core::{Error, Fit, Medium, Result, System};
use backporch_files::archive::{Format, Member};
use sha1::Digest;
use std::io::{Cursor, ErrorKind};
use std::ops::ControlFlow;
use std::path::Path;

/// The largest file, and the largest member of an archive, that is read.
const LARGEST_FILE: u64 = 64 << 20;

/// A medium, and where it goes.
pub struct Found {
    /// The medium.
    pub medium: Medium,
    /// The system that it is most likely for.
    pub system: &'static System,
    /// That system's slot for it.
    pub slot: &'static str,
    /// Its path in the archive, if it came from one.
    pub member: Option<String>,
    fit: Fit,
}

/// The SHA-1 of some bytes, by which a medium is known.
pub fn sha1(bytes: &[u8]) -> String {
    hex(&sha1::Sha1::digest(bytes))
}

/// The media in a file, in order of path: itself, or the members of an archive that are most like
/// programs. `archive.zip/member` names one member. A `system` takes even what it does not know.
pub fn find_media(path: &Path, system: Option<&'static System>) -> Result<Vec<Found>> {
    let file = backporch_files::outer_file(path);
    let wanted = path.strip_prefix(file).ok().filter(|_| file != path);
    if file.is_dir() {
        return Err(Error::new("this is a folder")
            .within(file.display())
            .with_hint("name one of the files in it"));
    }
    let bytes = backporch_files::read(file, LARGEST_FILE)?;
    let name = file.file_name().unwrap_or_default().to_string_lossy();
    let found = match (Format::of(&bytes), wanted) {
        (Some(format), _) => search(format, &name, &bytes, wanted, system),
        (None, Some(_)) => Err(Error::new("this is not a folder or an archive")),
        (None, None) => identify(&name, bytes, system).map(|found| vec![found]),
    };
    found.map_err(|error| error.within(file.display()))
}

fn identify(name: &str, bytes: Vec<u8>, system: Option<&'static System>) -> Result<Found> {
    if bytes.is_empty() {
        return Err(Error::new("the file is empty")
            .with_hint("it may not have been copied or downloaded whole"));
    }
    if let Some(hint) = crate::stored::purpose(&bytes) {
        return Err(Error::new("this is not a program").with_hint(hint));
    }
    guess(name, bytes, system)
}

/// A medium with nothing on it, if `path` is an empty file or none yet, and its name says what it is.
pub(crate) fn blank(path: &Path, system: Option<&'static System>) -> Option<Found> {
    let is_blank = path.metadata().map_or_else(
        |error| error.kind() == ErrorKind::NotFound,
        |it| it.len() == 0,
    );
    guess(
        &path.file_name().filter(|_| is_blank)?.to_string_lossy(),
        Vec::new(),
        system,
    )
    .ok()
}

/// What stands for a folder, if a system's slot takes one.
pub(crate) fn folder(path: &Path, system: Option<&'static System>, slot: &str) -> Option<Found> {
    let systems = system.as_ref().map_or(SYSTEMS, std::slice::from_ref);
    systems.iter().find_map(|&system| {
        Some(Found {
            medium: Medium::folder(&path.file_name().unwrap_or_default().to_string_lossy()),
            system,
            slot: system.folder_slots.iter().find(|it| **it == slot)?,
            member: None,
            fit: Fit::ByName,
        })
    })
}

fn guess(name: &str, bytes: Vec<u8>, system: Option<&'static System>) -> Result<Found> {
    let medium = Medium {
        name: name.into(),
        bytes: bytes.into(),
    };
    let systems = system.as_ref().map_or(SYSTEMS, std::slice::from_ref);
    let guesses = systems
        .iter()
        .map(|&system| ((system.recognise)(&medium), system));
    // Of equals, `max_by_key` takes the last, and the catalogue's first is wanted.
    match guesses.rev().max_by_key(|((fit, _), _)| *fit) {
        Some(((fit, slot), guess)) if fit > Fit::No || system.is_some() => Ok(Found {
            medium,
            system: guess,
            slot,
            fit,
            member: None,
        }),
        _ => {
            let hint = match &*medium.extension() {
                "chd" => "`backporch chd info -i FILE` describes a CHD",
                "cue" | "gdi" | "toc" => "`backporch chd createcd -i FILE` converts a disc",
                _ => "`backporch systems` lists them, and `--system NAME` tries it on one anyway",
            };
            Err(
                Error::new("this is not a program for any system that Backporch knows")
                    .with_hint(hint),
            )
        }
    }
}

fn search(
    format: Format,
    name: &str,
    bytes: &[u8],
    wanted: Option<&Path>,
    system: Option<&'static System>,
) -> Result<Vec<Found>> {
    let (mut best, mut refusals) = (Vec::<Found>::new(), Vec::new());
    format.walk(name, Cursor::new(bytes), &mut |mut member: Member<'_>| {
        let short_name = member.name.rsplit('/').next().unwrap_or_default();
        if wanted.is_some_and(|wanted| {
            wanted != Path::new(member.name) && wanted != Path::new(short_name)
        }) {
            return Ok(ControlFlow::Continue(()));
        }
        let content = member.read(LARGEST_FILE);
        match content.and_then(|bytes| identify(short_name, bytes, system)) {
            Ok(found) if best.first().is_some_and(|best| best.fit > found.fit) => {}
            Ok(found) => {
                best.retain(|other| other.fit == found.fit);
                best.push(Found {
                    member: Some(member.name.into()),
                    ..found
                });
            }
            Err(error) => refusals.push(error.within(member.name)),
        }
        Ok(ControlFlow::Continue(()))
    })?;
    best.sort_by(|one, other| one.member.cmp(&other.member));
    // A whole path names one member, even if there are others of that name in folders.
    let is_named = |found: &Found| found.member.as_deref().map(Path::new) == wanted;
    if best.iter().any(is_named) {
        best.retain(is_named);
    }
    match (best.is_empty(), refusals.len(), wanted) {
        (false, ..) => Ok(best),
        (_, 0, Some(wanted)) => Err(Error::new(format!(
            "the archive has no `{}`",
            wanted.display()
        ))),
        (_, 0, None) => Err(Error::new("the archive is empty")),
        (_, 1, _) => Err(refusals.remove(0)),
        (_, count, _) => Err(Error::new(format!(
            "none of the {count} files in the archive is a program that Backporch can run"
        ))
        .with_hint(&refusals[0])),
    }
}
