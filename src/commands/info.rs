//! `backporch info`: what files are.

use crate::{messages, results};
use backporch_core::text::printable;
use backporch_core::{Error, Fact, FactValue, Result};
use backporch_emulator::{Found, catalogue, find_media, sha1};
use serde_json::{Value, json};
use std::path::{Path, PathBuf};

#[derive(clap::Args)]
pub struct Arguments {
    /// The files. Each program in an archive is described
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,
    /// Take them to be for this system
    #[arg(long, value_name = "NAME")]
    system: Option<String>,
    /// Print JSON: a list, with an object for each program
    #[arg(long)]
    json: bool,
}

impl Arguments {
    pub fn run(self) -> Result<()> {
        let system = self.system.as_deref().map(catalogue::system).transpose()?;
        let (mut reports, mut errors) = (Vec::new(), Vec::new());
        for path in &self.files {
            let described = find_media(path, system)
                .map(|media| media.iter().map(|found| describe(path, found)).collect());
            for facts in described.unwrap_or_else(|error| vec![Err(error)]) {
                match facts {
                    Ok(facts) => reports.push(facts),
                    Err(error) => errors.push(error),
                }
            }
        }
        if self.json {
            let object = |facts: &Vec<Fact>| {
                Value::Object(
                    facts
                        .iter()
                        .map(|fact| (fact.key.into(), json!(fact.value)))
                        .collect(),
                )
            };
            results::print_json(&reports.iter().map(object).collect())?;
        } else {
            results::print(
                reports
                    .iter()
                    .map(|facts| as_text(facts))
                    .collect::<Vec<_>>()
                    .join("\n"),
            )?;
        }
        messages::fail_each(errors)
    }
}

fn describe(
    path: &Path,
    Found {
        medium,
        system,
        member,
        ..
    }: &Found,
) -> Result<Vec<Fact>, Error> {
    let mut facts = vec![Fact::text("file", path.to_string_lossy())];
    let mut place = path.to_owned();
    if let Some(member) = member {
        facts.push(Fact::text("member", member));
        if path.is_file() {
            place.push(member.trim_start_matches('/'));
        }
    }
    facts.push(Fact::text("system", system.name));
    facts.extend((system.describe)(medium).map_err(|error| error.within(place.display()))?);
    facts.extend([
        Fact::number("size", medium.bytes.len() as u64),
        Fact::text("crc32", format!("{:08x}", crc32fast::hash(&medium.bytes))),
        Fact::text("sha1", sha1(&medium.bytes)),
    ]);
    Ok(facts)
}

fn as_text(facts: &[Fact]) -> String {
    let line = |Fact { key, value }: &Fact| match value {
        FactValue::Text(text) => format!("{key:<9} {}\n", printable(text)),
        FactValue::Number(number) => format!("{key:<9} {number}\n"),
        FactValue::Lines(lines) => {
            let lines: Vec<_> = lines.iter().map(|line| printable(line)).collect();
            format!("{key:<9} {}\n", lines.join("\n          "))
        }
    };
    facts.iter().map(line).collect()
}
