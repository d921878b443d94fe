//! What is said on standard output.

use backporch_core::text::printable;
use backporch_core::{Error, Result};
use std::io::{self, Write};

/// Prints a result.
pub fn print(text: impl AsRef<[u8]>) -> Result<()> {
    let mut output = io::stdout().lock();
    still_read(
        output
            .write_all(text.as_ref())
            .and_then(|()| output.flush()),
    )
    .map(drop)
}

/// Prints a report as JSON.
pub fn print_json(report: &serde_json::Value) -> Result<()> {
    print(json_line(&format!("{report:#}")))
}

/// JSON and a line's end. JSON may hold characters that a terminal would obey, so those get escapes.
pub fn json_line(json: &str) -> String {
    let mut line = String::new();
    for character in json.chars() {
        let mut bytes = [0; 4];
        let text = &*character.encode_utf8(&mut bytes);
        match character == '\n' || printable(text) == text {
            true => line += text,
            false => line += &format!("\\u{:04x}", u32::from(character)),
        }
    }
    line + "\n"
}

/// Whether anyone is still reading, after a write. A reader that has had enough, as `head` does,
/// is not an error.
pub fn still_read(written: io::Result<()>) -> Result<bool> {
    match written {
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(false),
        Err(error) => Err(Error::from(error).within("cannot write to standard output")),
        Ok(()) => Ok(true),
    }
}
