//! Which key does what. A machine's keys follow from the roles of its controls.

use super::layout::Layout;
use super::{Combination, PadKey, Sequence};
use crate::Emulator;
use crate::settings::Assignment;
use backporch_core::tree::Tree;
use backporch_core::{Control, ControlKind, Direction, Keycap, Role};
use std::collections::BTreeMap;
use std::fmt::{self, Display};

/// A key or a button of the host.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[expect(missing_docs, reason = "the names say it all")]
pub enum Key {
    /// A key that types this, in lower case.
    Character(char),
    Arrow(Direction),
    /// F1 is 1.
    Function(u8),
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
    /// A gamepad, from 0, and one of its buttons.
    Pad(u8, PadKey),
    /// What those are for, unless the user says otherwise.
    PadDirection(u8, Direction),
    PadButton(u8),
    PadSecondButton(u8),
    PadSelect,
    PadStart,
    PadLeftShoulder,
    PadRightShoulder,
}

/// What a key does.
#[derive(Clone, Debug, PartialEq)]
pub enum Action {
    /// Holds a button, or flips a switch.
    Operate(Control),
    /// Turns a knob clockwise, or the other way.
    Turn(Control, bool),
    Hotkey(Hotkey),
}

/// What a key does to the emulator itself.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[expect(missing_docs, reason = "the names say it all")]
pub enum Hotkey {
    Pause,
    Rewind,
    FastForward,
    SaveSlot,
    NextSlot,
    LoadSlot,
    Screenshot,
    PowerCycle,
    OtherLayout,
}

impl Hotkey {
    /// Its name in the settings.
    pub fn name(self) -> &'static str {
        match self {
            Self::Pause => "emulator.pause",
            Self::Rewind => "emulator.rewind",
            Self::FastForward => "emulator.fast-forward",
            Self::SaveSlot => "emulator.save",
            Self::NextSlot => "emulator.next-slot",
            Self::LoadSlot => "emulator.load",
            Self::Screenshot => "emulator.screenshot",
            Self::PowerCycle => "emulator.power",
            Self::OtherLayout => "emulator.keyboard",
        }
    }
}

impl Action {
    /// The name of its control or of its hotkey.
    pub fn name(&self) -> &str {
        match self {
            Self::Operate(control) | Self::Turn(control, _) => &control.name,
            Self::Hotkey(hotkey) => hotkey.name(),
        }
    }
}

/// Something that keys can do, as a page of settings shows it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Bound {
    /// The name of its control or of its hotkey.
    pub name: String,
    /// Its name for people.
    pub label: String,
    /// If it turns a knob, whether that is forward.
    pub turn: Option<bool>,
    /// Whether it holds one of the machine's buttons.
    pub is_button: bool,
    /// Whether it is a key of a computer.
    pub is_key: bool,
    /// What does it now.
    pub keys: Sequence,
}

impl Bound {
    /// What `bind` calls it.
    pub fn target(&self) -> String {
        let way = self.turn.map(|it| if it { ".more" } else { ".less" });
        format!("{}{}", self.name, way.unwrap_or_default())
    }

    /// What `set` calls its keys.
    pub fn setting(&self) -> String {
        self.target() + if self.turn.is_none() { ".keys" } else { "" }
    }
}

const HOTKEYS: [(&[Key], Hotkey, &str); 8] = [
    (
        &[Key::Character('p'), Key::Function(9)],
        Hotkey::Pause,
        "Pause",
    ),
    (
        &[Key::Backspace, Key::PageUp, Key::PadLeftShoulder],
        Hotkey::Rewind,
        "Rewind, while held",
    ),
    (
        &[Key::Tab, Key::PageDown, Key::PadRightShoulder],
        Hotkey::FastForward,
        "Fast-forward, while held",
    ),
    (&[Key::Function(6)], Hotkey::SaveSlot, "Save to the slot"),
    (&[Key::Function(7)], Hotkey::NextSlot, "Next slot"),
    (&[Key::Function(8)], Hotkey::LoadSlot, "Load from the slot"),
    (&[Key::Function(12)], Hotkey::Screenshot, "Screenshot"),
    (&[Key::Home], Hotkey::PowerCycle, "Power off and on"),
];

/// The function keys for the switches on a machine's case, in the order of its tree.
const PANEL_KEYS: std::ops::RangeInclusive<u8> = 3..=5;

/// A keypad's keys, and then the host's for each of two.
const KEYPADS: [&str; 3] = ["123456789*0#", "123qweasdzxc", "890iopkl;,./"];

