//! The debugger's words on the terminal: results on standard output, and trouble on standard error.

use crate::interrupt;
use crate::results::still_read;
use backporch_core::{Error, Result};
use backporch_debugger::Tone;
use backporch_emulator::{Console, Copies, Image, Written};
use rustyline::ExternalPrinter;
use std::io::{IsTerminal, Write, stderr, stdout};
use std::sync::atomic::{AtomicBool, Ordering};

/// How wide a picture in plain characters is.
const COLUMNS: usize = 80;

pub struct Output {
    /// Whether standard output, and standard error, take colours.
    colours: [bool; 2],
    /// While the user is typing, this prints above their line.
    pub printer: Option<Box<dyn ExternalPrinter + Send>>,
    pub is_typing: bool,
    pub forgets_history: bool,
    /// With none, nothing is written unasked.
    pub copies: Option<Copies>,
    is_read: bool,
    error: Option<Error>,
}

impl Output {
    pub fn new() -> Self {
        let is_wanted = std::env::var_os("NO_COLOR").is_none_or(|it| it.is_empty())
            && std::env::var_os("TERM").is_none_or(|it| it != "dumb");
        Self {
            colours: [stdout().is_terminal(), stderr().is_terminal()].map(|it| it && is_wanted),
            printer: None,
            is_typing: false,
            forgets_history: false,
            copies: None,
            is_read: true,
            error: None,
        }
    }

    /// With nobody reading, there is no point in running on.
    pub fn write(&mut self, bytes: &[u8]) {
        let mut output = stdout().lock();
        let written = still_read(output.write_all(bytes).and_then(|()| output.flush()));
        if written != Ok(true) {
            interrupt::flag().store(true, Ordering::Relaxed);
            (self.is_read, self.error) = (false, written.err());
        }
    }

    pub fn is_read(&self) -> bool {
        self.is_read
    }

    pub fn finish(&mut self) -> Result<()> {
        self.error.take().map_or(Ok(()), Err)
    }
}

impl Console for Output {
    fn print(&mut self, tone: Tone, line: &str) {
        let (is_trouble, colour) = match tone {
            Tone::Plain => (false, None),
            Tone::Marked => (false, Some("1;33")),
            Tone::Status => (false, Some("36")),
            Tone::Notice => (true, None),
            Tone::Error => (true, Some("1;31")),
        };
        let line = match colour.filter(|_| self.colours[usize::from(is_trouble)]) {
            Some(colour) => format!("\x1b[{colour}m{line}\x1b[0m\n"),
            None => format!("{line}\n"),
        };
        // If the terminal or standard error has gone, there is nowhere left to complain.
        match self.printer.as_mut().filter(|_| self.is_typing) {
            Some(printer) => _ = printer.print(line),
            None if is_trouble => _ = stderr().write_all(line.as_bytes()),
            None => self.write(line.as_bytes()),
        }
    }

    fn print_image(&mut self, image: &Image) {
        match self.colours[0] {
            true => self.write(&backporch_terminal::as_colours(image)),
            false => self.write(backporch_terminal::as_text(image, COLUMNS).as_bytes()),
        }
    }

    fn clear(&mut self, history: bool) {
        self.forgets_history |= history;
        if !history && stdout().is_terminal() {
            self.write(b"\x1b[2J\x1b[H");
        }
    }

    fn interruption(&self) -> &AtomicBool {
        interrupt::flag()
    }

    fn keep(&mut self, written: Written) -> bool {
        let Some(copies) = &mut self.copies else {
            return false;
        };
        let kept = copies.keep(written).transpose();
        let is_kept = !matches!(kept, Some(Err(_)));
        if let Some(said) = kept {
            self.notice(&said.unwrap_or_else(|error| error.to_string()));
        }
        is_kept
    }
}
