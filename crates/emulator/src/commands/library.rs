//! The library's folders, and the programs in them.

use super::{Desk, Entry, Lines, command, or_else};
use crate::Request;
use crate::library::{self, Library};
use backporch_core::{Error, Result};
use backporch_debugger::Given;
use std::path::PathBuf;
use std::sync::atomic::Ordering;
use std::time::Duration;

/// How often a scan is looked in on.
const GLANCE: Duration = Duration::from_millis(10);

pub const COMMANDS: &[Entry] = &[
    command(
        "library",
        "[TEXT]",
        "List the programs in the library's folders, or those that have every word of a text",
        |desk, given| {
            let found = search(desk, given.at(0))?.into_iter();
            let lines =
                found.map(|it| format!("{}  ({})  {}", it.title, it.facts(), it.path.display()));
            or_else(lines.collect(), "There are none")
        },
    ),
    command(
        "libraryopen",
        "TEXT",
        "Open the one that has that title, or the only one that has those words",
        open,
    ),
    command(
        "libraryfolders",
        "",
        "List the library's folders",
        |desk, _| {
            let folders = desk.preferences.settings().library.folders.iter();
            let lines = folders.map(|it| it.display().to_string());
            or_else(lines.collect(), "There are none")
        },
    ),
    command("libraryadd", "FOLDER", "Add a folder to the library", add),
    command(
        "libraryremove",
        "FOLDER",
        "Take a folder out of the library, and leave its files as they are",
        remove,
    ),
];

fn search(desk: &mut Desk<'_>, text: &str) -> Result<Vec<library::Entry>> {
    let shelves = desk.preferences.settings().library.clone();
    if shelves.folders.is_empty() {
        return Err(Error::new("the library has no folders").with_hint("`libraryadd` adds one"));
    }
    let mut library = Library::scan(shelves);
    while library.is_scanning() {
        if desk.console.interruption().load(Ordering::Relaxed) {
            return Err(Error::new("the search was stopped"));
        }
        std::thread::sleep(GLANCE);
        library.update();
    }
    library
        .troubles
        .iter()
        .for_each(|it| desk.console.notice(it));
    library.entries.retain(|it| it.matches(text));
    Ok(library.entries)
}

fn open(desk: &mut Desk<'_>, given: &Given) -> Lines {
    let text = given.at(0);
    let mut found = search(desk, text)?;
    let is_titled = |it: &library::Entry| it.title.to_lowercase() == text.to_lowercase();
    if found.iter().any(is_titled) {
        found.retain(is_titled);
    }
    match &found[..] {
        [] => Err(Error::new(format!("the library has no `{text}`"))),
        [only] => desk.open(Request {
            files: vec![only.path.clone()],
            ..Request::default()
        }),
        _ => Err(
            Error::new(format!("{} programs match", found.len())).with_hint(format!(
                "`library {text}` lists them, and `open` takes a path"
            )),
        ),
    }
}

/// The settings outlast the present folder.
fn whole(given: &Given) -> Result<PathBuf> {
    Ok(std::path::absolute(given.path(0))?.components().collect())
}

fn add(desk: &mut Desk<'_>, given: &Given) -> Lines {
    let folder = whole(given)?;
    let listed = std::fs::read_dir(&folder);
    listed.map_err(|error| Error::from(error).within(folder.display()))?;
    let said = format!("The library has {}", folder.display());
    desk.preferences.change(desk.console, move |settings| {
        let folders = &mut settings.library.folders;
        folders.extend((!folders.contains(&folder)).then(|| folder.clone()));
    })?;
    Ok(vec![said])
}

fn remove(desk: &mut Desk<'_>, given: &Given) -> Lines {
    let names = [given.path(0), whole(given)?];
    let folders = &desk.preferences.settings().library.folders;
    let folder = folders.iter().find(|it| names.contains(it)).cloned();
    let folder = folder.ok_or_else(|| {
        Error::new(format!("the library has no folder `{}`", given.at(0)))
            .with_hint("`libraryfolders` lists them")
    })?;
    let said = format!("The library no longer has {}", folder.display());
    desk.preferences.change(desk.console, move |settings| {
        settings.library.folders.retain(|it| *it != folder)
    })?;
    Ok(vec![said])
}
