//! A system's options, as `--set KEY=VALUE` gives them.

use crate::{Error, Result};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

/// One option and the values that it takes.
#[derive(Clone, Copy, Debug)]
pub struct OptionSpec {
    /// The key, in lower case.
    pub key: &'static str,
    /// The values, in lower case. The first is the default.
    pub values: &'static [&'static str],
    /// What it sets.
    pub help: &'static str,
}

impl OptionSpec {
    /// The value of an option that is worked out from the media.
    pub const AUTO: &'static str = "auto";

    /// A row of a system's table.
    pub const fn new(
        key: &'static str,
        values: &'static [&'static str],
        help: &'static str,
    ) -> Self {
        Self { key, values, help }
    }
}

/// Values by key, both in lower case.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(transparent)]
pub struct Options(BTreeMap<String, String>);

impl Options {
    /// Sets an option. Case and surrounding spaces do not matter.
    pub fn set(&mut self, key: &str, value: &str) {
        self.0
            .insert(key.trim().to_lowercase(), value.trim().to_lowercase());
    }

    /// An option's value, unless it is left to its default or to be worked out.
    pub fn get(&self, key: &str) -> Option<&str> {
        let value = self.0.get(key).map(String::as_str);
        value.filter(|value| *value != OptionSpec::AUTO)
    }

    /// Whether an option was given at all, even as `auto`.
    pub fn contains(&self, key: &str) -> bool {
        self.0.contains_key(key)
    }

    /// These, and the default of each of `specs` that they leave out.
    #[must_use]
    pub fn with_defaults(mut self, specs: &[OptionSpec]) -> Self {
        for spec in specs {
            self.0
                .entry(spec.key.into())
                .or_insert_with(|| spec.values[0].into());
        }
        self
    }

    /// Takes an option out, and returns it as `get` would have.
    pub fn remove(&mut self, key: &str) -> Option<String> {
        self.0.remove(key).filter(|value| value != OptionSpec::AUTO)
    }

    /// Every key and value, in order of key.
    pub fn iter(&self) -> impl Iterator<Item = (&str, &str)> {
        self.0
            .iter()
            .map(|(key, value)| (key.as_str(), value.as_str()))
    }

    /// Refuses a key or a value that `specs` do not list.
    pub fn check(&self, specs: &[OptionSpec]) -> Result<()> {
        for (key, value) in self.iter() {
            let Some(spec) = specs.iter().find(|spec| spec.key == key) else {
                let keys: Vec<_> = specs.iter().map(|spec| spec.key).collect();
                return Err(Error::misuse(format!("there is no option `{key}`"))
                    .with_hint(format!("the options are {}", keys.join(", "))));
            };
            if !spec.values.contains(&value) {
                return Err(Error::misuse(format!("`{key}` cannot be `{value}`"))
                    .with_hint(format!("its values are {}", spec.values.join(", "))));
            }
        }
        Ok(())
    }
}
