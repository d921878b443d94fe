//! The `backporch` command.

mod commands;
mod interrupt;
mod messages;
mod results;

use backporch_core::text::printable;
use clap::Parser;
use commands::Arguments;
use std::process::ExitCode;

/// A complaint quotes its argument, which may be a file's name or end with a script's carriage return.
fn arguments() -> Arguments {
    Arguments::try_parse().unwrap_or_else(|error| {
        let spelled = std::env::args_os().map(|it| printable(&it.to_string_lossy()).into_owned());
        Arguments::try_parse_from(spelled)
            .err()
            .unwrap_or(error)
            .exit()
    })
}

fn main() -> ExitCode {
    if let Some(status) = commands::chd::intercept(std::env::args_os()) {
        return status;
    }
    match arguments().run() {
        Ok(()) if interrupt::requested() => interrupt::STATUS.into(),
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => messages::fail(&error),
    }
}
