//! The commands that the host adds, for what the debugger knows nothing of: settings, the library,
//! disks and other programs.

use crate::Session;
use crate::fault::{Fault, Outcome, Span};
use crate::language::{Arguments, Word, split, typed_path, unescaped, word};
use std::path::PathBuf;

/// One of the host's commands, as help and completion know it.
#[derive(Clone, Copy)]
pub struct HostCommand {
    /// Its name, which no dialect may have.
    pub name: &'static str,
    /// Its parameters, with commas between. `[A]` may be left out, `A...` may be repeated, and
    /// `[-a]` is a switch.
    pub usage: &'static str,
    /// What it does. The first sentence is its summary.
    pub help: &'static str,
}

/// Such a command as it was given, with all that its usage requires.
pub struct Given {
    /// Its name, spelled as the host does.
    pub name: &'static str,
    /// Its arguments, without their quotes. One that was left out is empty.
    pub arguments: Vec<String>,
    switches: Vec<&'static str>,
}

impl Given {
    /// An argument, which is empty if it was left out.
    pub fn at(&self, place: usize) -> &str {
        self.arguments.get(place).map_or("", |it| it)
    }

    /// An argument, unless it was left out.
    pub fn get(&self, place: usize) -> Option<&str> {
        Some(self.at(place)).filter(|it| !it.is_empty())
    }

    /// An argument that names a file or a folder.
    pub fn path(&self, place: usize) -> PathBuf {
        typed_path(self.at(place))
    }

    /// Whether it has a switch, such as `-f`.
    pub fn has(&self, switch: &str) -> bool {
        self.switches.contains(&switch)
    }
}

pub fn words(commands: &[HostCommand]) -> Vec<Word> {
    let of = |it: &HostCommand| word(it.name, it.usage, it.help, carry_out);
    commands.iter().map(of).collect()
}

impl Session<'_> {
    /// Commas separate the arguments of a word that is no dialect's. One of the host's that has
    /// several takes spaces too, in a line that has no such comma.
    pub(crate) fn shared_separator(&self, name: &str, rest: Span<'_>) -> char {
        let has_several = |it: &HostCommand| it.name == name && it.usage.contains(',');
        let has_comma = split(rest, |it| it == ',').len() > 1;
        match !has_comma && self.host.commands().iter().any(has_several) {
            true => ' ',
            false => ',',
        }
    }
}

/// These reach beyond the machine, so only the user may give them.
fn carry_out(session: &mut Session<'_>, arguments: &Arguments<'_>) -> Outcome {
    let name = arguments.name;
    if session.state.course.acting {
        return Err(Fault::new(format!("an action or Lua cannot use `{name}`")));
    }
    if !session.manner.may_write {
        let fault = format!("a script that was found beside the program cannot use `{name}`");
        return Err(Fault::new(fault).hint("name it with --commands to trust it"));
    }
    let commands = session.host.commands();
    let usage = commands.iter().filter(|it| it.name == name);
    let parameters = usage.flat_map(|it| it.usage.split(','));
    let switches = parameters.map(|it| it.trim_matches(['[', ']']));
    let given = Given {
        name,
        arguments: Vec::from_iter(arguments.list.iter().map(|it| unescaped(*it, false))),
        switches: switches.filter(|it| arguments.has(it)).collect(),
    };
    let lines = session.host.carry_out(session.state, &given)?;
    session.print_all(lines);
    Ok(())
}
