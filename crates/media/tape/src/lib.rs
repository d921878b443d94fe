//! Cassette images: TAP, TZX, PZX, CSW and WAV. Internal to Backporch.
//!
//! Every format is read into the same [`Tape`], which never changes as it plays: a [`Cursor`] moves
//! along it and gives its pulses. Lengths are in T-states of a 3.5 MHz clock.

mod block;
mod cursor;
mod pzx;
mod recordings;
mod run;
mod tap;
#[cfg(test)]
mod tests;
mod tzx;
mod wave;

pub use block::{Block, Header, checksum};
pub use cursor::{Cursor, Pulse, Stop};
pub use wave::Wave;

use backporch_core::text::grouped;
use backporch_core::{Error, Result};

/// T-states in a second.
pub const RATE: u32 = 3_500_000;

/// More than any real tape has. They bound the memory that a damaged file can claim.
const MOST_BLOCKS: usize = 50_000;
const MOST_RUNS: usize = 1 << 20;

/// Of pulses whose lengths are kept one by one: over an hour of the quickest loaders'.
const MOST_PULSES: usize = 1 << 25;

/// A kind of tape file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    /// The bytes of blocks as the Spectrum's ROM saves them.
    Tap,
    /// Blocks of any timing, with loops and notes.
    Tzx,
    /// Pulses, and data as sequences of pulses.
    Pzx,
    /// The lengths of a square wave's pulses.
    Csw,
    /// Sound.
    Wav,
}

impl Format {
    /// The format that a file's content proves it to have.
    pub fn of(bytes: &[u8]) -> Option<Self> {
        if bytes.starts_with(tzx::SIGNATURE) {
            Some(Self::Tzx)
        } else if bytes.starts_with(pzx::SIGNATURE) {
            Some(Self::Pzx)
        } else if bytes.starts_with(recordings::CSW_SIGNATURE) {
            Some(Self::Csw)
        } else if Wave::has_signature(bytes) {
            Some(Self::Wav)
        } else {
            tap::starts_with_header(bytes).then_some(Self::Tap)
        }
    }

    /// The format that has this extension, which is in lower case.
    pub fn named(extension: &str) -> Option<Self> {
        let all = [Self::Tap, Self::Tzx, Self::Pzx, Self::Csw, Self::Wav];
        all.into_iter().find(|it| it.extension() == extension)
    }

    /// Its usual extension.
    pub fn extension(self) -> &'static str {
        match self {
            Self::Tap => "tap",
            Self::Tzx => "tzx",
            Self::Pzx => "pzx",
            Self::Csw => "csw",
            Self::Wav => "wav",
        }
    }
}

/// What is on a cassette.
#[derive(Clone, Debug)]
pub struct Tape {
    /// The kind of file that it came from.
    pub format: Format,
    /// Its blocks, as far as they are whole.
    pub blocks: Vec<Block>,
    /// What is untidy about the file.
    pub notices: Vec<String>,
    /// Which block the file ends in, if it is cut short.
    pub cut: Option<Error>,
    /// Whether the file says that its program uses a 128K machine.
    pub for_128k: bool,
    /// How many of the file's bytes hold those blocks.
    whole: usize,
    /// How many runs they have, and how many pulses those list.
    runs: usize,
    pulses: usize,
}

impl Tape {
    /// A tape with nothing on it.
    pub fn blank(format: Format) -> Self {
        Self {
            format,
            blocks: Vec::new(),
            notices: Vec::new(),
            cut: None,
            for_128k: false,
            whole: 0,
            runs: 0,
            pulses: 0,
        }
    }

    /// Reads a file. One that is empty is a blank tape.
    pub fn read(format: Format, bytes: &[u8]) -> Result<Self> {
        let mut tape = Self::blank(format);
        match format {
            _ if bytes.is_empty() => {}
            Format::Tap => tap::read(&mut tape, bytes)?,
            _ if Format::of(bytes) != Some(format) => {
                let name = format.extension().to_uppercase();
                return Err(Error::new(format!(
                    "it does not start as a {name} file does"
                )));
            }
            Format::Tzx => tzx::read(&mut tape, bytes)?,
            Format::Pzx => pzx::read(&mut tape, bytes)?,
            Format::Csw => recordings::read_csw(&mut tape, bytes)?,
            Format::Wav => recordings::read_wav(&mut tape, bytes)?,
        }
        Ok(tape)
    }

    /// How many blocks there are, up to the last that makes a sound or may lead back to one.
    pub fn sounding_blocks(&self) -> usize {
        let last = self
            .blocks
            .iter()
            .rposition(|it| it.is_signal() || it.leads_elsewhere());
        last.map_or(0, |last| last + 1)
    }

    /// The file `original`, from which this was read, with more blocks as the ROM saves them.
    pub fn extended<'a>(
        &self,
        original: &[u8],
        blocks: impl IntoIterator<Item = &'a [u8]>,
    ) -> Result<Vec<u8>> {
        let mut file = original[..self.whole].to_vec();
        let prefix = match self.format {
            Format::Tap => &[][..],
            Format::Tzx => tzx::STANDARD_BLOCK,
            format => {
                let message = format!("a .{} file cannot be saved to", format.extension());
                return Err(Error::new(message).with_hint("save to a .tap or a .tzx file"));
            }
        };
        if file.is_empty() && self.format == Format::Tzx {
            file = [tzx::SIGNATURE, &tzx::VERSION].concat();
        }
        for block in blocks {
            let length = u16::try_from(block.len())
                .map_err(|_| Error::new("a block of over 65,533 bytes does not fit in the file"))?;
            file.extend([prefix, &length.to_le_bytes(), block].concat());
        }
        Ok(file)
    }

    fn push(&mut self, block: Block) -> Result<()> {
        let symbols = block.runs.iter().flat_map(|run| run.alphabet.iter());
        self.pulses += symbols.map(|it| it.pulses.len()).sum::<usize>();
        self.runs += block.runs.len();
        check_count("blocks", self.blocks.len() + 1, MOST_BLOCKS)?;
        check_count("tones", self.runs, MOST_RUNS)?;
        check_count("pulses", self.pulses, MOST_PULSES)?;
        self.blocks.push(block);
        Ok(())
    }

    /// Adds a block as the ROM saves it, and notes a wrong checksum.
    fn push_standard(&mut self, bytes: &[u8], pause: u16) -> Result<()> {
        // Protected programs have blocks like this on purpose, so one notice is enough.
        if checksum(bytes) != 0 && self.notices.is_empty() {
            let number = self.blocks.len() + 1;
            let notice = format!("block {number} has a wrong checksum, and is played as it is");
            self.notices.push(notice);
        }
        self.push(Block::standard(bytes, pause))
    }

    /// Notes that the next block needs more bytes than the file has left.
    fn note_cut(&mut self, kind: &str, needed: usize, left: usize) {
        self.cut = Some(Error::new(format!(
            "block {} ({kind}) needs {} bytes, but the file ends after {}",
            self.blocks.len() + 1,
            grouped(needed as u64),
            grouped(left as u64),
        )));
    }

    fn note_junk(&mut self, count: usize) {
        let count = grouped(count as u64);
        self.notices.push(format!(
            "the last {count} bytes are not a block, and are left out"
        ));
    }
}

fn check_count(things: &str, count: usize, most: usize) -> Result<()> {
    if count <= most {
        return Ok(());
    }
    let limit = grouped(most as u64);
    Err(Error::new(format!(
        "it has too many {things}: the limit is {limit}"
    )))
}
