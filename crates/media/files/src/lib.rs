//! Files as people have them: the one way to write one, to look inside an archive, to read text and
//! to find a file that another names. Internal to Backporch.

pub mod archive;
mod finding;
mod log;
mod meter;
pub mod patch;
mod paths;
mod replacement;
pub mod text;
mod unpacked;
mod write_behind;

pub use finding::{find, namesakes};
pub use log::Log;
pub use paths::{has_extension, is_same, make_folder, make_folder_for, outer_file, plain_name};
pub use replacement::{Replacement, cannot_write, write};
pub use unpacked::Unpacked;

use backporch_core::text::grouped;
use backporch_core::{Error, Result};
use std::io::Read;
use std::path::Path;

/// A whole file, unless it is longer than `limit` bytes. An error names the file.
pub fn read(path: &Path, limit: u64) -> Result<Vec<u8>> {
    let file = std::fs::File::open(path).map_err(Error::from);
    let read = |file: std::fs::File| match file.metadata()?.len() > limit {
        true => Err(too_large(limit)),
        false => read_at_most(file, limit),
    };
    file.and_then(read)
        .map_err(|error| error.within(path.display()))
}

/// All that `source` gives, unless that is more than `limit` bytes. It reads no further to find out.
pub fn read_at_most(source: impl Read, limit: u64) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    source.take(limit + 1).read_to_end(&mut bytes)?;
    if bytes.len() as u64 > limit {
        return Err(too_large(limit));
    }
    Ok(bytes)
}

/// The error for something that has more than `limit` bytes.
pub fn too_large(limit: u64) -> Error {
    Error::new(format!(
        "it is too large: the limit is {} bytes",
        grouped(limit)
    ))
}
