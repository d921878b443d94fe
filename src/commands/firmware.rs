//! `backporch firmware`: the ROMs that systems need.

use crate::{messages, results};
use backporch_core::text::printable;
use backporch_core::{Error, Result, Standing};
use backporch_emulator::catalogue::SYSTEMS;
use backporch_emulator::firmware;
use serde_json::json;
use std::collections::HashSet;
use std::path::PathBuf;

#[derive(clap::Subcommand)]
pub enum Command {
    /// Say which ROMs are needed, and where each is
    List {
        /// Print JSON: a list, with an object for each ROM
        #[arg(long)]
        json: bool,
    },
    /// Take ROMs in by their content, from any file, folder or archive
    Add {
        /// Where to look. A ROM may be part of a larger file
        #[arg(value_name = "PATH", required = true)]
        paths: Vec<PathBuf>,
    },
}

impl Command {
    pub fn run(self) -> Result<()> {
        match self {
            Self::List { json } => list(json),
            Self::Add { paths } => add(&paths),
        }
    }
}

fn list(as_json: bool) -> Result<()> {
    let (mut objects, mut text, mut notes) = (Vec::new(), String::new(), Vec::new());
    let mut listed = HashSet::new();
    for system in SYSTEMS {
        let located = firmware::locate(system, &[]);
        for role in firmware::roles(system).filter(|it| listed.insert(it.name)) {
            let found = firmware::choose(system, role.name, &located, &[]);
            let rom = found.map_or(role, |it| it.firmware);
            let path = found.and_then(|it| Some(it.path.as_ref()?.to_string_lossy()));
            let (place, note) = match (found, &path) {
                (None, _) => (
                    "missing".into(),
                    format!("For a missing ROM: {}.", rom.source),
                ),
                (_, None) if rom.standing == Standing::StandIn => (
                    "built in".into(),
                    format!("For a missing ROM: {}.", role.source),
                ),
                (_, None) => ("built in".into(), format!("{}.", rom.credit)),
                (_, Some(path)) => (printable(path), format!("{}.", rom.credit)),
            };
            text += &format!("{:<12}{:<30}{place}\n", rom.name, rom.title);
            notes.extend((!notes.contains(&note)).then_some(note));
            objects.push(json!({
                "name": rom.name, "title": rom.title, "system": system.name, "size": rom.size,
                "sha1": rom.sha1, "found": found.is_some(), "built_in": rom.built_in.is_some(),
                "path": path, "credit": rom.credit, "source": rom.source,
            }));
        }
    }
    match as_json {
        true => results::print_json(&objects.into()),
        false => results::print(format!("{text}\n{}\n", notes.join("\n"))),
    }
}

fn add(paths: &[PathBuf]) -> Result<()> {
    let (mut errors, mut any) = (Vec::new(), false);
    for path in paths {
        for found in firmware::search(path)
            .map_err(|error| errors.push(error))
            .unwrap_or_default()
        {
            let kept = firmware::keep(&found)?;
            let kept = kept.to_string_lossy();
            results::print(format!(
                "{} is now {}\n",
                found.firmware.title,
                printable(&kept)
            ))?;
            any = true;
        }
    }
    if !any && errors.is_empty() {
        return Err(Error::new("no ROM that Backporch knows is there").with_hint(
            "`backporch firmware list` says which it knows; `run --firmware NAME=FILE` uses any other",
        ));
    }
    messages::fail_each(errors)
}
