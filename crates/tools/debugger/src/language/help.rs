//! Help, and the reference page.

use super::words::Word;
use crate::fault::{Outcome, Span};
use crate::{Dialect, HostCommand, Session, Tone, dialects, hosted, offers};
use backporch_core::tree::Tree;
use std::fmt::Write;

const HOSTED: &str = "Programs, settings and disks";

fn table(owner: Option<Dialect>) -> Vec<Word> {
    let tables = owner.map_or(dialects::SHARED, Dialect::words);
    tables.concat()
}

impl Word {
    fn synopsis(&self) -> String {
        let synopsis = format!("{} {}", self.names.replace(' ', "|"), self.usage);
        synopsis.replace('=', " ").trim_end().into()
    }

    fn summary(&self) -> &'static str {
        self.help.split(". ").next().unwrap_or(self.help)
    }
}

impl Session<'_> {
    pub(crate) fn help(&mut self, topic: Option<Span<'_>>) -> Outcome {
        let dialect = self.manner.dialect;
        let Some(topic) = topic else {
            let own = offers::words(&self.state.target.tree).collect();
            let sections = [
                (dialect.title(), table(Some(dialect))),
                ("This machine", own),
                ("Every dialect", table(None)),
                (HOSTED, hosted::words(&self.host.commands())),
            ];
            for (title, words) in sections.iter().filter(|it| !it.1.is_empty()) {
                self.say(Tone::Marked, format!("{title}:"));
                for word in words.iter().filter(|word| !word.is_lacking) {
                    let name = word.names().next().unwrap_or_default();
                    self.print(format!("  {name:17} {}", word.summary()));
                }
            }
            self.print(
                "`help COMMAND` says more, and `help expressions` has the operators and names.",
            );
            return Ok(());
        };
        if topic.is("expressions") {
            self.print(dialect.expressions().trim_end());
            return Ok(());
        }
        let found = self.find_word(topic)?;
        if found.word.is_lacking {
            self.print(format!(
                "Backporch lacks `{}`: {}",
                found.name, found.word.help
            ));
        } else {
            self.say(Tone::Marked, found.word.synopsis());
            self.print(format!("  {}.", found.word.help));
        }
        Ok(())
    }
}

/// The manual's page of every command, in Markdown, with a host's and those of some machines.
pub fn reference(commands: &[HostCommand], machines: &[(&str, Tree)]) -> String {
    let mut page = String::from(
        "# Debugger commands\n\n\
         This page is made from the debugger's own tables, as `help` is. [The debugger](debugger.md) \
         explains how\nto use them. `[A]` may be left out, `A...` may be repeated, and `L<N>` is a \
         length such as `L100`.\n",
    );
    for owner in [None].into_iter().chain(Dialect::ALL.map(Some)) {
        let title = owner.map_or("Every dialect", Dialect::title);
        let _ = write!(page, "\n## {title}\n\n");
        if let Some(dialect) = owner {
            let _ = write!(page, "```\n{}```\n\n", dialect.expressions());
        }
        page += &markdown(table(owner));
        if owner.is_none() {
            let _ = write!(
                page,
                "\n## {HOSTED}\n\nThese are in every dialect too, and [the window](window.md#commands) \
                 acts through them. Their numbers are\ndecimal. An argument with a comma or a semicolon \
                 goes in quotes.\n\n{}",
                markdown(hosted::words(commands))
            );
        }
    }
    for (title, tree) in machines {
        let _ = write!(page, "\n## {title}\n\n{}", markdown(offers::words(tree)));
        page += "\n| Channel or check | What it reports |\n|---|---|\n";
        for channel in tree.channels() {
            let command = if channel.is_check { ".verifier" } else { "lfe" };
            let _ = writeln!(page, "| `{command} {}` | {} |", channel.name, channel.help);
        }
    }
    page
}

fn markdown(words: impl IntoIterator<Item = Word>) -> String {
    let mut text = String::from("| Command | Meaning |\n|---|---|\n");
    for word in words {
        let (command, prefix) = match word.is_lacking {
            true => (format!("`{}`", word.names.replace(' ', "` `")), "Lacking: "),
            false => (format!("`{}`", word.synopsis().replace('|', "\\|")), ""),
        };
        let help = word.help.replace('|', "\\|");
        let _ = writeln!(text, "| {command} | {prefix}{help} |");
    }
    text
}
