//! What the debugger needs from the floors above it.

use crate::{Debugger, Given, HostCommand, Occasion};
use backporch_core::{Event, Medium, Moment, Picture, Result, Stop, Taps};
use backporch_timeline::Timeline;
use std::path::{Path, PathBuf};
use std::sync::atomic::AtomicBool;

/// What kind of line is printed. A terminal gives each its own colour and stream.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tone {
    /// A command's result.
    Plain,
    /// Why the machine stopped, or the line that it stands at.
    Marked,
    /// The registers and the time.
    Status,
    /// Something that did not stop the command.
    Notice,
    /// Why a command failed.
    Error,
}

/// The owner of the machine, and the way to the user.
pub trait Host {
    /// The machine and its past.
    fn timeline(&self) -> &Timeline;

    /// A number that changes whenever another timeline takes that one's place.
    fn era(&self) -> u64;

    /// Gets ready to run: takes a new frame's input, and applies the events that are due. Gives the
    /// time of the next event, or nothing if the run has had its last frame.
    fn prepare(&mut self) -> Result<Option<Moment>>;

    /// Runs to `until` or the end of the frame, with picture and sound. If it is `live`, the user
    /// may want to play meanwhile.
    fn run(&mut self, until: Moment, taps: &mut Taps<'_>, live: bool) -> Result<Stop>;

    /// The machine has stopped, and is showing this picture.
    fn halted(&mut self, picture: Option<&Picture>);

    /// Goes to a moment that has been reached before.
    fn seek(&mut self, moment: Moment);

    /// Changes the machine now, and drops whatever had followed.
    fn apply(&mut self, event: Event);

    /// Changes it now, and keeps the input that followed.
    fn insert(&mut self, event: Event);

    /// The frame so far, over the one before it.
    fn picture(&self) -> &Picture;

    /// Set when the user wants the command to stop. The debugger clears it.
    fn interruption(&self) -> &AtomicBool;

    /// Who set that, for "Stopped by", unless it was for a pause of which the user is not to hear.
    fn interrupter(&self) -> Option<&'static str>;

    /// The sources of sound that are left out of the mix, a bit for each.
    fn muted(&self) -> u32;

    /// Changes those.
    fn set_muted(&mut self, sources: u32);

    /// Shows one line, which has no control characters.
    fn print(&mut self, tone: Tone, line: &str);

    /// Shows a picture among those lines.
    fn print_picture(&mut self, picture: &Picture);

    /// Clears those lines away, and with `history` the commands that were typed.
    fn clear(&mut self, history: bool);

    /// A picture as a PNG file.
    fn screenshot(&self, picture: &Picture) -> Vec<u8>;

    /// A save state's file.
    fn state(&self) -> Vec<u8>;

    /// Carries on from such a file.
    fn load_state(&mut self, path: &Path) -> Result<()>;

    /// Where the program's numbered save state is kept.
    fn slot(&self, number: u8) -> Result<PathBuf>;

    /// A recording of the whole timeline, as a file.
    fn recording(&mut self) -> Vec<u8>;

    /// Takes such a file as the timeline, and goes to its end.
    fn load_recording(&mut self, path: &Path) -> Result<()>;

    /// Each slot, with its medium.
    fn media(&self) -> Vec<(&'static str, Option<Medium>)>;

    /// Puts a file in a slot, or empties it.
    fn mount(&mut self, slot: &str, path: Option<&Path>) -> Result<()>;

    /// The program's file, if it has one.
    fn program_path(&self) -> Option<PathBuf>;

    /// Reads the program again, and plays the same input to the same frame.
    fn reload(&mut self) -> Result<()>;

    /// The commands that it adds to every dialect.
    fn commands(&self) -> Vec<HostCommand>;

    /// What can be completed for their parameters: by a parameter's name, which may follow a
    /// command's and a space, or for a `VALUE` by the argument before it.
    fn completions(&self) -> Vec<(String, Vec<String>)>;

    /// Carries one of them out, and gives the lines of its answer.
    fn carry_out(&mut self, debugger: &mut Debugger, given: &Given) -> Result<Vec<String>>;

    /// Gives the scripts a turn, as after every run. They may use the debugger meanwhile.
    fn attend(&mut self, debugger: &mut Debugger, occasion: Occasion<'_>) -> Result<()>;
}
