//! What the user has chosen, in a TOML file that is theirs to edit.

mod file;
mod names;

pub use file::{Saving, SettingsFile};
pub(crate) use names::Setting;

use crate::Program;
use crate::catalogue::{self, SYSTEMS};
use crate::player::{Axis, Sequence};
use backporch_core::{Error, Options, Result};
use serde::{Deserialize, Deserializer, Serialize};
use std::collections::BTreeMap;
use std::fmt::Display;
use std::ops::RangeInclusive;
use std::path::PathBuf;
use std::str::FromStr;

/// Everything in the file.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub struct Settings {
    /// For every program.
    #[serde(skip_serializing_if = "is_default")]
    pub general: Choices,
    /// Where programs and their titles are.
    #[serde(skip_serializing_if = "is_default")]
    pub library: Shelves,
    /// For one system's, by its name.
    #[serde(skip_serializing_if = "is_default")]
    pub systems: BTreeMap<String, Choices>,
    /// For one program, by its SHA-1.
    #[serde(skip_serializing_if = "is_default", deserialize_with = "by_hash")]
    pub games: BTreeMap<String, Choices>,
}

/// Where the library looks.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub struct Shelves {
    /// For programs.
    #[serde(skip_serializing_if = "is_default")]
    pub folders: Vec<PathBuf>,
    /// For MAME's software lists, beyond where they are installed.
    #[serde(skip_serializing_if = "is_default")]
    pub software_lists: Vec<PathBuf>,
}

/// The choices at one level. What it leaves out, a wider level gives.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub struct Choices {
    /// A game's name, for whoever reads the file.
    pub title: Option<String>,
    /// In per cent.
    pub volume: Option<u8>,
    /// Whether each line of the picture is a whole number of pixels high.
    pub integer_scaling: Option<bool>,
    /// Whether the picture has scan lines and a glow.
    pub crt: Option<bool>,
    /// What `--set` takes.
    #[serde(skip_serializing_if = "is_default", deserialize_with = "options")]
    pub options: BTreeMap<String, String>,
    /// By the name of a control, or of one of the emulator's own keys.
    #[serde(skip_serializing_if = "is_default")]
    pub controls: BTreeMap<String, Assignment>,
    /// Cheat codes.
    #[serde(skip_serializing_if = "is_default")]
    pub cheats: Vec<Cheat>,
}

/// What works a control, in the place of the usual.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Assignment {
    /// What holds a button or flips a switch.
    pub keys: Option<Sequence>,
    /// Presses a second, while a button is held. With 0, it is simply held.
    pub autofire: Option<u8>,
    /// What turns a knob down.
    pub less: Option<Sequence>,
    /// What turns it up.
    pub more: Option<Sequence>,
    /// The axis that it follows.
    pub axis: Option<Axis>,
    /// Whether that pushes it along, and does not give its place.
    pub relative: Option<bool>,
    /// Whether that works the other way round.
    pub reverse: Option<bool>,
    /// In per cent.
    pub sensitivity: Option<u16>,
}

/// A cheat code.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Cheat {
    /// Its digits.
    pub code: String,
    /// What it does.
    #[serde(skip_serializing_if = "is_default")]
    pub name: String,
    /// Whether it is kept, but not used.
    #[serde(skip_serializing_if = "is_default")]
    pub off: bool,
}

fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}

/// Some tools print a hash in capitals.
fn by_hash<'de, D: Deserializer<'de>>(source: D) -> Result<BTreeMap<String, Choices>, D::Error> {
    let games = BTreeMap::<String, _>::deserialize(source)?.into_iter();
    Ok(games.map(|it| (it.0.to_lowercase(), it.1)).collect())
}

/// A number needs no quotes, and `true` is `on`.
fn options<'de, D: Deserializer<'de>>(source: D) -> Result<BTreeMap<String, String>, D::Error> {
    let text = |value| match value {
        toml::Value::String(text) => text,
        toml::Value::Boolean(is_on) => if is_on { "on" } else { "off" }.into(),
        other => other.to_string(),
    };
    let options = BTreeMap::<String, _>::deserialize(source)?.into_iter();
    Ok(options.map(|it| (it.0, text(it.1))).collect())
}

/// Which programs a choice is for, from the widest to the narrowest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[expect(missing_docs, reason = "the names say it all")]
pub enum Level {
    General,
    System,
    Game,
}

impl Level {
    /// Every one, in that order.
    pub const ALL: [Self; 3] = [Self::General, Self::System, Self::Game];

    /// Its name in a command.
    pub fn name(self) -> &'static str {
        ["general", "system", "game"][self as usize]
    }
}

impl FromStr for Level {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        let mut all = Self::ALL.into_iter();
        all.find(|it| it.name().eq_ignore_ascii_case(name))
            .ok_or_else(|| {
                Error::misuse(format!("there is no level `{name}`"))
                    .with_hint("the levels are general, system and game")
            })
    }
}

/// A program, as the settings know it.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Subject {
    /// Its system's name.
    pub system: &'static str,
    /// Its SHA-1.
    pub game: String,
    /// Its name.
    pub title: String,
}

