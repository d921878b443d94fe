//! MIDI on the host's side: its ports, and standard MIDI files.

pub(crate) mod file;
pub(crate) mod messages;
#[cfg_attr(not(feature = "midi-ports"), path = "no_ports.rs")]
pub(crate) mod ports;

pub use ports::list;

use std::path::Path;

/// Whether an argument names a file, and not a port.
pub fn is_file(name: &Path) -> bool {
    backporch_files::has_extension(name, &["mid", "midi", "smf"])
}