/// One line of the list of keys. A key does what the first binding that has it says.
#[derive(Clone, Debug)]
pub struct Binding {
    pub keys: Vec<Key>,
    pub action: Action,
    pub label: String,
    /// What the user has given it, in the place of `keys`.
    pub chosen: Sequence,
}

impl Binding {
    pub fn described(&self) -> Bound {
        let alone = |key| Combination {
            down: vec![key],
            up: Vec::new(),
        };
        let usual = self.keys.iter().flat_map(|key| key.sources()).map(alone);
        let control = match &self.action {
            Action::Operate(control) => Some(control),
            _ => None,
        };
        Bound {
            name: self.action.name().into(),
            label: self.label.clone(),
            turn: match self.action {
                Action::Turn(_, is_forward) => Some(is_forward),
                _ => None,
            },
            is_button: control.is_some_and(|it| it.kind == ControlKind::Digital),
            is_key: control.is_some_and(|it| matches!(it.role, Role::Key(_) | Role::Chord(_))),
            keys: Sequence(usual.chain(self.chosen.0.clone()).collect()),
        }
    }
}

/// A machine's bindings, with what the user has chosen. Only a computer has a use for the layout.
pub fn chosen(
    emulator: &Emulator,
    layout: Layout,
    assignments: &BTreeMap<String, Assignment>,
) -> Vec<Binding> {
    let layout = emulator.machine().computer().map(|_| layout);
    let mut bindings = of(emulator.tree(), layout);
    assign(&mut bindings, assignments);
    bindings
}

/// Gives bindings the keys that the user has chosen, which then do nothing else.
fn assign(bindings: &mut [Binding], assignments: &BTreeMap<String, Assignment>) {
    let mut taken = Vec::new();
    for binding in bindings.iter_mut() {
        let chosen = assignments
            .get(binding.action.name())
            .and_then(|it| match binding.action {
                Action::Turn(_, false) => it.less.clone(),
                Action::Turn(_, true) => it.more.clone(),
                _ => it.keys.clone(),
            });
        if let Some(chosen) = chosen {
            let alone = chosen
                .0
                .iter()
                .filter(|it| it.down.len() == 1 && it.up.is_empty());
            taken.extend(alone.map(|it| it.down[0]));
            (binding.keys, binding.chosen) = (Vec::new(), chosen);
        }
    }
    for binding in bindings {
        binding.keys.retain(|key| !taken.contains(key));
    }
}

/// A machine with a keyboard has a `layout`.
pub fn of(tree: &Tree, layout: Option<Layout>) -> Vec<Binding> {
    let mut bindings = Vec::new();
    let mut panel = PANEL_KEYS.map(Key::Function);
    let mut controls: Vec<_> = tree.controls().collect();
    controls
        .sort_by_key(|control| matches!(control.role, Role::Select | Role::Start | Role::Panel));
    for control in controls {
        let on_keyboard = layout.and_then(|layout| layout.keys(control.role));
        let keys = match control.role {
            _ if let Some(keys) = on_keyboard => keys,
            Role::Direction(player, way) => direction_keys(player, way),
            Role::Button(0, 0) => vec![
                Key::Character(' '),
                Key::Character('z'),
                Key::Mouse,
                Key::PadButton(0),
            ],
            Role::Button(1, 0) => vec![Key::Character('f'), Key::PadButton(1)],
            Role::Button(player, 0) => vec![Key::PadButton(player)],
            Role::Button(player @ 0..2, button @ 1..3) => {
                let keys = [['x', 'c'], ['g', 'h']][usize::from(player)];
                let pad = (button == 1).then_some(Key::PadSecondButton(player));
                let key = Key::Character(keys[usize::from(button - 1)]);
                [key].into_iter().chain(pad).collect()
            }
            Role::Keypad(player, key) => {
                let keys = KEYPADS.get(usize::from(player) + 1).unwrap_or(&"").chars();
                let found = keys.zip(KEYPADS[0].chars()).find(|it| it.1 == key);
                found.map(|it| Key::Character(it.0)).into_iter().collect()
            }
            Role::Button(..) | Role::Key(_) | Role::Chord(_) => Vec::new(),
            Role::Knob(player) | Role::Height(player) => {
                let ways = match control.role {
                    Role::Knob(_) => [(Direction::Left, "left"), (Direction::Right, "right")],
                    _ => [(Direction::Up, "up"), (Direction::Down, "down")],
                };
                for (way, name) in ways {
                    let action = Action::Turn(control.clone(), way == ways[1].0);
                    bindings.push(Binding {
                        keys: direction_keys(player, way),
                        action,
                        label: format!("{} {name}", control.label),
                        chosen: Sequence::default(),
                    });
                }
                continue;
            }
            Role::Select => vec![Key::Function(1), Key::PadSelect],
            Role::Start => vec![Key::Function(2), Key::Enter, Key::PadStart],
            Role::Panel => Vec::from_iter(panel.find(|key| is_free(&bindings, key))),
        };
        let keys = keys
            .into_iter()
            .filter(|key| is_free(&bindings, key))
            .collect();
        bindings.push(Binding {
            keys,
            action: Action::Operate(control.clone()),
            // MAME's name for it may start with its place in a port.
            label: control.label.rsplit(": ").next().unwrap_or_default().into(),
            chosen: Sequence::default(),
        });
    }
    // A controller that has one button takes either of a gamepad's.
    for place in 0..bindings.len() {
        if let Some(&Key::PadButton(player)) = bindings[place].keys.last()
            && !bindings
                .iter()
                .any(|it| it.keys.contains(&Key::PadSecondButton(player)))
        {
            bindings[place].keys.push(Key::PadSecondButton(player));
        }
    }
    let switch = layout.map(|it| (Layout::SWITCH, Hotkey::OtherLayout, it.other().title()));
    for (keys, hotkey, label) in switch.into_iter().chain(HOTKEYS) {
        bindings.push(Binding {
            keys: keys
                .iter()
                .copied()
                .filter(|key| is_free(&bindings, key))
                .collect(),
            action: Action::Hotkey(hotkey),
            label: label.into(),
            chosen: Sequence::default(),
        });
    }
    bindings
}

