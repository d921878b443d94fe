//! Everything between a system and a front end. Internal to Backporch: nothing here is a stable API.
//!
//! A [`Request`] names files. Opening it gives a [`Program`], which is a system and its media. An
//! [`Emulator`] runs that a frame at a time, and a [`Player`] paces one on a thread of its own.

pub mod catalogue;
pub mod commands;
mod copies;
pub mod disk_file;
mod disk_report;
mod emulator;
pub mod firmware;
pub mod folders;
mod hard_disk;
mod host_folder;
mod image;
pub mod library;
mod media;
pub mod midi;
mod nvram;
mod player;
mod program;
mod replay;
pub mod settings;
pub mod stored;
mod television;
pub mod testing;
#[cfg(test)]
mod tests;
mod video;
mod wav;
mod writes;

pub use backporch_layout::{Painter, Raster, Scene};
pub use backporch_lua::{Settings as ScriptSettings, Stream};
pub use copies::{Copies, Written};
pub use emulator::{Console, Emulator, Flow, Observer, Workbench};
pub use image::{Image, indexed_png, raw_png};
pub use media::{Found, find_media, sha1};
#[cfg(feature = "speaker")]
pub use player::Speaker;
pub use player::{
    About, Axis, Bound, Cause, Combination, Command, Frame, Hotkey, Job, Key, Listener, PadAxis,
    PadKey, Player, Remote, Sequence, SoundQueue, Standing, Start, Update, Visit,
};
pub use program::{Program, Request};
pub use television::Television;
pub use video::{Camera, Video, VideoFormat};
pub use wav::WavFile;
