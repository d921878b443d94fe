//! From the keys that are down to the values of a machine's controls.

use super::analogue::Analogue;
use super::bindings::{self, Action, Binding, Bound, Hotkey, Key};
use super::layout::Layout;
use super::{Axis, Combination};
use crate::Emulator;
use crate::settings::Assignment;
use backporch_core::{Control, ControlId, ControlKind, Direction, Keycap, Role};
use std::collections::{BTreeMap, HashSet};

/// Even the quickest tap lasts this many frames, since many games look only on every other one.
const SHORTEST_PRESS: u32 = 2;

struct Held {
    combination: Combination,
    action: Action,
    frames: u32,
    released: bool,
}

#[derive(Default)]
pub struct Input {
    /// If the machine has a keyboard.
    layout: Option<Layout>,
    /// What the user has chosen, by the name of a control.
    assignments: BTreeMap<String, Assignment>,
    bindings: Vec<Binding>,
    analogues: Vec<Analogue>,
    down: HashSet<Key>,
    /// In the order in which they went down.
    held: Vec<Held>,
    /// The buttons that the host last said were down. Only changes are sent, so that a replay or
    /// a `--press` is left alone until a key is touched.
    sent: BTreeMap<ControlId, bool>,
}

impl Input {
    /// The machine may have other controls now. Keys that are down stay down.
    pub fn rebind(
        &mut self,
        emulator: &Emulator,
        layout: Layout,
        assignments: BTreeMap<String, Assignment>,
    ) {
        self.layout = emulator.machine().computer().map(|_| layout);
        self.bindings = bindings::chosen(emulator, layout, &assignments);
        self.assignments = assignments;
        let analogue = |it: &Control| Analogue::of(it, self.assignments.get(&it.name));
        self.analogues = emulator.tree().controls().filter_map(analogue).collect();
        self.held.retain(|held| {
            self.bindings
                .iter()
                .any(|binding| binding.action == held.action)
        });
    }

    pub fn listed(&self) -> Vec<(String, String)> {
        bindings::listed(&self.bindings)
    }

    pub fn described(&self) -> Vec<Bound> {
        self.bindings.iter().map(Binding::described).collect()
    }

    /// A key has gone down, or repeats, and may have typed a character on the host. Returns what it
    /// holds, unless it was down already.
    pub fn press(
        &mut self,
        key: Key,
        character: Option<char>,
        emulator: &mut Emulator,
    ) -> Option<Action> {
        let is_new = self.down.insert(key);
        let mut held = self.held.iter().filter(|it| !it.released);
        if !is_new && held.any(|it| it.combination.down.contains(&key)) {
            return None;
        }
        for held in &mut self.held {
            held.released |= held.combination.up.contains(&key);
        }
        if let Some((combination, action)) = self.chosen(key) {
            // The keys of a combination no longer do what they do alone.
            for held in &mut self.held {
                held.released |= held
                    .combination
                    .down
                    .iter()
                    .all(|it| combination.down.contains(it));
            }
            return Some(self.hold(combination, action));
        }
        let character = character.filter(|_| self.layout == Some(Layout::Typing));
        let meant = character.map_or(key.usual(), |it| Key::Character(it.to_ascii_lowercase()));
        let binding = self.bindings.iter().find(|it| it.keys.contains(&meant));
        let action = binding.map(|binding| binding.action.clone());
        let text = character.or_else(|| keycap(action.as_ref()?)?.as_text());
        if let Some(text) = text.filter(|_| self.is_typing(emulator)) {
            emulator.type_text(text.into());
            return None;
        }
        let (down, up) = (vec![key], Vec::new());
        Some(self.hold(Combination { down, up }, action?))
    }

    /// The longest of the user's combinations that a key completes.
    fn chosen(&self, key: Key) -> Option<(Combination, Action)> {
        let all = self.bindings.iter();
        let all = all.flat_map(|binding| binding.chosen.0.iter().map(|it| (it, &binding.action)));
        let complete = all.filter(|(Combination { down, up }, _)| {
            down.contains(&key)
                && down.iter().all(|it| self.down.contains(it))
                && !up.iter().any(|it| self.down.contains(it))
        });
        let (combination, action) = complete.max_by_key(|it| it.0.down.len())?;
        Some((combination.clone(), action.clone()))
    }

