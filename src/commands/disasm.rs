//! `backporch disasm`: a program as source.

use super::program;
use crate::{messages, results};
use backporch_core::{Error, Piece, Result};
use backporch_debugger::listing;
use backporch_emulator::Emulator;
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    program: program::Arguments,
    /// Run it for so many frames first, to see what is code and where each bank runs
    #[arg(long, value_name = "N", value_parser = program::number, default_value = "1200")]
    frames: u64,
    /// Take the file as bare code that is loaded at this address, for the CPU of --system
    #[arg(long, visible_alias = "org", value_name = "ADDR", value_parser = program::number, requires = "system")]
    origin: Option<u64>,
    /// Take names from symbols or a listing, beyond those beside the program
    #[arg(long, value_name = "FILE")]
    symbols: Vec<PathBuf>,
    /// Write the source to a file
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

impl Arguments {
    pub fn run(self) -> Result<()> {
        let mut request = self.program.request();
        let path = request.files.first().cloned();
        if let Some((output, path)) = self.output.as_ref().zip(path.as_ref())
            && backporch_files::is_same(output, backporch_files::outer_file(path))
        {
            return Err(Error::misuse("that is the program itself").within(output.display()));
        }
        let raw = match (self.origin, &path) {
            (Some(origin), Some(path)) => Some(bare_code(path, origin)?),
            (_, None) if !request.demo && request.mounts.is_empty() => {
                return Err(Error::misuse("there is nothing to disassemble")
                    .with_hint("name a file, or add --demo"));
            }
            _ => None,
        };
        if raw.is_some() {
            // Any machine of the system will do, and every system has a demo.
            (request.files, request.demo) = (Vec::new(), true);
        }
        let mut emulator = Emulator::new(request.open()?, 0)?;
        emulator.take_notices().iter().for_each(messages::notice);
        let file = emulator.program().medium();
        let source = listing::disassemble(&listing::Request {
            machine: emulator.machine(),
            raw,
            file: file.map_or(&[], |medium| &medium.bytes),
            path: path.as_deref(),
            symbols: &self.symbols,
            frames: self.frames,
        })?;
        match &self.output {
            Some(path) => backporch_files::write(path, source.as_bytes()),
            None => results::print(source),
        }
    }
}

fn bare_code(path: &std::path::Path, origin: u64) -> Result<Piece> {
    let bytes = backporch_files::read(path, 0x10000)?;
    if bytes.is_empty() || origin.saturating_add(bytes.len() as u64) > 0x10000 {
        let message = format!("{} bytes cannot be loaded at ${origin:04x}", bytes.len());
        return Err(Error::misuse(message).within(path.display()));
    }
    Ok(Piece {
        bytes: bytes.into(),
        address: origin as u32,
        rom: None,
    })
}
