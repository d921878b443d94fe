//! What every machine and every tool shares. Internal to Backporch: nothing here is a stable API.
//!
//! A [`Machine`] is a value: it can be cloned, and running it is a pure function of its state and
//! of the [`Event`]s applied to it. Tools learn everything about one from its device [`tree`].

mod blocks;
mod clock;
mod computer;
mod control;
mod dispatch;
mod error;
mod event;
pub mod fields;
mod filter;
mod firmware;
mod folder;
mod guide;
mod machine;
mod options;
mod picture;
mod probe;
pub mod processor;
mod random;
mod sound;
pub mod state;
mod system;
pub mod text;
pub mod tree;

pub use blocks::{Blocks, DiskBlock, Overlay};
pub use clock::{Beam, Clock, Moment};
pub use computer::{Computer, Keycap};
pub use control::{Control, ControlId, ControlKind, Direction, Role};
pub use error::{Error, Result};
pub use event::Event;
pub use filter::{Filter, Marks, Summary};
pub use firmware::{Firmware, Standing};
pub use folder::{FileAnswer, FileRequest};
pub use guide::{Cause, Cell, Dot, Guide, Label, Measures, Piece};
pub use machine::{Alarm, Machine, Nvram, Output, Signal, Stop, View, Viewed};
pub use options::{OptionSpec, Options};
pub use picture::{Area, Decoding, Palette, Picture, Rgb, Screen, decode_colour};
pub use probe::{Access, AccessKind, Listener, NoProbe, Probe, Sparse, Taps, Verdict};
pub use random::Random;
pub use sound::Sound;
pub use system::{Built, Fact, FactValue, Fit, Medium, Particulars, Setup, System};
