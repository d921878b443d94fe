//! Every system. A new one is a line here.

use crate::television::PHOSPHOR;
use backporch_core::{Error, OptionSpec, Result, System};
use backporch_debugger::Dialect;
use std::path::Path;

/// The systems. The first one's demo is what plays when nothing is asked for.
pub static SYSTEMS: &[&System] = &[
    &backporch_atari2600::SYSTEM,
    &backporch_spectrum::SPECTRUM_48,
    &backporch_spectrum::SPECTRUM_128,
    &backporch_spectrum::PLUS_2,
    &backporch_spectrum::PLUS_2A,
    &backporch_spectrum::PLUS_3,
    &backporch_spectrum::PENTAGON,
    &backporch_atari8::ATARI_800XL,
    &backporch_atari8::ATARI_130XE,
    &backporch_atari8::ATARI_800,
];

/// The system of this name, in any case.
pub fn system(name: &str) -> Result<&'static System> {
    let found = SYSTEMS
        .iter()
        .find(|system| system.name.eq_ignore_ascii_case(name));
    found.copied().ok_or_else(|| {
        let names: Vec<_> = SYSTEMS.iter().map(|system| system.name).collect();
        Error::misuse(format!("there is no system `{name}`"))
            .with_hint(format!("the systems are {}", names.join(", ")))
    })
}

/// The debugger's commands that a system's users are likeliest to know.
pub fn dialect(system: &System) -> Dialect {
    match system.name {
        "a2600" => Dialect::Stella,
        "a800" | "a800xl" | "a130xe" => Dialect::Altirra,
        _ => Dialect::Mame,
    }
}

/// A file's extension, if it is that of another emulator's states for one of `systems`.
pub fn snapshot_extension(systems: &[&System], path: &Path) -> Option<&'static str> {
    let mut extensions = systems.iter().flat_map(|system| system.snapshots).copied();
    extensions.find(|known| backporch_files::has_extension(path, &[known]))
}

/// All that `--set` takes for a system: its own options, and the television's.
pub fn options(system: &System) -> Vec<OptionSpec> {
    [system.options, &[PHOSPHOR]].concat()
}
