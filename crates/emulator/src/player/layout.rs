//! The two ways in which the host's keyboard stands for a computer's.

use super::Key;
use backporch_core::{Keycap, Role};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Layout {
    /// A key types what is printed on it, whichever of the computer's keys that takes.
    #[default]
    Typing,
    /// A key is the computer's key in the same place, and the arrows are a joystick.
    Games,
}

impl Layout {
    /// What changes from one to the other.
    pub const SWITCH: &[Key] = &[Key::Function(1)];

    pub fn other(self) -> Self {
        match self {
            Self::Typing => Self::Games,
            Self::Games => Self::Typing,
        }
    }

    pub fn title(self) -> &'static str {
        match self {
            Self::Typing => "Keys for typing",
            Self::Games => "Keys for games",
        }
    }

    /// The host's keys for a control, unless they are the same as on a console.
    pub fn keys(self, role: Role) -> Option<Vec<Key>> {
        let for_games = self == Self::Games;
        Some(match role {
            Role::Direction(0, way) if for_games => {
                vec![Key::Arrow(way), Key::PadDirection(0, way)]
            }
            Role::Direction(player, way) => vec![Key::PadDirection(player, way)],
            Role::Button(0, 0) if for_games => vec![Key::Tab, Key::Alt, Key::PadButton(0)],
            Role::Button(player, 0) => vec![Key::PadButton(player)],
            // The letters that a console has for these are the computer's own.
            Role::Button(player, 1) => vec![Key::PadSecondButton(player)],
            Role::Button(..) => vec![],
            Role::Chord(Keycap::Character(_)) if for_games => vec![],
            Role::Key(keycap) | Role::Chord(keycap) => match keycap {
                Keycap::Arrow(_) | Keycap::Mode if for_games => vec![],
                Keycap::Control if for_games => vec![Key::Ctrl],
                Keycap::Control => vec![Key::Ctrl, Key::Alt],
                Keycap::Character(character) => vec![Key::Character(character)],
                Keycap::Enter => vec![Key::Enter],
                Keycap::Backspace => vec![Key::Backspace],
                Keycap::Arrow(way) => vec![Key::Arrow(way)],
                Keycap::Shift => vec![Key::Shift],
                Keycap::Mode => vec![Key::Tab],
                Keycap::Escape => vec![Key::Escape],
                Keycap::Break => vec![Key::Escape, Key::End],
                Keycap::Edit => vec![Key::Function(2)],
            },
            Role::Start => vec![Key::Function(2), Key::PadStart],
            Role::Select => vec![Key::Function(3), Key::PadSelect],
            _ => return None,
        })
    }
}
