//! The host's gamepads and axes, and combinations of its keys, under the names that settings use.

use super::Key;
use backporch_core::Direction::{self, Down, Left, Right, Up};
use serde::{Deserialize, Serialize};
use std::fmt::{self, Display};

/// So many gamepads have names.
const PADS: u8 = 8;

const WAYS: [Direction; 4] = [Up, Down, Left, Right];

/// A gamepad's button, or a stick that is pushed one way.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[expect(missing_docs, reason = "the names say it all")]
pub enum PadKey {
    South,
    East,
    West,
    North,
    L1,
    R1,
    L2,
    R2,
    L3,
    R3,
    Select,
    Start,
    Cross(Direction),
    LeftStick(Direction),
    RightStick(Direction),
}

impl PadKey {
    /// Every one.
    pub fn all() -> impl Iterator<Item = Self> {
        use PadKey::*;
        let buttons = [
            South, East, West, North, L1, R1, L2, R2, L3, R3, Select, Start,
        ];
        let ways = [Cross, LeftStick, RightStick]
            .into_iter()
            .flat_map(|it| WAYS.map(it));
        buttons.into_iter().chain(ways)
    }
}

impl Key {
    /// What it stands for if the user has not said: for a gamepad's button, what that is for.
    pub(super) fn usual(self) -> Self {
        let Self::Pad(pad, key) = self else {
            return self;
        };
        match key {
            PadKey::Cross(way) | PadKey::LeftStick(way) => Self::PadDirection(pad, way),
            PadKey::South | PadKey::West | PadKey::North => Self::PadButton(pad),
            PadKey::East => Self::PadSecondButton(pad),
            PadKey::Select => Self::PadSelect,
            PadKey::Start => Self::PadStart,
            PadKey::L1 => Self::PadLeftShoulder,
            PadKey::R1 => Self::PadRightShoulder,
            _ => self,
        }
    }

    /// The keys of the host that stand for it so.
    pub(super) fn sources(self) -> impl Iterator<Item = Self> {
        let pad = match self {
            Self::PadDirection(pad, _) | Self::PadButton(pad) | Self::PadSecondButton(pad) => pad,
            _ => 0,
        };
        let buttons = PadKey::all().map(move |key| Self::Pad(pad, key));
        let named = Some(self).filter(|it| !it.name().is_empty());
        named
            .into_iter()
            .chain(buttons.filter(move |it| it.usual() == self && *it != self))
    }

    /// Its name in the settings.
    pub fn name(self) -> String {
        match self {
            Self::Pad(pad, PadKey::Cross(way)) => format!("Pad{}.{way:?}", pad + 1),
            Self::Pad(pad, key) => format!("Pad{}.{key:?}", pad + 1).replace(['(', ')'], ""),
            Self::Character('+') => "Plus".into(),
            Self::Mouse | Self::RightMouse => format!("{self:?}"),
            _ => self.to_string(),
        }
    }

    fn named(name: &str) -> Option<Self> {
        match name.to_lowercase().chars().collect::<Vec<_>>()[..] {
            [only] => Some(Self::Character(only)),
            _ => Self::all().find(|key| key.name().eq_ignore_ascii_case(name)),
        }
    }

    /// Every one whose name is more than a character.
    pub(crate) fn all() -> impl Iterator<Item = Self> {
        use Key::*;
        let plain = [
            Character(' '),
            Character('+'),
            Enter,
            Tab,
            Backspace,
            Delete,
            PageUp,
            PageDown,
            Home,
            End,
            Escape,
            Shift,
            Ctrl,
            Alt,
            Mouse,
            RightMouse,
        ];
        let pads = (0..PADS).flat_map(|pad| PadKey::all().map(move |key| Pad(pad, key)));
        let all = plain
            .into_iter()
            .chain(WAYS.map(Arrow))
            .chain((1..=24).map(Function));
        all.chain(pads)
    }
}

