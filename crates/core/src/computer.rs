//! What a computer has and a console lacks: a keyboard, text, tapes and other emulators' files.

use crate::{Clock, Direction, Error, FileRequest, Medium, Overlay, Result};

/// The side of a [`Machine`](crate::Machine) that only a computer has.
pub trait Computer {
    /// What its ROM has printed during the last frame.
    fn printed(&self) -> &str;

    /// The text on its screen, a line for each row.
    fn screen_text(&self) -> String;

    /// What to type to make it go on printing, if it has stopped to ask.
    fn awaited_answer(&self) -> Option<&'static str>;

    /// Whether its ROM is reading a line, so that text is surer to arrive than held keys are.
    fn takes_text(&self) -> bool;

    /// Whether it has a character, or one near enough. Typed text loses those that it has not.
    fn can_type(&self, character: char) -> bool;

    /// Whether it is loading or being typed at, which nobody wants to wait for.
    fn is_busy(&self) -> bool;

    /// Whether it has come to the end of another emulator's recording.
    fn has_played_out(&self) -> bool;

    /// The file for a slot, with what the machine has written, unless it has written nothing.
    /// If the slot's kind of file cannot take a write, this is another kind, with only what is new.
    fn written(&self, slot: &str) -> Option<Medium>;

    /// Refuses a slot whose file could not be replaced by what `written` gives.
    fn check_writable(&self, slot: &str) -> Result<()>;

    /// The seconds into its tape at which each block starts, and then the tape's length.
    fn tape_times(&self) -> Vec<f64> {
        Vec::new()
    }

    /// The machine as a file with one of its system's `snapshots` extensions.
    fn snapshot(&self, extension: &str) -> Result<Vec<u8>>;

    /// What the last [`Event::Insert`](crate::Event::Insert) left in a slot, if it has had one.
    fn inserted(&self, slot: &str) -> Option<Option<&Medium>>;

    /// Refuses a medium that an [`Event::Insert`](crate::Event::Insert) could not put in a slot.
    fn check_medium(&self, slot: &str, _medium: &Medium) -> Result<()> {
        Err(Error::misuse(format!(
            "`{slot}` cannot be changed while the machine runs"
        )))
    }

    /// Whether a slot is a floppy drive, whose disk is changed by an event.
    fn is_drive(&self, slot: &str) -> bool {
        self.pack(slot, &[]).is_some()
    }

    /// What it has written to its hard disk, if it has one.
    fn hard_disk_writes(&self) -> Option<&Overlay> {
        None
    }

    /// If it has a MIDI output: the latest bytes that it has sent, a frame's worth at least, each
    /// with the clock at which it was whole.
    fn midi_sent(&self) -> Option<&[(Clock, u8)]> {
        None
    }

    /// Whether it has an input for an [`Event::Midi`](crate::Event::Midi).
    fn takes_midi(&self) -> bool {
        false
    }

    /// What it is waiting for a folder to do.
    fn request(&self) -> Option<&FileRequest> {
        None
    }

    /// A disk for a slot that holds some files, and the names of those that did not fit; unless the
    /// slot reaches its folder by requests.
    fn pack(&self, _slot: &str, _files: &[Medium]) -> Option<(Medium, Vec<String>)> {
        None
    }
}

/// What a key of a computer is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Keycap {
    /// It types this. A letter is in lower case.
    Character(char),
    /// It ends a line.
    Enter,
    /// It rubs out.
    Backspace,
    /// It moves the cursor.
    Arrow(Direction),
    /// The shift for capitals.
    Shift,
    /// The other shift.
    Control,
    /// It changes what the next key means.
    Mode,
    /// It leaves or quotes something.
    Escape,
    /// It stops a program.
    Break,
    /// It brings a line down to be changed.
    Edit,
}

impl Keycap {
    /// What stands for it in the text of an [`Event::Type`](crate::Event::Type), if anything does.
    pub fn as_text(self) -> Option<char> {
        match self {
            Self::Character(character) => Some(character),
            Self::Enter => Some('\n'),
            Self::Backspace => Some('\x08'),
            // ASCII's four device controls.
            Self::Arrow(way) => Some(char::from(0x11 + way as u8)),
            Self::Escape => Some('\x1b'),
            Self::Shift | Self::Control | Self::Mode | Self::Break | Self::Edit => None,
        }
    }
}
