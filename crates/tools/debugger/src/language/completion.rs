//! Completing a line, from the tables of words.

use super::{arguments::split, words};
use crate::Session;
use crate::fault::Span;

/// The words that a line editor can complete.
#[derive(Clone, Default)]
pub struct Vocabulary {
    /// Each with its usage.
    commands: Vec<(&'static str, &'static str)>,
    separator: char,
    names: Vec<String>,
    /// As the host gives them.
    lists: Vec<(String, Vec<String>)>,
}

impl Session<'_> {
    /// What can be completed at the prompt just now.
    pub fn vocabulary(&self) -> Vocabulary {
        let (dialect, tree) = (self.state.speech.dialect, &self.state.target.tree);
        let found = words::all(Some(dialect)).chain(words::all(None));
        let found = found.chain(words::offered(tree)).chain(self.hosted());
        let commands = found.filter(|it| !it.word.is_lacking);
        let (symbols, functions) = (&self.state.symbols, self.state.functions.keys());
        let names = symbols.names(&self.state.target).chain(dialect.names());
        let controls = tree.controls().map(|it| it.name.clone()).collect();
        let mut lists = self.host.completions();
        lists.push(("CONTROL".into(), controls));
        Vocabulary {
            commands: commands.map(|it| (it.name, it.word.usage)).collect(),
            separator: dialect.separator(),
            names: names.map(String::from).chain(functions.cloned()).collect(),
            lists,
        }
    }
}

impl Vocabulary {
    /// Whether a word is a command's whole name.
    pub fn is_command(&self, word: &str) -> bool {
        self.commands
            .iter()
            .any(|it| it.0.eq_ignore_ascii_case(word))
    }

    fn command_names(&self) -> Vec<String> {
        self.commands.iter().map(|it| it.0.into()).collect()
    }

    /// Where the last word of a line starts, and what it may be. With no list, it is a file's name.
    pub fn complete(&self, line: &str) -> (usize, Option<Vec<String>>) {
        let command = Span::new(line).after(line.rfind([';', '{']).map_or(0, |place| place + 1));
        let command = command.after(command.text.len() - command.text.trim_start().len());
        let (start, all) = match command.split(' ') {
            None => (command.at, Some(self.command_names())),
            Some((name, rest)) => self.for_argument(line, name, rest),
        };
        let fitting = all.map(|mut all| {
            all.retain(|name| Span::new(name).strip(&line[start..]).is_some());
            all.sort();
            all.dedup();
            all
        });
        (start, fitting)
    }

    fn for_argument(
        &self,
        line: &str,
        name: Span<'_>,
        rest: Span<'_>,
    ) -> (usize, Option<Vec<String>>) {
        let command = self.commands.iter().find(|it| name.is(it.0));
        let usage = command.map_or("", |it| it.1);
        // A lone parameter takes spaces, as a file's name may have.
        let separator = match usage.contains(' ') {
            true => self.separator,
            false => ',',
        };
        let mut before = split(rest, |it| it == separator);
        let last = before.pop().unwrap_or(rest);
        before.retain(|it| !it.text.starts_with('-'));
        let parameters = usage.split([' ', ',']).filter(|it| !it.starts_with("[-"));
        let kind = parameters.take(before.len() + 1).last().unwrap_or_default();
        let kind = kind.trim_matches(['[', ']', '.']);
        let key = match before.last() {
            Some(argument) if kind == "VALUE" => argument.text,
            _ => kind,
        };
        let in_word = |it: char| it.is_alphanumeric() || "_.".contains(it);
        let word = line.trim_end_matches(in_word).len();
        let list = |key: &str| self.lists.iter().find(|it| it.0 == key);
        let own = list(&format!("{} {kind}", name.text.to_lowercase()));
        match (kind, own.or(list(key))) {
            (_, Some((_, list))) => (last.at, Some(list.clone())),
            ("FILE" | "FOLDER" | "DISK", _) => (last.at, None),
            ("COMMAND", _) => (word, Some(self.command_names())),
            _ if kind.contains('|') => (word, Some(kind.split('|').map(Into::into).collect())),
            _ => (word, Some(self.names.clone())),
        }
    }
}
