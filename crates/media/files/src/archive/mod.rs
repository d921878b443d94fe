//! Zip, 7z, tar and gzip files, known by their content and read as streams.

mod seven_zip;
#[cfg(test)]
mod tests;

use crate::meter::Meter;
use backporch_core::text::grouped;
use backporch_core::{Error, Result};
use flate2::bufread::GzDecoder;
use std::fmt::Display;
use std::io::{self, BufRead, BufReader, Read, Seek};
use std::ops::ControlFlow;

/// How much of one archive is unpacked, unless it goes to the disk.
const MOST_UNPACKED: u64 = 512 << 20;

/// The most that a tar may have between two members. Its reader keeps a long name in memory.
const LONGEST_TAR_HEADER: u64 = 1 << 20;

/// A kind of archive.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    /// PKZIP.
    Zip,
    /// 7-Zip.
    SevenZip,
    /// A tape archive, as POSIX has it.
    Tar,
    /// One file, or a tar, compressed by gzip.
    Gzip,
}

/// A file inside an archive.
pub struct Member<'a> {
    /// Its path in the archive, with `/` between folders. It is not safe to use as a host path.
    pub name: &'a str,
    /// Its size, if the archive says. The archive may lie.
    pub size: Option<u64>,
    /// Its content, which need not be read.
    pub content: &'a mut dyn Read,
}

impl Member<'_> {
    /// Its content, unless that is, or is said to be, more than `limit` bytes.
    pub fn read(&mut self, limit: u64) -> Result<Vec<u8>> {
        match self.size {
            Some(size) if size > limit => Err(crate::too_large(limit)),
            _ => crate::read_at_most(&mut self.content, limit),
        }
    }
}

/// Is given each member in turn, and says whether to go on.
pub type Visitor<'a> = dyn FnMut(Member<'_>) -> Result<ControlFlow<()>> + 'a;

impl Format {
    /// How much of a file's start [`Self::of`] needs.
    const START: u64 = 262;

    /// The format of a file that starts with these bytes, if it is an archive.
    pub fn of(start: &[u8]) -> Option<Self> {
        match start {
            [b'P', b'K', 3, 4, ..] | [b'P', b'K', 5, 6, ..] => Some(Self::Zip),
            [b'7', b'z', 0xbc, 0xaf, 0x27, 0x1c, ..] => Some(Self::SevenZip),
            [0x1f, 0x8b, 8, ..] => Some(Self::Gzip),
            _ if start.get(257..262) == Some(b"ustar") => Some(Self::Tar),
            _ => None,
        }
    }

    /// The same for an open file, which is left at its start.
    pub fn of_file(file: &mut (impl Read + Seek)) -> io::Result<Option<Self>> {
        let mut start = Vec::new();
        file.take(Self::START).read_to_end(&mut start)?;
        file.rewind().map(|()| Self::of(&start))
    }

    /// Shows each file in an archive to `visit`, leaving out folders and macOS's shadow files.
    /// Unless it holds a tar, a gzip's only member is named after the archive's own `name`.
    pub fn walk(self, name: &str, source: impl Read + Seek, visit: &mut Visitor<'_>) -> Result<()> {
        self.walk_up_to(MOST_UNPACKED, name, source, visit)
    }

    /// The same, with an error once `limit` bytes have been unpacked, whether or not `visit` read them.
    pub(crate) fn walk_up_to(
        self,
        limit: u64,
        name: &str,
        source: impl Read + Seek,
        visit: &mut Visitor<'_>,
    ) -> Result<()> {
        let meter = &Meter::new(limit);
        let walked = self.unpack(meter, name, source, &mut |member| {
            meter.foresee(0)?;
            let name = member.name.replace('\\', "/");
            if name
                .split('/')
                .any(|part| part == "__MACOSX" || part.starts_with("._"))
            {
                return Ok(ControlFlow::Continue(()));
            }
            visit(Member {
                name: &name,
                size: member.size,
                content: member.content,
            })
        });
        if meter.has_run_out() {
            let message = format!(
                "the archive is too large: the limit is {} bytes, unpacked",
                grouped(limit)
            );
            return Err(
                Error::new(message).with_hint("unpack the file that is wanted, and name that")
            );
        }
        walked
    }

