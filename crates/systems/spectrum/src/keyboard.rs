//! Forty keys in eight half-rows of five, and the joysticks, most of which only press keys.

use backporch_core::Direction::{Down, Left, Right, Up};
use backporch_core::Keycap;
use serde::{Deserialize, Serialize};

/// The keys in order of address line, from A8, and then of data line, from D0. Here `^` is CAPS
/// SHIFT and `$` is SYMBOL SHIFT.
pub const MATRIX: &[u8; 40] = b"^zxcvasdfgqwert1234509876poiuy\nlkjh $mnb";

/// A set of keys: a bit for each place in [`MATRIX`].
pub const fn keys(names: &[u8]) -> u64 {
    let (mut set, mut index) = (0, 0);
    while index < MATRIX.len() * names.len() {
        let place = index / names.len();
        if MATRIX[place] == names[index % names.len()] {
            set |= 1 << place;
        }
        index += 1;
    }
    set
}

const CAPS_SHIFT: u64 = keys(b"^");
const SYMBOL_SHIFT: u64 = keys(b"$");

/// What takes a shift and another key: its name as a control, what it is for, and those keys.
pub const CHORDS: [(&str, Keycap, &[u8; 2]); 33] = [
    ("delete", Keycap::Backspace, b"^0"),
    ("left", Keycap::Arrow(Left), b"^5"),
    ("down", Keycap::Arrow(Down), b"^6"),
    ("up", Keycap::Arrow(Up), b"^7"),
    ("right", Keycap::Arrow(Right), b"^8"),
    ("break", Keycap::Break, b"^ "),
    ("edit", Keycap::Edit, b"^1"),
    ("extend", Keycap::Mode, b"^$"),
    ("exclamation", Keycap::Character('!'), b"$1"),
    ("at", Keycap::Character('@'), b"$2"),
    ("hash", Keycap::Character('#'), b"$3"),
    ("dollar", Keycap::Character('$'), b"$4"),
    ("percent", Keycap::Character('%'), b"$5"),
    ("ampersand", Keycap::Character('&'), b"$6"),
    ("apostrophe", Keycap::Character('\''), b"$7"),
    ("open-paren", Keycap::Character('('), b"$8"),
    ("close-paren", Keycap::Character(')'), b"$9"),
    ("underscore", Keycap::Character('_'), b"$0"),
    ("less", Keycap::Character('<'), b"$r"),
    ("greater", Keycap::Character('>'), b"$t"),
    ("semicolon", Keycap::Character(';'), b"$o"),
    ("quote", Keycap::Character('"'), b"$p"),
    ("caret", Keycap::Character('^'), b"$h"),
    ("minus", Keycap::Character('-'), b"$j"),
    ("plus", Keycap::Character('+'), b"$k"),
    ("equals", Keycap::Character('='), b"$l"),
    ("colon", Keycap::Character(':'), b"$z"),
    ("pound", Keycap::Character('£'), b"$x"),
    ("question", Keycap::Character('?'), b"$c"),
    ("slash", Keycap::Character('/'), b"$v"),
    ("star", Keycap::Character('*'), b"$b"),
    ("comma", Keycap::Character(','), b"$n"),
    ("period", Keycap::Character('.'), b"$m"),
];

/// The keys that type a character, or none if it takes more than one press.
pub fn keys_for(character: char) -> u64 {
    let chord = CHORDS.iter().find(|it| it.1.as_text() == Some(character));
    match (chord, u8::try_from(character)) {
        (Some((_, _, names)), _) => keys(*names),
        (_, Ok(letter @ b'A'..=b'Z')) => keys(&[b'^', letter.to_ascii_lowercase()]),
        (_, Ok(key)) => keys(&[key]),
        _ => 0,
    }
}

