//! Saying how each test went, and leaving what is needed to look into a failure.

use super::Case;
use crate::results;
use backporch_core::Result;
use backporch_core::text::printable;
use backporch_emulator::testing::{Failure, Load};
use std::collections::HashSet;
use std::fmt::Write;
use std::io::{IsTerminal, stdout};
use std::path::{Path, PathBuf};

const LARGEST_SOURCE: u64 = 64 << 20;
const LONGEST_NAME: usize = 80;
const MOST_PLACES: usize = 6;

pub struct Report<'a> {
    folder: &'a Path,
    has_colours: bool,
    /// The names that failures' files have been given.
    stems: HashSet<String>,
}

/// A word as the host's shell needs it.
fn quoted(word: &str) -> String {
    let is_plain = |it: char| it.is_alphanumeric() || "/._-=,+:".contains(it);
    match word.chars().all(is_plain) {
        true => word.into(),
        false if cfg!(windows) => format!("\"{word}\""),
        false => format!("'{}'", word.replace('\'', r"'\''")),
    }
}

/// The command that opens a recording of a program.
fn debug_command(load: &Load, recording: &Path) -> String {
    let shown = |path: &PathBuf| path.display().to_string();
    let mut words: Vec<String> = load.file.iter().map(shown).collect();
    words.extend(load.demo.then(|| "--demo".into()));
    let mut add = |option: &str, values: Vec<String>| {
        words.extend(values.into_iter().flat_map(|value| [option.into(), value]));
    };
    add("--system", load.system.iter().cloned().collect());
    add(
        "--mount",
        load.mount
            .iter()
            .map(|(slot, path)| format!("{slot}={}", shown(path)))
            .collect(),
    );
    for (option, paths) in [
        ("--patch", &load.patch),
        ("--firmware", &load.firmware),
        ("--symbols", &load.symbols),
    ] {
        add(option, paths.iter().map(shown).collect());
    }
    add(
        "--set",
        load.set
            .iter()
            .map(|(key, value)| format!("{key}={value}"))
            .collect(),
    );
    add("--replay", vec![recording.display().to_string()]);
    let words: Vec<_> = words.iter().map(|word| quoted(word)).collect();
    format!("backporch debug {}", words.join(" "))
}

/// The message, and the text of each line that led to it.
fn explanation(failure: &Failure) -> String {
    let place = |(file, line): &(PathBuf, u32)| format!("{}:{line}", file.display());
    let first = failure.places.first().map(|it| place(it) + ": ");
    let mut text = format!("{}{}\n", first.unwrap_or_default(), failure.message);
    for (depth, it) in failure.places.iter().take(MOST_PLACES).enumerate() {
        if depth > 0 {
            let _ = writeln!(text, "called from {}", place(it));
        }
        let source = backporch_files::text::read(&it.0, LARGEST_SOURCE).unwrap_or_default();
        if let Some(line) =
            backporch_files::text::lines(&source).nth((it.1 as usize).wrapping_sub(1))
        {
            let _ = writeln!(text, "{:5} | {}", it.1, line.trim().replace('\t', " "));
        }
    }
    text
}

impl<'a> Report<'a> {
    pub fn new(folder: &'a Path) -> Self {
        let is_wanted = std::env::var_os("NO_COLOR").is_none_or(|it| it.is_empty());
        Self {
            folder,
            has_colours: is_wanted && stdout().is_terminal(),
            stems: HashSet::new(),
        }
    }

    /// A name of harmless characters, which no other failure of this run has.
    fn stem(&mut self, case: &Case<'_>) -> String {
        let file = case.file.file_stem().unwrap_or_default().to_string_lossy();
        let whole = if file == case.name {
            file.into()
        } else {
            format!("{file} {}", case.name)
        };
        let words = whole.split(|it: char| !it.is_alphanumeric() && it != '_');
        let words: Vec<_> = words.filter(|word| !word.is_empty()).collect();
        let plain = words.join("-").to_lowercase();
        let plain = &plain[..plain.floor_char_boundary(LONGEST_NAME)];
        let mut stems = (1..).map(|number| match number {
            1 if !plain.is_empty() => plain.into(),
            _ => format!("{plain}_{number}"),
        });
        stems
            .find(|it| self.stems.insert(it.clone()))
            .unwrap_or_default()
    }

    /// Writes a failure's files, and says where they are. One that cannot be written is only mentioned.
    fn leave_files(&mut self, case: &mut Case<'_>) {
        let (stem, outcome) = (self.stem(case), &mut case.outcome);
        let mut leave = |ending: &str, bytes: &[u8], say: &dyn Fn(&Path) -> String| {
            let path = self.folder.join(format!("{stem}.{ending}"));
            let made = backporch_files::make_folder(self.folder);
            let written = made.and_then(|()| backporch_files::write(&path, bytes));
            let line = written.map(|()| say(&path));
            let _ = writeln!(
                case.details,
                "{}",
                line.unwrap_or_else(|error| error.to_string())
            );
        };
        if let Some(image) = &outcome.difference {
            let say = |path: &Path| format!("expected, actual and difference: {}", path.display());
            leave("diff.png", &image.to_png(), &say);
        }
        if let Some((bytes, extension)) = outcome.actual.take() {
            leave(extension, &bytes, &|path| {
                format!("as it is now: {}", path.display())
            });
        }
        if let Some((load, bytes)) = outcome.recording.take() {
            leave("replay", &bytes, &|path| {
                format!("to look: {}", debug_command(&load, path))
            });
        }
    }

    pub fn add(&mut self, case: &mut Case<'_>) -> Result<()> {
        let (verdict, colour) = match &case.outcome.failure {
            None => ("ok   ", 32),
            Some(failure) if failure.is_error => ("ERROR", 31),
            Some(_) => ("FAIL ", 31),
        };
        let verdict = if self.has_colours {
            format!("\x1b[{colour}m{verdict}\x1b[0m")
        } else {
            verdict.into()
        };
        let title = format!("{}: {}", case.file.display(), case.name);
        let mut text = format!("{verdict} {}\n", printable(&title));
        if let Some(failure) = &case.outcome.failure {
            case.details = explanation(failure);
            self.leave_files(case);
        }
        let updated = case
            .outcome
            .updated
            .iter()
            .map(|it| format!("updated {}", it.display()));
        let printed = case
            .outcome
            .printed
            .lines()
            .map(|line| format!("| {}", line.replace('\t', "  ")));
        for line in printed
            .chain(updated)
            .chain(case.details.lines().map(String::from))
        {
            let _ = writeln!(text, "      {}", printable(&line));
        }
        results::print(text)?;
        match case.outcome.difference.take().filter(|_| self.has_colours) {
            Some(image) => results::print(backporch_terminal::as_colours(&image)),
            None => Ok(()),
        }
    }
}