    fn unpack(
        self,
        meter: &Meter,
        name: &str,
        source: impl Read + Seek,
        visit: &mut Visitor<'_>,
    ) -> Result<()> {
        match self {
            Self::Zip => walk_zip(meter, source, visit),
            Self::SevenZip => seven_zip::walk(meter, source, visit),
            Self::Tar => walk_tar(meter, meter.on(source), visit),
            Self::Gzip => {
                let mut content = meter.on(Gzip(Some(GzDecoder::new(BufReader::new(source)))));
                let mut start = Vec::new();
                let read = content.by_ref().take(Self::START).read_to_end(&mut start);
                read.map_err(unreadable_stream)?;
                let content = &mut start.chain(content);
                if Self::of(&start) == Some(Self::Tar) {
                    walk_tar(meter, &mut *content, visit)?;
                    // The checksum comes last.
                    return io::copy(content, &mut io::sink())
                        .map(drop)
                        .map_err(unreadable_stream);
                }
                let inner = name
                    .rsplit_once('.')
                    .filter(|(_, end)| end.eq_ignore_ascii_case("gz"));
                let member = Member {
                    name: inner.map_or(name, |(stem, _)| stem),
                    size: None,
                    content,
                };
                visit(member).map(drop)
            }
        }
    }
}

/// The content of a gzip's streams. As gzip itself does, it ignores any padding after the last.
struct Gzip<R>(Option<GzDecoder<R>>);

impl<R: BufRead> Read for Gzip<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let Some(stream) = &mut self.0 {
            let count = stream.read(buffer)?;
            if count > 0 || buffer.is_empty() {
                return Ok(count);
            }
            let more = stream.get_mut().fill_buf()?.first() == Some(&0x1f);
            let rest = self.0.take().filter(|_| more);
            self.0 = rest.map(|stream| GzDecoder::new(stream.into_inner()));
        }
        Ok(0)
    }
}

/// The `meter` is already on the source.
fn walk_tar(meter: &Meter, source: impl Read, visit: &mut Visitor<'_>) -> Result<()> {
    let header = Meter::new(LONGEST_TAR_HEADER);
    let mut archive = tar::Archive::new(header.on(source));
    for entry in archive.entries().map_err(unreadable_stream)? {
        let mut entry = entry.map_err(unreadable_stream)?;
        meter.foresee(entry.size())?;
        header.reset(entry.size());
        if entry.header().entry_type().is_file() {
            let name = String::from_utf8_lossy(&entry.path_bytes()).into_owned();
            let member = Member {
                name: name.trim_start_matches("./"),
                size: Some(entry.size()),
                content: &mut entry,
            };
            if visit(member)?.is_break() {
                break;
            }
        }
        io::copy(&mut entry, &mut io::sink()).map_err(unreadable_stream)?;
        header.reset(LONGEST_TAR_HEADER);
    }
    Ok(())
}

fn walk_zip(meter: &Meter, source: impl Read + Seek, visit: &mut Visitor<'_>) -> Result<()> {
    use zip::result::ZipError;
    let explain = |error| match error {
        ZipError::UnsupportedArchive(ZipError::PASSWORD_REQUIRED) => unsupported(PASSWORD),
        ZipError::UnsupportedArchive(_) | ZipError::CompressionMethodNotSupported(_) => {
            unsupported(METHOD)
        }
        other => unreadable(other),
    };
    let mut archive = zip::ZipArchive::new(source).map_err(explain)?;
    for index in 0..archive.len() {
        let mut file = archive.by_index(index).map_err(explain)?;
        if file.is_dir() {
            continue;
        }
        let name = match file.name() {
            Ok(name) => name.into_owned(),
            Err(_) => String::from_utf8_lossy(file.name_raw()).into_owned(),
        };
        let member = Member {
            name: &name,
            size: Some(file.size()),
            content: &mut meter.on(&mut file),
        };
        if visit(member)?.is_break() {
            break;
        }
    }
    Ok(())
}

const PASSWORD: &str = "it needs a password";
const METHOD: &str = "it is packed in a way that is not supported";

/// The error for an archive that may well be whole.
fn unsupported(reason: &str) -> Error {
    Error::new(format!("the archive cannot be read: {reason}"))
        .with_hint("unpack it with the program that made it, and name the file inside")
}

fn unreadable_stream(error: io::Error) -> Error {
    match error.kind() {
        io::ErrorKind::UnexpectedEof => unreadable("it ends too soon"),
        _ => unreadable(Error::from(error)),
    }
}

fn unreadable(reason: impl Display) -> Error {
    Error::new(format!("the archive cannot be read: {reason}"))
        .with_hint("it may be damaged or cut short; try unpacking it with the program that made it")
}