/// The matrix has no diodes between its keys, so half-rows with a key in the same column are
/// joined, and each seems to have the other's keys down too.
fn with_ghosts(keys: u64) -> u64 {
    let mut rows: [u64; 8] = std::array::from_fn(|row| keys >> (5 * row) & 0x1f);
    for joining in 0..rows.len() {
        let columns = rows.iter().filter(|row| *row & rows[joining] != 0);
        let columns = columns.fold(0, |all, row| all | row);
        for row in rows.iter_mut().filter(|row| **row & columns != 0) {
            *row |= columns;
        }
    }
    rows.iter().rev().fold(0, |keys, row| keys << 5 | row)
}

/// How a joystick is connected.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Joystick {
    None,
    Kempston,
    /// Interface 2's right socket, and the +2's first: keys 6 to 0.
    Sinclair1,
    /// Keys 1 to 5.
    Sinclair2,
    Cursor,
}

impl Joystick {
    const ALL: [Self; 5] = [
        Self::Kempston,
        Self::Sinclair1,
        Self::Sinclair2,
        Self::Cursor,
        Self::None,
    ];

    /// The values of the options, in the same order after the first.
    pub const NAMES: &[&str] = &[
        "auto",
        "kempston",
        "sinclair1",
        "sinclair2",
        "cursor",
        "none",
    ];

    pub fn named(name: &str) -> Self {
        let found = Self::ALL.into_iter().find(|it| it.name() == name);
        found.unwrap_or(Self::None)
    }

    pub fn name(self) -> &'static str {
        Self::NAMES[1 + Self::ALL.iter().take_while(|it| **it != self).count()]
    }

    /// The keys for right, left, down, up and fire, which is the order of Kempston's bits.
    fn keys(self) -> &'static [u8] {
        match self {
            Self::None | Self::Kempston => b"",
            Self::Sinclair1 => b"76890",
            Self::Sinclair2 => b"21345",
            Self::Cursor => b"85670",
        }
    }
}

/// What is held down.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub struct Held {
    pub keys: u64,
    /// A bit for each of [`CHORDS`].
    pub chords: u64,
    /// Each in Kempston's order.
    pub sticks: [u8; 2],
    /// The keys that the typist is holding.
    pub typed: u64,
}

#[derive(Clone)]
pub struct Keyboard {
    joysticks: [Joystick; 2],
    pub held: Held,
    /// Every key that is down, for whatever reason.
    down: u64,
}

impl Keyboard {
    pub fn new(joysticks: [Joystick; 2]) -> Self {
        Self {
            joysticks,
            held: Held::default(),
            down: 0,
        }
    }

    pub fn hold(&mut self, held: Held) {
        let chords = (0..)
            .zip(&CHORDS)
            .filter(|(bit, _)| held.chords >> bit & 1 != 0);
        let chorded = chords.fold(0, |set, (_, chord)| set | keys(chord.2));
        let mut down = with_ghosts(held.keys) | held.typed;
        if chorded & SYMBOL_SHIFT != 0 {
            // The shift that a host needs for a symbol is not meant for the Spectrum.
            down &= !CAPS_SHIFT;
        }
        for (joystick, stick) in self.joysticks.iter().zip(held.sticks) {
            let pushed = (0..)
                .zip(joystick.keys())
                .filter(|(bit, _)| stick >> bit & 1 != 0);
            down |= pushed.fold(0, |set, (_, &key)| set | keys(&[key]));
        }
        (self.held, self.down) = (held, down | chorded);
    }

    /// A zero for each data line that a key joins to one of the address lines that are low.
    #[inline]
    pub fn scan(&self, lines: u8) -> u8 {
        if self.down == 0 {
            return 0xff;
        }
        let rows = (0..8).filter(|row| lines >> row & 1 == 0);
        !rows.fold(0, |columns, row| {
            columns | (self.down >> (5 * row)) as u8 & 0x1f
        })
    }

    /// What the Kempston interface reads, if there is one.
    pub fn kempston(&self) -> Option<u8> {
        let sticks = self.joysticks.iter().zip(self.held.sticks);
        let sticks = sticks.filter(|(joystick, _)| **joystick == Joystick::Kempston);
        sticks
            .map(|(_, stick)| stick & 0x1f)
            .reduce(|one, other| one | other)
    }
}
