//! A running system, as every tool sees it.

use crate::tree::{OutputId, RegisterId, Remark, SpaceId, Tree};
use crate::{
    Beam, Cell, Computer, ControlId, Event, Guide, Moment, Picture, Result, Screen, Sound, Taps,
};
use serde::{Deserialize, Serialize};
use std::sync::Arc;

/// Looks at a machine without disturbing it. A probe gets one in the middle of an instruction.
pub trait View {
    /// The present moment.
    fn now(&self) -> Moment;

    /// Where the picture is being drawn.
    fn beam(&self) -> Beam;

    /// The byte that a read would give, with none of a read's side effects. Addresses wrap.
    fn peek(&self, space: SpaceId, address: u32) -> u8;

    /// The byte of ROM or RAM that an address leads to just now, unless it leads to neither.
    fn locate(&self, space: SpaceId, address: u32) -> Option<Cell>;

    /// A register's value.
    fn register(&self, register: RegisterId) -> u64;

    /// The remark that a probe is hearing of.
    fn remark(&self) -> Option<&Remark> {
        None
    }
}

/// A machine that is looked at through the same [`View`] at rest as in the middle of an instruction.
pub trait Viewed {
    /// That view, now.
    fn view(&self) -> impl View;
}

impl<T: Viewed> View for T {
    fn now(&self) -> Moment {
        self.view().now()
    }

    fn beam(&self) -> Beam {
        self.view().beam()
    }

    fn peek(&self, space: SpaceId, address: u32) -> u8 {
        self.view().peek(space, address)
    }

    fn locate(&self, space: SpaceId, address: u32) -> Option<Cell> {
        self.view().locate(space, address)
    }

    fn register(&self, register: RegisterId) -> u64 {
        self.view().register(register)
    }
}

/// A whole system. It always rests between two instructions, with every chip up to date.
///
/// Two machines with equal states that are given equal events at equal moments stay equal, however
/// their runs are cut up, and whether or not a run has a probe or an output.
pub trait Machine: View + Send + Sync {
    /// Runs to the end of the frame, or to the first rest at or after `until` if that is sooner.
    fn run(&mut self, until: Moment, output: Output<'_>) -> Stop;

    /// The same, reporting the accesses that `taps` asks for.
    fn run_probed(&mut self, until: Moment, output: Output<'_>, taps: &mut Taps<'_>) -> Stop;

    /// Changes something from outside, now.
    fn apply(&mut self, event: &Event);

    /// An independent copy, which shares only what cannot change.
    fn fork(&self) -> Box<dyn Machine>;

    /// About how many bytes a fork takes.
    fn footprint(&self) -> usize;

    /// The state, encoded by [`crate::state`]. It holds no ROM.
    fn save(&self) -> Vec<u8>;

    /// A machine with this one's media and options, in a saved state that has been checked.
    fn restored(&self, state: &[u8]) -> Result<Box<dyn Machine>>;

    /// Its devices, as they are mapped now.
    fn tree(&self) -> Tree;

    /// The picture and sound that it makes.
    fn signal(&self) -> Signal;

    /// A control's value.
    fn control(&self, control: ControlId) -> i32;

    /// A named output's value.
    fn output(&self, output: OutputId) -> i64;

    /// What a register's value means, in words, where the number alone says little.
    fn explain(&self, register: RegisterId) -> Option<String>;

    /// Why the program can go no further, if it cannot. Time still passes.
    fn fault(&self) -> Option<String>;

    /// The latest of the mistakes that it has caught the program in, oldest first.
    fn alarms(&self) -> &[Alarm] {
        &[]
    }

    /// Its memories that outlast the power.
    fn nvram(&self) -> Vec<Nvram> {
        Vec::new()
    }

    /// What a debugger needs to know of it.
    fn guide(&self) -> &dyn Guide;

    /// The same, for showing a moment inside an instruction.
    fn guide_mut(&mut self) -> &mut dyn Guide;

    /// Its keyboard, text and tapes, if it is a computer.
    fn computer(&self) -> Option<&dyn Computer> {
        None
    }
}

/// A mistake in the program, after which the machine may still go on. A probe hears of it as an
/// interrupt on the line [`Access::ALARM`](crate::Access::ALARM) of the main CPU.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Alarm {
    /// The rest at which it was raised.
    pub at: Moment,
    /// The frame in which the mistake was made.
    pub frame: u64,
    /// Whose it was: 0 for the main CPU, and from 1 for the guide's coprocessors.
    pub cpu: usize,
    /// What it was.
    pub text: String,
}

/// A memory that outlasts the power, such as an EEPROM.
#[derive(Clone, Debug)]
pub struct Nvram {
    /// A word for the name of its file.
    pub name: &'static str,
    /// Whether every program has the same one, or else it is part of the program's medium.
    pub is_shared: bool,
    /// For poking it.
    pub block: SpaceId,
    /// What it holds. For as long as that does not change, this is the same allocation.
    pub bytes: Arc<[u8]>,
}

/// Why a run returned. With neither reason, the moment that was asked for has come.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Stop {
    /// A frame ended. Its picture is whole until the next run draws over it.
    pub frame: bool,
    /// The probe asked to stop.
    pub probe: bool,
}

impl Stop {
    /// Only the moment that was asked for has come.
    pub const REACHED: Self = Self {
        frame: false,
        probe: false,
    };
}

/// The buffers that a run fills. Either may be left out, and the state comes out the same.
#[derive(Default)]
pub struct Output<'a> {
    /// Gets the part of the frame that the run draws.
    pub picture: Option<&'a mut Picture>,
    /// Gets the run's sound.
    pub sound: Option<&'a mut Sound>,
}

impl Output<'_> {
    /// Lends the same buffers to one more run.
    pub fn again(&mut self) -> Output<'_> {
        Output {
            picture: self.picture.as_deref_mut(),
            sound: self.sound.as_deref_mut(),
        }
    }
}

/// What a machine sends to its television.
#[derive(Clone, Debug, PartialEq)]
pub struct Signal {
    /// Master clocks in a second.
    pub clock_rate: f64,
    /// Master clocks in a standard frame. A program may make its frames longer or shorter.
    pub frame_clocks: u64,
    /// 1 for mono, 2 for stereo.
    pub channels: usize,
    /// How to show the picture.
    pub screen: Screen,
}

impl Signal {
    /// Standard frames in a second.
    pub fn frame_rate(&self) -> f64 {
        self.clock_rate / self.frame_clocks as f64
    }
}
