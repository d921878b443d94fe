//! Files, folders and compression.

use super::{Data, Natives};
use backporch_core::{Error, Result};
use backporch_files::archive::Format;
use backporch_files::make_folder_for;
use flate2::{Compress, Compression, Decompress, FlushCompress, FlushDecompress, Status};
use mlua::BString;
use serde_json::json;
use std::fs;
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};
use std::time::{SystemTime, UNIX_EPOCH};

const LARGEST: u64 = 256 << 20;

fn attributes(metadata: &fs::Metadata) -> Data {
    let seconds = |time: std::io::Result<SystemTime>| {
        Some(time.ok()?.duration_since(UNIX_EPOCH).ok()?.as_secs())
    };
    let mode = match (metadata.is_dir(), metadata.is_file(), metadata.is_symlink()) {
        (true, ..) => "directory",
        (_, true, _) => "file",
        (.., true) => "link",
        _ => "other",
    };
    Data(json!({
        "mode": mode,
        "size": metadata.len(),
        "modification": seconds(metadata.modified()),
        "change": seconds(metadata.modified()),
        "access": seconds(metadata.accessed()),
    }))
}

/// Cheats come in archives of very many files, so only the one that is wanted is kept.
fn member(archive: &Path, name: &str) -> Result<Option<BString>> {
    let (mut file, mut found) = (fs::File::open(archive)?, None);
    let format = Format::of_file(&mut file)?.ok_or(Error::new("it is not an archive"))?;
    format.walk("", file, &mut |mut member| {
        if !member.name.eq_ignore_ascii_case(name) {
            return Ok(ControlFlow::Continue(()));
        }
        found = Some(member.read(LARGEST)?.into());
        Ok(ControlFlow::Break(()))
    })?;
    Ok(found)
}

enum Stream {
    Packing(Compress),
    Unpacking(Decompress),
}

impl Stream {
    fn totals(&self) -> [u64; 2] {
        match self {
            Self::Packing(it) => [it.total_in(), it.total_out()],
            Self::Unpacking(it) => [it.total_in(), it.total_out()],
        }
    }

    /// Gives what comes out, and whether that is the end.
    fn feed(&mut self, input: &[u8], flush: FlushCompress) -> Result<(Vec<u8>, bool)> {
        let (mut output, start) = (Vec::new(), self.totals()[0]);
        loop {
            output.reserve(output.len().max(1 << 16));
            let rest = &input[(self.totals()[0] - start) as usize..];
            let status = match self {
                Self::Packing(it) => it
                    .compress_vec(rest, &mut output, flush)
                    .map_err(Error::new),
                Self::Unpacking(it) => {
                    (it.decompress_vec(rest, &mut output, FlushDecompress::None))
                        .map_err(Error::new)
                }
            }?;
            if status == Status::StreamEnd || output.len() < output.capacity() {
                return Ok((output, status == Status::StreamEnd));
            }
            if output.len() as u64 > LARGEST {
                return Err(Error::new("it unpacks to too much"));
            }
        }
    }
}

pub fn add(natives: &Natives<'_>) -> mlua::Result<()> {
    natives.add("attributes", |_, _, (path, follows): (PathBuf, bool)| {
        Ok(attributes(&if follows {
            path.metadata()
        } else {
            path.symlink_metadata()
        }?))
    })?;
    natives.add("list", |_, _, path: PathBuf| {
        let mut names: Vec<_> = path
            .read_dir()?
            .flatten()
            .map(|it| it.file_name())
            .collect();
        names.sort();
        Ok(names)
    })?;
    natives.add("make_folder", |_, _, path: PathBuf| {
        Ok(fs::create_dir(path)?)
    })?;
    natives.add("make_folder_for", |_, _, path: PathBuf| {
        make_folder_for(&path)
    })?;
    natives.add("remove_folder", |_, _, path: PathBuf| {
        Ok(fs::remove_dir(path)?)
    })?;
    natives.add("current_folder", |_, _, ()| Ok(std::env::current_dir()?))?;
    natives.add("read_file", |_, _, path: PathBuf| {
        backporch_files::read(&path, LARGEST).map(BString::from)
    })?;
    natives.add("read_source", |_, _, path: PathBuf| {
        crate::sources::read(&path).map(BString::from)
    })?;
    natives.add("read_member", |_, _, (archive, name): (PathBuf, String)| {
        member(&archive, &name)
    })?;
    natives.add("write_file", |_, _, (path, bytes): (PathBuf, BString)| {
        make_folder_for(&path)?;
        backporch_files::write(&path, &bytes)
    })?;
    natives.add("crc32", |_, _, (start, bytes): (u32, BString)| {
        let mut crc = crc32fast::Hasher::new_with_initial(start);
        crc.update(&bytes);
        Ok(crc.finalize())
    })?;
    // With a level it packs, and with none it unpacks.
    natives.add(
        "zlib_stream",
        |lua, _, (level, has_header): (Option<u32>, bool)| {
            let stream = Mutex::new(match level {
                Some(level) => {
                    Stream::Packing(Compress::new(Compression::new(level.min(9)), has_header))
                }
                None => Stream::Unpacking(Decompress::new(has_header)),
            });
            let feed = move |_: &mlua::Lua, (input, flush): (Option<BString>, Option<String>)| {
                let flush = match (flush.as_deref(), &input) {
                    (Some("finish"), _) | (_, None) => FlushCompress::Finish,
                    (Some("sync"), _) => FlushCompress::Sync,
                    (Some("full"), _) => FlushCompress::Full,
                    _ => FlushCompress::None,
                };
                let mut stream = stream.lock().unwrap_or_else(PoisonError::into_inner);
                let (output, has_ended) = (stream.feed(&input.unwrap_or_default(), flush))
                    .map_err(mlua::Error::external)?;
                Ok((
                    BString::from(output),
                    has_ended,
                    stream.totals()[0],
                    stream.totals()[1],
                ))
            };
            lua.create_function(feed).map_err(crate::scripts::plain)
        },
    )
}
