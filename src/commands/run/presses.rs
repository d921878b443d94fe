//! `--press`: holding controls on given frames.

use crate::commands::program;
use backporch_core::{ControlId, ControlKind, Result};
use backporch_emulator::Emulator;
use std::collections::BTreeMap;
use std::ops::RangeInclusive;
use std::str::FromStr;

/// One `--press`, as it was written.
#[derive(Clone)]
pub struct Press {
    frames: RangeInclusive<u64>,
    control: String,
    value: Option<String>,
}

impl FromStr for Press {
    type Err = String;

    fn from_str(argument: &str) -> Result<Self, String> {
        let (frames, control) = argument
            .split_once(':')
            .ok_or("it needs frames, a `:` and a control, as in 60-70:reset")?;
        let (first, last) = frames.split_once('-').unwrap_or((frames, frames));
        let frames = program::frames(first)?..=program::frames(last)?;
        if frames.is_empty() {
            return Err("its last frame is before its first".into());
        }
        let (control, value) = control
            .split_once('=')
            .map_or((control, None), |(name, value)| (name, Some(value.into())));
        Ok(Self {
            frames,
            control: control.into(),
            value,
        })
    }
}

pub struct Presses {
    /// Where two for a control overlap, the later counts.
    list: Vec<(RangeInclusive<u64>, ControlId, i32)>,
    /// The controls that are being held, and the values that they go back to.
    held: BTreeMap<ControlId, i32>,
}

impl Presses {
    pub fn new(presses: &[Press], emulator: &Emulator) -> Result<Self> {
        let tree = emulator.tree();
        let resolve = |press: &Press| {
            let control = emulator.control_named(&press.control)?;
            Ok((
                press.frames.clone(),
                control.id,
                control.parse(press.value.as_deref())?,
            ))
        };
        // A button that a loaded state has down would otherwise never come up.
        let is_down =
            |id: &ControlId| !emulator.is_replaying() && emulator.machine().control(*id) != 0;
        let buttons = tree
            .controls()
            .filter(|control| control.kind == ControlKind::Digital);
        let held = buttons
            .map(|control| control.id)
            .filter(is_down)
            .map(|id| (id, 0))
            .collect();
        Ok(Self {
            list: presses.iter().map(resolve).collect::<Result<_>>()?,
            held,
        })
    }

    /// Sets the controls for a frame.
    pub fn apply(&mut self, frame: u64, emulator: &mut Emulator) {
        let active = self
            .list
            .iter()
            .filter(|(frames, ..)| frames.contains(&frame));
        let wanted: BTreeMap<ControlId, i32> = active.map(|&(_, id, value)| (id, value)).collect();
        for (id, before) in self.held.extract_if(.., |id, _| !wanted.contains_key(id)) {
            emulator.set_control(id, before);
        }
        for (id, value) in wanted {
            let returns = emulator
                .tree()
                .controls()
                .any(|control| control.id == id && control.kind != ControlKind::Relative);
            if returns {
                self.held.entry(id).or_insert(emulator.control(id));
            }
            emulator.set_control(id, value);
        }
    }
}
