//! The debugger's commands for what lies beyond a machine: other programs, the settings, the library
//! and disks. The window's panes and menus act through them.

mod choosing;
mod disks;
mod library;
mod opening;

use crate::emulator::Preferences;
use crate::{Console, Emulator, Request, catalogue};
use backporch_core::Result;
use backporch_debugger::{Given, HostCommand};

/// What a command works on.
pub(crate) struct Desk<'a> {
    pub emulator: &'a mut Emulator,
    pub console: &'a mut dyn Console,
    pub preferences: &'a mut Preferences,
    /// What was opened, and what the command wants in its place.
    pub request: &'a Request,
    pub next: Option<Request>,
}

/// A command's answer.
type Lines = Result<Vec<String>>;

type Run = fn(&mut Desk<'_>, &Given) -> Lines;

type Entry = (HostCommand, Run);

const fn command(name: &'static str, usage: &'static str, help: &'static str, run: Run) -> Entry {
    (HostCommand { name, usage, help }, run)
}

fn entries() -> impl Iterator<Item = &'static Entry> {
    let tables = [
        opening::COMMANDS,
        library::COMMANDS,
        choosing::COMMANDS,
        disks::COMMANDS,
    ];
    tables.into_iter().flatten()
}

/// Every one, as help and completion know it.
pub fn all() -> Vec<HostCommand> {
    entries().map(|it| it.0).collect()
}

pub(crate) fn run(desk: &mut Desk<'_>, given: &Given) -> Lines {
    let entry = entries().find(|it| it.0.name == given.name);
    entry.expect("the debugger had its name from here").1(desk, given)
}

/// What can be completed for their parameters.
pub(crate) fn completions(
    emulator: &Emulator,
    preferences: &Preferences,
) -> Vec<(String, Vec<String>)> {
    let mut lists = choosing::completions(emulator, preferences);
    let systems = catalogue::SYSTEMS.iter().map(|it| it.name.into());
    lists.push(("SYSTEM".into(), systems.collect()));
    let kinds = crate::disk_file::BLANKS.iter().map(|it| it.name.into());
    lists.push(("KIND".into(), kinds.collect()));
    lists
}

/// Some lines, or else one that says that there are none.
fn or_else(lines: Vec<String>, none: &str) -> Lines {
    Ok(match lines.is_empty() {
        true => vec![none.into()],
        false => lines,
    })
}
