//! What is said on standard error. Nothing in it can send an escape code to the terminal.

use backporch_core::text::printable;
use backporch_core::{Error, Result};
use std::io::Write;
use std::process::ExitCode;

/// Reports an error, and gives the exit status for it.
pub fn fail(error: &Error) -> ExitCode {
    say("error", &error.to_string());
    if let Some(hint) = error.hint() {
        say("hint", hint);
    }
    ExitCode::from(if error.is_misuse() { 2 } else { 1 })
}

/// Reports the errors of a job that went on after each. The last is left to give the exit status.
pub fn fail_each(mut errors: Vec<Error>) -> Result<()> {
    let last = errors.pop();
    for error in &errors {
        fail(error);
    }
    last.map_or(Ok(()), Err)
}

/// Tells the user something that did not stop the job.
pub fn notice(text: impl std::fmt::Display) {
    say("notice", &text.to_string());
}

fn say(label: &str, text: &str) {
    // If standard error is closed, there is nowhere left to complain.
    let _ = writeln!(std::io::stderr(), "{label}: {}", printable(text));
}
