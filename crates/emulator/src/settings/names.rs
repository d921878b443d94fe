//! Each setting by the name that commands give it, with its value as text.

use super::{Assignment, Choices, Level, Subject};
use crate::catalogue;
use crate::player::{Axis, Bound};
use backporch_core::text::number;
use backporch_core::{Error, OptionSpec, Options, Result, System};
use std::ops::RangeInclusive;

/// One field of a table in the file.
pub struct Field<T: 'static> {
    name: &'static str,
    /// What it comes to if no level has it.
    usual: &'static str,
    get: fn(&T) -> Option<String>,
    set: fn(&mut T, Option<&str>) -> Result<()>,
}

/// `field!(name, member, usual, show, read)`
macro_rules! field {
    ($name:literal, $member:ident, $usual:literal, $show:expr, $read:expr) => {
        Field {
            name: $name,
            usual: $usual,
            get: |table| table.$member.as_ref().map($show),
            set: |table, text| text.map($read).transpose().map(|it| table.$member = it),
        }
    };
}

#[rustfmt::skip]
static OUTPUT: [Field<Choices>; 3] = [
    field!("volume", volume, "100", u8::to_string, |it| within(it, Choices::VOLUMES)),
    field!("integer-scaling", integer_scaling, "off", switch, is_on),
    field!("crt", crt, "off", switch, is_on),
];

#[rustfmt::skip]
static BUTTON: [Field<Assignment>; 2] = [
    field!("keys", keys, "", ToString::to_string, named),
    field!("autofire", autofire, "0", u8::to_string, |it| within(it, Assignment::RATES)),
];

#[rustfmt::skip]
static KNOB: [Field<Assignment>; 6] = [
    field!("less", less, "", ToString::to_string, named),
    field!("more", more, "", ToString::to_string, named),
    field!("axis", axis, "auto", ToString::to_string, named),
    field!("relative", relative, "off", switch, is_on),
    field!("reverse", reverse, "off", switch, is_on),
    field!("sensitivity", sensitivity, "100", u16::to_string, |it| within(it, Assignment::SENSITIVITIES)),
];

fn switch(is_on: &bool) -> String {
    if *is_on { "on" } else { "off" }.into()
}

fn is_on(text: &str) -> Result<bool> {
    match &*text.to_lowercase() {
        "on" | "true" | "1" => Ok(true),
        "off" | "false" | "0" => Ok(false),
        _ => Err(Error::misuse(format!("it is `on` or `off`, not `{text}`"))),
    }
}

fn within<T: TryFrom<u64> + PartialOrd + std::fmt::Display>(
    text: &str,
    range: RangeInclusive<T>,
) -> Result<T> {
    let value = number(text.trim_end_matches('%')).and_then(|it| it.try_into().ok());
    value.filter(|it| range.contains(it)).ok_or_else(|| {
        let (least, most) = range.into_inner();
        Error::misuse(format!("it is from {least} to {most}, not `{text}`"))
    })
}

fn named<T: TryFrom<String, Error = String>>(text: &str) -> Result<T> {
    T::try_from(text.into()).map_err(Error::misuse)
}

#[derive(Clone)]
pub enum Setting {
    /// Of the picture or the sound.
    Output(&'static Field<Choices>),
    /// What `--set` takes.
    Option(OptionSpec),
    /// Of a control, by its name.
    Control(String, &'static Field<Assignment>),
}

impl Setting {
    /// Those of a machine on which keys can do these things.
    pub fn all(system: &System, bindings: &[Bound]) -> Vec<Self> {
        let controls = bindings.iter().flat_map(|bound| {
            let fields = match bound.turn {
                Some(false) => &KNOB[..],
                Some(true) => &[],
                None => &BUTTON[..1 + usize::from(bound.is_button)],
            };
            (fields.iter()).map(|field| Self::Control(bound.name.clone(), field))
        });
        let options = catalogue::options(system).into_iter().map(Self::Option);
        let output = OUTPUT.iter().map(Self::Output);
        output.chain(options).chain(controls).collect()
    }

    pub fn name(&self) -> String {
        match self {
            Self::Output(field) => field.name.into(),
            Self::Option(spec) => spec.key.into(),
            Self::Control(control, field) => format!("{control}.{}", field.name),
        }
    }

    /// If it is a control's: that control's name, and the rest of its own.
    pub fn part(&self) -> Option<(&str, &'static str)> {
        match self {
            Self::Control(control, field) => Some((control, field.name)),
            _ => None,
        }
    }

    /// What it comes to if no level has it.
    pub fn usual(&self) -> &'static str {
        match self {
            Self::Output(field) => field.usual,
            Self::Option(spec) => spec.values[0],
            Self::Control(_, field) => field.usual,
        }
    }

    /// Where a change goes, unless the user says.
    pub fn usual_level(&self, subject: &Subject) -> Level {
        match self {
            Self::Output(_) => Level::General,
            Self::Option(_) => subject.level(),
            Self::Control(..) => Level::System,
        }
    }

    /// The values that it takes, if those are few.
    pub fn values(&self) -> Vec<String> {
        match self {
            Self::Option(spec) => spec.values.iter().map(|it| it.to_string()).collect(),
            Self::Control(_, field) if field.name == "axis" => {
                Axis::all(2).map(Into::into).collect()
            }
            _ if self.usual() == "off" => vec!["on".into(), "off".into()],
            _ => Vec::new(),
        }
    }

    /// What one level gives it.
    pub fn get(&self, choices: &Choices) -> Option<String> {
        match self {
            Self::Output(field) => (field.get)(choices),
            Self::Option(spec) => choices.options.get(spec.key).cloned(),
            Self::Control(control, field) => (field.get)(choices.controls.get(control)?),
        }
    }

    /// Changes that, or with no text takes it away.
    pub fn set(&self, choices: &mut Choices, text: Option<&str>) -> Result<()> {
        match (self, text) {
            (Self::Output(field), _) => (field.set)(choices, text)?,
            (Self::Control(control, field), _) => {
                (field.set)(choices.controls.entry(control.clone()).or_default(), text)?
            }
            (Self::Option(spec), None) => _ = choices.options.remove(spec.key),
            (Self::Option(spec), Some(text)) => {
                let mut option = Options::default();
                option.set(spec.key, text);
                option.check(std::slice::from_ref(spec))?;
                (choices.options).insert(spec.key.into(), text.trim().to_lowercase());
            }
        }
        Ok(())
    }
}