/// Keys that are all down, while others are not.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Combination {
    /// The first kind.
    pub down: Vec<Key>,
    /// The second.
    pub up: Vec<Key>,
}

/// Any one of some combinations: `Space or Ctrl+Z or Pad1.South not Pad1.L1`.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub struct Sequence(pub Vec<Combination>);

impl TryFrom<String> for Sequence {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        let words: Vec<_> = text.split([' ', '+']).filter(|it| !it.is_empty()).collect();
        let combination = |words: &[&str]| {
            let (mut combination, mut is_negated) = (Combination::default(), false);
            for word in words {
                if word.eq_ignore_ascii_case("not") {
                    is_negated = true;
                    continue;
                }
                let key = Key::named(word).ok_or(format!("there is no key `{word}`"))?;
                match std::mem::take(&mut is_negated) {
                    true => combination.up.push(key),
                    false => combination.down.push(key),
                }
            }
            match combination.down.is_empty() || is_negated {
                true => Err(format!("`{text}` lacks a key")),
                false => Ok(combination),
            }
        };
        let parts = words.split(|word| word.eq_ignore_ascii_case("or"));
        let parts = parts.filter(|_| !words.is_empty());
        parts.map(combination).collect::<Result<_, _>>().map(Self)
    }
}

impl Display for Sequence {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let text = |it: &Combination| {
            let down: Vec<_> = it.down.iter().map(|key| key.name()).collect();
            let up = it.up.iter().map(|key| format!(" not {}", key.name()));
            down.join("+") + &up.collect::<String>()
        };
        formatter.write_str(&self.0.iter().map(text).collect::<Vec<_>>().join(" or "))
    }
}

impl From<Sequence> for String {
    fn from(sequence: Sequence) -> Self {
        sequence.to_string()
    }
}

/// Something of the host's that has a place, from 0 at the left or the top to 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub enum Axis {
    /// The pointer, across the picture.
    MouseX,
    /// The pointer, down it.
    MouseY,
    /// One of a gamepad's.
    Pad(u8, PadAxis),
}

/// One way in which a gamepad's stick or trigger moves.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[expect(missing_docs, reason = "the names say it all")]
pub enum PadAxis {
    LeftX,
    LeftY,
    RightX,
    RightY,
    L2,
    R2,
}

impl Axis {
    /// The mouse's, and those of so many gamepads.
    pub fn all(pads: u8) -> impl Iterator<Item = Self> {
        use PadAxis::*;
        let of = |pad| [LeftX, LeftY, RightX, RightY, L2, R2].map(|it| Self::Pad(pad, it));
        [Self::MouseX, Self::MouseY]
            .into_iter()
            .chain((0..pads).flat_map(of))
    }
}

impl Display for Axis {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Pad(pad, axis) => write!(formatter, "Pad{}.{axis:?}", pad + 1),
            _ => write!(formatter, "{self:?}"),
        }
    }
}

impl TryFrom<String> for Axis {
    type Error = String;

    fn try_from(name: String) -> Result<Self, String> {
        let found = Self::all(PADS).find(|it| it.to_string().eq_ignore_ascii_case(name.trim()));
        found.ok_or(format!("there is no axis `{name}`"))
    }
}

impl From<Axis> for String {
    fn from(axis: Axis) -> Self {
        axis.to_string()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_sequence_is_read_as_mame_writes_it_too() {
        let read = |text: &str| Sequence::try_from(text.to_owned()).map(|it| it.to_string());
        let tidy = "Ctrl+Z or Pad2.LeftStickUp not Shift or F3";
        assert_eq!(
            read("ctrl z OR pad2.leftstickup NOT shift or f3").unwrap(),
            tidy
        );
        assert_eq!(
            (read(tidy).unwrap(), read(" ").unwrap()),
            (tidy.into(), "".into())
        );
        assert!(
            ["A or", "not A", "A not", "Hyper"]
                .iter()
                .all(|it| read(it).is_err())
        );
    }
}
