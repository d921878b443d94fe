//! The arguments that say what to run, which several commands share.

use backporch_core::{Options, text};
use backporch_emulator::Request;
use std::path::PathBuf;

#[derive(clap::Args)]
#[group(skip)]
pub struct Arguments {
    /// The program, which may be in a zip, 7z, tar or gz
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
    /// The system, if it is not to be found from the file
    #[arg(long, value_name = "NAME")]
    system: Option<String>,
    /// Run the system's built-in demo
    #[arg(long, conflicts_with = "files")]
    demo: bool,
    /// Set an option, such as region=pal; `backporch systems NAME` lists them
    #[arg(long = "set", value_name = "KEY=VALUE", value_parser = pair)]
    options: Vec<(String, String)>,
    /// The seed for power-on=random
    #[arg(long, value_name = "N", value_parser = number, default_value = "0")]
    seed: u64,
    /// Put a file in a named slot
    #[arg(long = "mount", value_name = "SLOT=PATH", value_parser = pair)]
    mounts: Vec<(String, String)>,
    /// Apply an IPS or BPS patch to the program as it is loaded
    #[arg(long = "patch", value_name = "FILE")]
    patches: Vec<PathBuf>,
    /// Also look for ROMs in this file or folder; NAME=FILE uses another version of one
    #[arg(long, value_name = "PATH")]
    firmware: Vec<PathBuf>,
}

impl Arguments {
    pub fn request(&self) -> Request {
        Request {
            files: self.files.clone(),
            mounts: self
                .mounts
                .iter()
                .map(|(slot, path)| (slot.clone(), path.into()))
                .collect(),
            system: self.system.clone(),
            demo: self.demo,
            options: options(&self.options),
            seed: self.seed,
            patches: self.patches.clone(),
            firmware: self.firmware.clone(),
            write_back: Vec::new(),
            nvram: None,
        }
    }
}

/// The options that `--set` gave. The last for a key counts.
pub fn options(pairs: &[(String, String)]) -> Options {
    let mut options = Options::default();
    for (key, value) in pairs {
        options.set(key, value);
    }
    options
}

/// The two sides of `KEY=VALUE`.
pub fn pair(argument: &str) -> Result<(String, String), &'static str> {
    let (key, value) = argument.split_once('=').ok_or("it needs an `=`")?;
    Ok((key.into(), value.into()))
}

/// A number as the command line writes it.
pub fn number(argument: &str) -> Result<u64, String> {
    text::number(argument).ok_or_else(|| "it needs a whole number, such as 128, 0x80 or $80".into())
}

/// A frame's number, or a number of frames.
pub fn frames(argument: &str) -> Result<u64, String> {
    Some(number(argument)?)
        .filter(|count| *count > 0)
        .ok_or_else(|| "frames are counted from 1".into())
}