fn is_free(bindings: &[Binding], key: &Key) -> bool {
    !bindings.iter().any(|it| it.keys.contains(key))
}

fn direction_keys(player: u8, way: Direction) -> Vec<Key> {
    let letter = match way {
        Direction::Up => 'w',
        Direction::Down => 's',
        Direction::Left => 'a',
        Direction::Right => 'd',
    };
    let keyboard = [Key::Arrow(way), Key::Character(letter)]
        .get(usize::from(player))
        .copied();
    keyboard
        .into_iter()
        .chain([Key::PadDirection(player, way)])
        .collect()
}

/// The list for the user: the keyboard's keys, with each player's directions on one line.
pub fn listed(bindings: &[Binding]) -> Vec<(String, String)> {
    let mut lines: Vec<(String, String)> = Vec::new();
    for Binding {
        keys,
        action,
        label,
        chosen,
    } in bindings
    {
        let names: Vec<String> = keys
            .iter()
            .map(Key::to_string)
            .chain(
                chosen
                    .0
                    .iter()
                    .map(|it| Sequence(vec![it.clone()]).to_string()),
            )
            .filter(|name| !name.is_empty())
            .collect();
        let (separator, label) = match action {
            Action::Operate(Control {
                role: Role::Direction(player, _),
                ..
            }) => (" ", format!("P{} Joystick", player + 1)),
            Action::Operate(Control {
                role: Role::Key(keycap) | Role::Chord(keycap),
                ..
            }) => match keycap {
                Keycap::Character(_) | Keycap::Enter => continue,
                Keycap::Arrow(_) => (" ", "Cursor keys".into()),
                _ => (", ", label.clone()),
            },
            Action::Operate(Control {
                role: Role::Keypad(player, _),
                ..
            }) => (" ", format!("P{} Keypad", player + 1)),
            Action::Turn(control, _) => (" ", control.label.clone()),
            Action::Operate(Control {
                kind: ControlKind::Switch(positions),
                ..
            }) => (", ", format!("{label} ({})", positions.join("/"))),
            _ => (", ", label.clone()),
        };
        match lines.last_mut() {
            _ if names.is_empty() => {}
            Some((keys, last)) if *last == label => {
                *keys = [keys.clone(), names.join(separator)].join(separator)
            }
            _ => lines.push((names.join(separator), label)),
        }
    }
    lines
}

impl Display for Key {
    /// Its name, or nothing if it is not on the keyboard.
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Character(' ') => formatter.write_str("Space"),
            Self::Character(letter) => write!(formatter, "{}", letter.to_uppercase()),
            Self::Arrow(way) => write!(formatter, "{way:?}"),
            Self::Function(number) => write!(formatter, "F{number}"),
            Self::Escape => formatter.write_str("Esc"),
            Self::Enter
            | Self::Shift
            | Self::Ctrl
            | Self::Alt
            | Self::Tab
            | Self::Backspace
            | Self::Delete
            | Self::PageUp
            | Self::PageDown
            | Self::Home
            | Self::End => write!(formatter, "{self:?}"),
            _ => Ok(()),
        }
    }
}