    fn hold(&mut self, combination: Combination, action: Action) -> Action {
        self.held.push(Held {
            combination,
            action: action.clone(),
            frames: 0,
            released: false,
        });
        action
    }

    /// Whether to send text in place of keys. A ROM's own scan of the keyboard loses keys that
    /// overlap or come quickly, as a touch typist's do.
    fn is_typing(&self, emulator: &Emulator) -> bool {
        let computer = emulator.machine().computer();
        let shifts = |held: &Held| keycap(&held.action) == Some(Keycap::Control) && !held.released;
        self.layout == Some(Layout::Typing)
            && computer.is_some_and(|computer| computer.takes_text())
            && !self.held.iter().any(shifts)
    }

    /// A key has come up; or with none, every key.
    pub fn release(&mut self, key: Option<Key>) {
        self.down.retain(|down| key.is_some_and(|key| key != *down));
        for held in &mut self.held {
            held.released |= key.is_none_or(|key| held.combination.down.contains(&key));
        }
    }

    /// An axis has moved.
    pub fn follow(&mut self, axis: Axis, place: f64) {
        self.analogues
            .iter_mut()
            .for_each(|it| it.follow(axis, place));
    }

    pub fn holds_any(&self) -> bool {
        !self.held.is_empty()
    }

    pub fn holds(&self, hotkey: Hotkey) -> bool {
        self.held
            .iter()
            .any(|held| held.action == Action::Hotkey(hotkey))
    }

    /// A frame's time has passed, whether or not the machine ran.
    pub fn age(&mut self) {
        self.held.retain_mut(|held| {
            held.frames = held.frames.saturating_add(1);
            let shortest = if matches!(held.action, Action::Operate(_)) {
                SHORTEST_PRESS
            } else {
                1
            };
            !held.released || held.frames < shortest
        });
    }

    /// The machine has been put at another moment, with whatever was held then.
    pub fn forget_machine(&mut self, emulator: &Emulator) {
        let buttons = emulator
            .tree()
            .controls()
            .filter(|control| control.kind == ControlKind::Digital);
        self.sent = buttons
            .map(|control| (control.id, emulator.control(control.id) != 0))
            .collect();
    }

    /// Sets the controls for the next frame.
    pub fn apply(&mut self, emulator: &mut Emulator) {
        let mut down: Vec<&Control> = Vec::new();
        for held in &self.held {
            match &held.action {
                Action::Operate(control) if control.kind == ControlKind::Digital => {
                    // No stick goes two opposite ways, and games misbehave if it does. The later wins.
                    down.retain(|other| !opposite(other.role, control.role));
                    let rate = self
                        .assignments
                        .get(&control.name)
                        .and_then(|it| it.autofire);
                    let half = rate.filter(|it| *it > 0).map(|rate| {
                        (emulator.signal().frame_rate() / f64::from(rate) / 2.0)
                            .round()
                            .max(1.0)
                    });
                    if half.is_none_or(|half| (held.frames / half as u32).is_multiple_of(2)) {
                        down.push(control);
                    }
                }
                Action::Turn(control, is_forward) => {
                    let turned = self
                        .analogues
                        .iter_mut()
                        .filter(|it| it.control.id == control.id);
                    turned.for_each(|it| it.turn(*is_forward, held.frames));
                }
                _ => {}
            }
        }
        for control in &down {
            self.sent.entry(control.id).or_insert(false);
        }
        for (id, sent) in &mut self.sent {
            let is_down = down.iter().any(|control| control.id == *id);
            if std::mem::replace(sent, is_down) != is_down {
                emulator.set_control(*id, is_down.into());
            }
        }
        self.analogues.iter_mut().for_each(|it| it.apply(emulator));
    }
}

fn keycap(action: &Action) -> Option<Keycap> {
    match action {
        Action::Operate(Control {
            role: Role::Key(keycap) | Role::Chord(keycap),
            ..
        }) => Some(*keycap),
        _ => None,
    }
}

fn opposite(one: Role, other: Role) -> bool {
    let vertical = |way| matches!(way, Direction::Up | Direction::Down);
    matches!((one, other), (Role::Direction(player, way), Role::Direction(other_player, other_way))
        if player == other_player && vertical(way) == vertical(other_way))
}
