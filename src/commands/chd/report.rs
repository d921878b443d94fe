//! What a job says on standard output: chdman's lines as it goes, or one line of JSON at the end.

use crate::results::{json_line, print};
use backporch_chd::Codec;
use backporch_core::Result;
use backporch_core::text::{grouped, printable};
use serde_json::{Map, Value};
use std::fmt::Display;
use std::path::Path;

/// chdman starts with one line about itself, which scripts skip.
pub const BANNER: &str = concat!(
    "backporch chd ",
    env!("CARGO_PKG_VERSION"),
    " - a chdman-compatible Compressed Hunks of Data (CHD) manager"
);

pub struct Report {
    /// The fields so far, if JSON is wanted.
    json: Option<Map<String, Value>>,
    has_started: bool,
    outcome: Result<()>,
}

impl Report {
    pub fn new(is_json: bool) -> Self {
        Self {
            json: is_json.then(Map::new),
            has_started: false,
            outcome: Ok(()),
        }
    }

    /// A line for people only.
    pub fn line(&mut self, text: impl Display) {
        if self.json.is_none() && self.outcome.is_ok() {
            let banner = if self.has_started {
                String::new()
            } else {
                format!("{BANNER}\n")
            };
            self.has_started = true;
            self.outcome = print(format!("{banner}{}\n", printable(&text.to_string())).as_bytes());
        }
    }

    /// A labelled line for people only.
    pub fn labelled(&mut self, label: &str, text: impl Display) {
        self.line(format!("{:14}{text}", format!("{label}: ")));
    }

    /// A field for programs only.
    pub fn json(&mut self, key: &str, value: impl Into<Value>) {
        if let Some(fields) = &mut self.json {
            fields.insert(key.into(), value.into());
        }
    }

    pub fn field(&mut self, label: &str, key: &str, value: impl Display + Into<Value>) {
        self.labelled(label, &value);
        self.json(key, value);
    }

    pub fn path(&mut self, label: &str, key: &str, path: &Path) {
        self.field(label, key, path.to_string_lossy());
    }

    /// A number that people see with its thousands marked, and then `unit`.
    pub fn count(&mut self, label: &str, key: &str, count: impl Into<u64>, unit: &str) {
        let count = count.into();
        self.labelled(label, grouped(count) + unit);
        self.json(key, count);
    }

    pub fn codecs(&mut self, codecs: &[Codec]) {
        let describe = |codec: &Codec| format!("{} ({})", codec.name(), codec.description());
        let list = codecs.iter().map(describe).collect::<Vec<_>>().join(", ");
        self.labelled(
            "Compression",
            if codecs.is_empty() { "none" } else { &list },
        );
        self.json(
            "compression",
            codecs.iter().map(|codec| codec.name()).collect::<Value>(),
        );
    }

    /// Ends the report of a job that ended so.
    pub fn finish(mut self, outcome: Result<()>) -> Result<()> {
        self.json("ok", outcome.is_ok());
        if let Err(error) = &outcome {
            self.json("error", error.to_string());
        }
        let printed = match self.json {
            Some(fields) => print(json_line(&Value::Object(fields).to_string())),
            None => self.outcome,
        };
        outcome.and(printed)
    }
}