impl Subject {
    pub(crate) fn of(program: &Program) -> Self {
        Self {
            system: program.system.name,
            game: program.game(),
            title: program.title().into(),
        }
    }

    /// The narrowest level that suits it. A computer with nothing in it is no game.
    pub fn level(&self) -> Level {
        match self.game == self.system {
            true => Level::System,
            false => Level::Game,
        }
    }
}

impl Choices {
    /// What a volume can be.
    pub const VOLUMES: RangeInclusive<u8> = 0..=100;
}

impl Assignment {
    /// What autofire can be.
    pub const RATES: RangeInclusive<u8> = 0..=30;

    /// What a sensitivity can be.
    pub const SENSITIVITIES: RangeInclusive<u16> = 5..=1000;

    fn over(self, wider: Self) -> Self {
        Self {
            keys: self.keys.or(wider.keys),
            autofire: self.autofire.or(wider.autofire),
            less: self.less.or(wider.less),
            more: self.more.or(wider.more),
            axis: self.axis.or(wider.axis),
            relative: self.relative.or(wider.relative),
            reverse: self.reverse.or(wider.reverse),
            sensitivity: self.sensitivity.or(wider.sensitivity),
        }
    }
}

impl Settings {
    /// What one level has for a program.
    pub fn level(&self, level: Level, subject: &Subject) -> Option<&Choices> {
        match level {
            Level::General => Some(&self.general),
            Level::System => self.systems.get(subject.system),
            Level::Game => self.games.get(&subject.game),
        }
    }

    pub(crate) fn level_mut(&mut self, level: Level, subject: &Subject) -> &mut Choices {
        match level {
            Level::General => &mut self.general,
            Level::System => self.systems.entry(subject.system.into()).or_default(),
            Level::Game => {
                let choices = self.games.entry(subject.game.clone()).or_default();
                choices.title.get_or_insert_with(|| subject.title.clone());
                choices
            }
        }
    }

    /// Drops the tables that have nothing left in them.
    fn tidy(&mut self) {
        let has_any = |level: &mut Choices| {
            level.controls.retain(|_, it| !is_default(it));
            !is_default(&Choices {
                title: None,
                ..level.clone()
            })
        };
        has_any(&mut self.general);
        self.systems.retain(|_, level| has_any(level));
        self.games.retain(|_, level| has_any(level));
    }

    /// The choices for a program: its own, over its system's, over the general ones.
    pub fn choices(&self, system: &str, game: &str) -> Choices {
        let mut all = self.general.clone();
        for level in [self.systems.get(system), self.games.get(game)]
            .into_iter()
            .flatten()
        {
            all.volume = level.volume.or(all.volume);
            all.integer_scaling = level.integer_scaling.or(all.integer_scaling);
            all.crt = level.crt.or(all.crt);
            all.options.extend(level.options.clone());
            for (name, own) in &level.controls {
                let wider = all.controls.remove(name).unwrap_or_default();
                all.controls.insert(name.clone(), own.clone().over(wider));
            }
            all.cheats.extend(level.cheats.clone());
        }
        all
    }

    /// Gives a program the options that have been chosen for it, but for those that it was given.
    pub fn apply(&self, program: &mut Program) {
        let specs = catalogue::options(program.system);
        for (key, value) in self.choices(program.system.name, &program.game()).options {
            let mut option = Options::default();
            option.set(&key, &value);
            let is_foreign = !specs.iter().any(|it| option.contains(it.key));
            match option.check(&specs) {
                // Not every system has every option.
                Err(_) if is_foreign && self.general.options.contains_key(&key) => {}
                Err(error) => (program.notices).push(format!("a setting is not used: {error}")),
                Ok(()) if program.setup.options.contains(&key.to_lowercase()) => {}
                Ok(()) => {
                    program.setup.options.set(&key, &value);
                    program.chosen.push(key.to_lowercase());
                }
            }
        }
        program.notices.extend(self.mistakes(program));
    }

    /// What is well formed, but cannot be what was meant.
    fn mistakes(&self, program: &Program) -> Vec<String> {
        let choices = self.choices(program.system.name, &program.game());
        let strange = self
            .systems
            .keys()
            .filter(|it| SYSTEMS.iter().all(|known| known.name != *it));
        let mut all = Vec::from_iter(strange.map(|it| format!("there is no system `{it}`")));
        all.extend(outside("volume", choices.volume, Choices::VOLUMES));
        for (name, it) in &choices.controls {
            let [rate, sensitivity] = ["autofire", "sensitivity"].map(|it| format!("{name}.{it}"));
            all.extend(outside(&rate, it.autofire, Assignment::RATES));
            all.extend(outside(
                &sensitivity,
                it.sensitivity,
                Assignment::SENSITIVITIES,
            ));
        }
        Vec::from_iter(all.iter().map(|it| format!("in the settings, {it}")))
    }
}

fn outside<T: Display + PartialOrd>(
    name: &str,
    value: Option<T>,
    range: RangeInclusive<T>,
) -> Option<String> {
    let (value, first, last) = (
        value.filter(|it| !range.contains(it))?,
        range.start(),
        range.end(),
    );
    Some(format!("{name} is from {first} to {last}, not {value}"))
}
