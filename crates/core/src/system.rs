//! A kind of machine, as the catalogue lists it, and what it is built from.

use crate::{Blocks, Firmware, Machine, OptionSpec, Options, Result};
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use std::collections::BTreeMap;
use std::sync::Arc;

/// Everything that is needed to recognise a system's files and to build one.
pub struct System {
    /// MAME's short name: `a2600`.
    pub name: &'static str,
    /// Its name for people.
    pub title: &'static str,
    /// What scripts and layouts want to know of it.
    pub particulars: Particulars,
    /// What `--set` takes.
    pub options: &'static [OptionSpec],
    /// Where media go, by MAME's short names: `cart`.
    pub slots: &'static [&'static str],
    /// Those of them that take a folder.
    pub folder_slots: &'static [&'static str],
    /// The ROMs that it needs, in every version that is known.
    pub firmware: &'static [Firmware],
    /// The extensions of other emulators' states that it reads and writes.
    pub snapshots: &'static [&'static str],
    /// The built-in demo.
    pub demo: fn() -> Medium,
    /// How likely a file is to be for this system, and the slot that would take it.
    pub recognise: fn(&Medium) -> (Fit, &'static str),
    /// The bytes by which states know a medium: its content, without what a dump may have added.
    pub identity: fn(&Medium) -> &[u8],
    /// What `backporch info` says of one of its files.
    pub describe: fn(&Medium) -> Result<Vec<Fact>>,
    /// A machine at power-on. The options and slots have been checked against the lists above.
    pub build: fn(&Setup) -> Result<Built>,
}

/// What MAME's scripts and layouts know of a system, beyond its device tree.
#[derive(Clone, Copy, Debug)]
pub struct Particulars {
    /// Who made it.
    pub maker: &'static str,
    /// When it came out.
    pub year: u16,
    /// The system that MAME lists it under, if any.
    pub parent: Option<&'static str>,
    /// What MAME's input ports read with nothing touched, by how their tags end. Others read 0.
    pub ports_at_rest: &'static [(&'static str, u32)],
    /// Its built-in layout, as the text of a `.lay` file, if it has one.
    pub layout: Option<&'static str>,
}

/// How likely a file is to be for a system.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Fit {
    /// Nothing suggests it.
    No,
    /// Only its name suggests it.
    ByName,
    /// Its content suggests it.
    ByContent,
    /// Its name and its content agree.
    Both,
}

/// The content of a cartridge, tape or disk.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Medium {
    /// Its file's name, without folders. In an archive, that is the member's name.
    pub name: String,
    /// Shared by every snapshot of a machine.
    #[serde(serialize_with = "write_bytes", deserialize_with = "read_bytes")]
    pub bytes: Arc<[u8]>,
}

fn write_bytes<S: Serializer>(bytes: &[u8], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.serialize_bytes(bytes)
}

fn read_bytes<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Arc<[u8]>, D::Error> {
    Ok(serde_bytes::ByteBuf::deserialize(deserializer)?
        .into_vec()
        .into())
}

impl Medium {
    /// What stands in a slot for a folder, whose files come as events.
    pub fn folder(name: &str) -> Self {
        Self {
            name: format!("{name}/"),
            bytes: [].into(),
        }
    }

    /// Whether it is one of those.
    pub fn is_folder(&self) -> bool {
        self.name.ends_with('/')
    }

    /// The name up to its last dot.
    pub fn stem(&self) -> &str {
        self.name
            .rsplit_once('.')
            .map_or(&self.name, |(stem, _)| stem)
    }

    /// The name after its last dot, in lower case.
    pub fn extension(&self) -> String {
        let extension = self.name.rsplit_once('.').map(|(_, extension)| extension);
        extension.unwrap_or_default().to_lowercase()
    }
}

/// What a machine is built from.
#[derive(Clone, Debug, Default)]
pub struct Setup {
    /// The medium in each slot.
    pub media: BTreeMap<String, Medium>,
    /// What is in the slot [`Setup::HARD`], whose medium is only a digest of this.
    pub hard_disk: Option<Arc<dyn Blocks>>,
    /// An image of the right size for each of the system's ROMs, in their order and under their
    /// roles' names. One that is optional may be left out.
    pub firmware: Vec<Medium>,
    /// The options.
    pub options: Options,
    /// For whatever the options leave to chance.
    pub seed: u64,
}

impl Setup {
    /// The slot for a hard disk, in any system that takes one.
    pub const HARD: &str = "hard";

    /// Reads what is in a slot, unless that is a folder. The reader's error and its notices get the
    /// file's name.
    pub fn read<'a, T>(
        &'a self,
        slot: &str,
        notices: &mut Vec<String>,
        reader: impl FnOnce(&'a Medium, &mut Vec<String>) -> Result<T>,
    ) -> Result<Option<T>> {
        let Some(medium) = self.media.get(slot).filter(|it| !it.is_folder()) else {
            return Ok(None);
        };
        let (name, mut said) = (&medium.name, Vec::new());
        let content = reader(medium, &mut said).map_err(|error| error.within(name))?;
        notices.extend(said.iter().map(|notice| format!("{name}: {notice}")));
        Ok(Some(content))
    }
}

/// A machine at power-on, and what was decided in building it.
pub struct Built {
    /// The machine.
    pub machine: Box<dyn Machine>,
    /// Every option's value, with nothing left to work out. Building with these gives the same machine.
    pub options: Options,
    /// What the user may want to know about the media.
    pub notices: Vec<String>,
}

/// One line of what `backporch info` prints.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fact {
    /// Its key, which is also its field in JSON.
    pub key: &'static str,
    /// Its value.
    pub value: FactValue,
}

/// Text, a number or several lines, which JSON tells apart.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[serde(untagged)]
#[expect(missing_docs, reason = "the names say it all")]
pub enum FactValue {
    Text(String),
    Number(u64),
    Lines(Vec<String>),
}

impl Fact {
    /// A fact in words.
    pub fn text(key: &'static str, value: impl Into<String>) -> Self {
        Self {
            key,
            value: FactValue::Text(value.into()),
        }
    }

    /// A fact that is a list.
    pub fn lines(key: &'static str, lines: Vec<String>) -> Self {
        Self {
            key,
            value: FactValue::Lines(lines),
        }
    }

    /// A fact that is a count or a size.
    pub fn number(key: &'static str, value: u64) -> Self {
        Self {
            key,
            value: FactValue::Number(value),
        }
    }
}
