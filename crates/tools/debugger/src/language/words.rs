//! Commands are data. Help, completion, the checking of arguments and the reference page all come
//! from the same tables.

use super::Arguments;
use crate::fault::{Fault, Outcome, Span};
use crate::{Dialect, Session, dialects, hosted, offers};
use backporch_core::tree::Tree;

#[derive(Clone, Copy)]
pub struct Word {
    /// Its name, and then its other names and forms, with spaces between.
    pub names: &'static str,
    /// Its parameters. `[A]` may be left out, `A...` may be repeated, `[-a]` is a switch,
    /// `[-a=B]` is one with a value, and `L<N>` is a length.
    pub usage: &'static str,
    pub help: &'static str,
    pub run: fn(&mut Session<'_>, &Arguments<'_>) -> Outcome,
    /// It is known only so that it can be refused, and `help` says why.
    pub is_lacking: bool,
}

pub const fn word(
    names: &'static str,
    usage: &'static str,
    help: &'static str,
    run: fn(&mut Session<'_>, &Arguments<'_>) -> Outcome,
) -> Word {
    Word {
        names,
        usage,
        help,
        run,
        is_lacking: false,
    }
}

pub const fn lacking(names: &'static str, why: &'static str) -> Word {
    Word {
        is_lacking: true,
        ..word(names, "", why, |_, _| Ok(()))
    }
}

impl Word {
    pub fn names(&self) -> impl Iterator<Item = &'static str> + use<> {
        self.names.split(' ')
    }
}

#[derive(Clone, Copy)]
pub struct Found {
    pub word: Word,
    /// Which of its names was meant.
    pub name: &'static str,
    /// With none, it is the same in every dialect.
    pub owner: Option<Dialect>,
}

/// Every name in a dialect's tables, or in the shared ones.
pub fn all(owner: Option<Dialect>) -> impl Iterator<Item = Found> {
    let tables = owner.map_or(dialects::SHARED, Dialect::words);
    named(tables.iter().copied().flatten().copied(), owner)
}

/// Those of a machine's own commands. They are read as Altirra's are.
pub fn offered(tree: &Tree) -> impl Iterator<Item = Found> {
    named(offers::words(tree), Some(Dialect::Altirra))
}

fn named(words: impl Iterator<Item = Word>, owner: Option<Dialect>) -> impl Iterator<Item = Found> {
    words.flat_map(move |word| word.names().map(move |name| Found { word, name, owner }))
}

fn exact(owner: Option<Dialect>, name: &str) -> Option<Found> {
    all(owner).find(|found| found.name.eq_ignore_ascii_case(name))
}

impl Session<'_> {
    /// Those of the host's commands.
    pub(super) fn hosted(&self) -> impl Iterator<Item = Found> + use<> {
        named(hosted::words(&self.host.commands()).into_iter(), None)
    }

    /// The command that a name means, even one that is lacking.
    pub(super) fn find_word(&self, name: Span<'_>) -> Outcome<Found> {
        let (dialect, tree) = (self.manner.dialect, &self.state.target.tree);
        let own = offered(tree).find(|found| name.is(found.name));
        let exact = |owner, name| own.filter(|it| it.owner == owner).or(exact(owner, name));
        let found = exact(Some(dialect), name.text).or_else(|| exact(None, name.text));
        if let Some(found) = found.or_else(|| self.hosted().find(|it| name.is(it.name))) {
            return Ok(found);
        }
        let starts = |found: &Found| Span::new(found.name).strip(name.text).is_some();
        let mut longer: Vec<Found> = all(Some(dialect)).filter(starts).collect();
        if let Some(found) = dialect.abbreviated(name.text, &longer) {
            return Ok(found);
        }
        let others = Dialect::ALL.map(|other| exact(Some(other), name.text));
        let others: Vec<Found> = others.into_iter().flatten().collect();
        let owners: Vec<_> = others.iter().filter_map(|it| it.owner).collect();
        longer.dedup_by_key(|found| found.word.names);
        match (&others[..], &owners[..]) {
            ([only], _) if self.manner.file.is_none() => Ok(*only),
            (_, [first, ..]) => {
                let owners: Vec<_> = owners.iter().map(|it| it.title()).collect();
                Err(name
                    .fault(format!(
                        "`{}` is a command of {}, and not of {}",
                        name.text,
                        owners.join(" and "),
                        dialect.title()
                    ))
                    .hint(format!("start the line with `{first}:`, or see `help`")))
            }
            _ if longer.len() > 1 && dialect != Dialect::Altirra => {
                let names: Vec<_> = longer.iter().map(|found| found.name).collect();
                Err(name
                    .fault(format!("`{}` is the start of several commands", name.text))
                    .hint(format!("they are {}", names.join(", "))))
            }
            _ => {
                let names = all(Some(dialect)).chain(all(None)).chain(offered(tree));
                let names = names.chain(self.hosted()).map(|found| found.name);
                let fault = name.fault(format!("there is no command `{}`", name.text));
                Err(fault.hint("`help` lists them").suggest(name.text, names))
            }
        }
    }

    pub(super) fn look_up(&self, name: Span<'_>) -> Outcome<Found> {
        let found = self.find_word(name)?;
        match found.word.is_lacking {
            true => Err(name.blame(
                Fault::new(format!("Backporch lacks `{}`", found.name)).hint(found.word.help),
            )),
            false => Ok(found),
        }
    }
}
