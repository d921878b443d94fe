//! From the mouse and the sticks to the knobs, balls and guns that follow them.

use super::{Axis, PadAxis};
use crate::Emulator;
use crate::settings::Assignment;
use backporch_core::{Control, ControlKind, Role};

/// The share of its range that a key or a stick at full tilt turns a knob by in a frame.
const KNOB_SPEED: f64 = 1.0 / 90.0;
/// A key takes so many frames to reach that.
const ACCELERATION: u32 = 12;
/// The counts that those roll a ball or a wheel by in a frame, and that the mouse does across the picture.
const ROLL: f64 = 2.0;
const SWEEP: f64 = 256.0;
/// A stick that pushes a control along does nothing this near to its middle.
const DEAD_ZONE: f64 = 0.12;

pub struct Analogue {
    pub control: Control,
    axes: Vec<Axis>,
    is_relative: bool,
    is_reversed: bool,
    sensitivity: f64,
    /// Where it has been put since the last frame.
    aim: Option<f64>,
    /// Movement that it has not been given yet, and more for every frame, in its own units.
    owed: f64,
    drift: f64,
    /// Where the mouse last was.
    last: Option<f64>,
}

impl Analogue {
    /// Unless the control is a button or a switch.
    pub fn of(control: &Control, assignment: Option<&Assignment>) -> Option<Self> {
        let (player, mouse, stick) = match control.role {
            Role::Knob(player) => (player, Axis::MouseX, PadAxis::RightX),
            Role::Height(player) => (player, Axis::MouseY, PadAxis::RightY),
            _ => return None,
        };
        let assignment = assignment.cloned().unwrap_or_default();
        let usual = [Axis::Pad(player, stick)]
            .into_iter()
            .chain((player == 0).then_some(mouse));
        Some(Self {
            axes: assignment
                .axis
                .map_or_else(|| usual.collect(), |axis| vec![axis]),
            is_relative: assignment.relative == Some(true) || control.kind == ControlKind::Relative,
            is_reversed: assignment.reverse == Some(true),
            sensitivity: f64::from(assignment.sensitivity.unwrap_or(100)) / 100.0,
            control: control.clone(),
            aim: None,
            owed: 0.0,
            drift: 0.0,
            last: None,
        })
    }

    /// Its units for a frame at full speed, and for a sweep of the mouse.
    fn rates(&self) -> [f64; 2] {
        let full = f64::from(Control::FULL_SCALE);
        match self.control.kind {
            ControlKind::Relative => [ROLL, SWEEP],
            _ => [KNOB_SPEED * full, full],
        }
        .map(|rate| rate * self.sensitivity)
    }

    /// An axis has moved.
    pub fn follow(&mut self, axis: Axis, place: f64) {
        if !self.axes.contains(&axis) {
            return;
        }
        let offset = if self.is_reversed {
            0.5 - place
        } else {
            place - 0.5
        };
        let [speed, sweep] = self.rates();
        match axis {
            _ if !self.is_relative => self.aim = Some(0.5 + offset * self.sensitivity),
            Axis::Pad(_, PadAxis::L2 | PadAxis::R2) => {
                self.drift = speed * if self.is_reversed { -place } else { place }
            }
            Axis::Pad(..) if 2.0 * offset.abs() < DEAD_ZONE => self.drift = 0.0,
            Axis::Pad(..) => self.drift = 2.0 * offset * speed,
            _ => self.owed += sweep * (offset - self.last.replace(offset).unwrap_or(offset)),
        }
    }

    /// A key that turns it has been down for so many frames before this one.
    pub fn turn(&mut self, is_forward: bool, frames: u32) {
        let share = match self.control.kind {
            ControlKind::Relative => 1.0,
            _ => f64::from(frames.saturating_add(1).min(ACCELERATION)) / f64::from(ACCELERATION),
        };
        self.owed += share * self.rates()[0] * if is_forward { 1.0 } else { -1.0 };
    }

    /// Sets the control for the next frame, if anything has moved it.
    pub fn apply(&mut self, emulator: &mut Emulator) {
        let (aim, id) = (self.aim.take(), self.control.id);
        let step = (self.owed + self.drift).trunc();
        self.owed += self.drift - step;
        // A mouse that is only passing over the window must not end a replay.
        if emulator.is_replaying() || aim.is_none() && step == 0.0 {
            return;
        }
        let full = f64::from(Control::FULL_SCALE);
        let value = match (&self.control.kind, aim) {
            (ControlKind::Relative, _) => step,
            (_, Some(aim)) => (aim * full + step).clamp(0.0, full),
            (_, None) => (f64::from(emulator.control(id)) + step).clamp(0.0, full),
        };
        emulator.set_control(id, value as i32);
    }
}
