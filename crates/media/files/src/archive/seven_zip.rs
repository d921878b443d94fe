//! 7z files. Their list of members comes last, and is usually packed itself.

use super::{METHOD, Member, PASSWORD, Visitor, unreadable, unreadable_stream, unsupported};
use crate::meter::Meter;
use backporch_core::Result;
use backporch_core::fields::Fields;
use sevenz_rust2::{ArchiveReader, Password};
use std::io::{self, Read, Seek, SeekFrom};
use std::ops::ControlFlow;

/// The most memory that a decoder may ask for, in KiB. 7-Zip's "ultra" preset needs 256 MiB.
const DECODER_MEMORY: usize = 320 * 1024;

/// An unpacked list may be so many times as long as its archive, within these bounds. Each of its
/// bytes could announce a member, for which the library at once takes a hundred.
const LIST_RATIO: u64 = 16;
const LIST_BOUNDS: [u64; 2] = [1 << 20, 32 << 20];

/// What starts a list that says where the real one is, and each part of that.
const PACKED_LIST: u8 = 0x17;
const PACK_INFO: u8 = 0x06;
const SIZES: u8 = 0x09;
const CRCS: u8 = 0x0a;
const UNPACKED_SIZES: u8 = 0x0c;

const CHECKSUM: &str = "a checksum is wrong";
const NO_LIST: &str = "its list of files is damaged or missing";

pub fn walk(meter: &Meter, mut source: impl Read + Seek, visit: &mut Visitor<'_>) -> Result<()> {
    use sevenz_rust2::Error as Fault;
    // Its errors have no text that is meant for people.
    let explain = |error| match error {
        Fault::PasswordRequired | Fault::MaybeBadPassword(_) => unsupported(PASSWORD),
        Fault::UnsupportedCompressionMethod(name) if name.starts_with("AES") => {
            unsupported(PASSWORD)
        }
        Fault::UnsupportedCompressionMethod(_)
        | Fault::UnsupportedVersion { .. }
        | Fault::Unsupported(_)
        | Fault::ExternalUnsupported => unsupported(METHOD),
        Fault::MaxMemLimited { .. } => unsupported("unpacking it would take too much memory"),
        Fault::ChecksumVerificationFailed => unreadable(CHECKSUM),
        Fault::Io(error, _) => unreadable_stream(in_words(error)),
        _ => unreadable(NO_LIST),
    };
    check_list(&mut source)?;
    let mut archive =
        ArchiveReader::new_with_memory_limit(source, Password::empty(), DECODER_MEMORY)
            .map_err(explain)?;
    archive.set_thread_count(1);
    let mut outcome = Ok(ControlFlow::Continue(()));
    let walked = archive.for_each_entries(|entry, content| {
        if outcome == Ok(ControlFlow::Continue(())) {
            meter.foresee(entry.size())?;
        }
        if !entry.is_directory() && outcome == Ok(ControlFlow::Continue(())) {
            outcome = visit(Member {
                name: entry.name(),
                size: Some(entry.size()),
                content: &mut meter.on(Content(content)),
            });
        }
        let more = outcome == Ok(ControlFlow::Continue(()));
        if more {
            // In a solid archive, the next member starts where this one ends.
            io::copy(&mut meter.on(content), &mut io::sink())?;
        }
        Ok(more)
    });
    outcome.and(walked.map_err(explain))
}

/// A member of a 7z, whose errors are in words.
struct Content<'a>(&'a mut dyn Read);

impl Read for Content<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer).map_err(in_words)
    }
}

fn in_words(error: io::Error) -> io::Error {
    match error.get_ref().and_then(|inner| inner.downcast_ref()) {
        Some(sevenz_rust2::Error::ChecksumVerificationFailed) => io::Error::other(CHECKSUM),
        Some(_) => io::Error::other("its content is damaged"),
        None => error,
    }
}

/// Refuses a list that is longer than such an archive could need, before it is unpacked.
fn check_list(source: &mut (impl Read + Seek)) -> Result<()> {
    let [least, most] = LIST_BOUNDS;
    let length = source.seek(SeekFrom::End(0))?;
    match list_length(source) {
        None => Err(unreadable(NO_LIST)),
        Some(list) if list > length.saturating_mul(LIST_RATIO).clamp(least, most) => {
            Err(unsupported("its list of files is too long"))
        }
        Some(_) => Ok(()),
    }
}

fn list_length(source: &mut (impl Read + Seek)) -> Option<u64> {
    let (mut start, mut list) = ([0; 32], Vec::new());
    source.rewind().ok()?;
    source.read_exact(&mut start).ok()?;
    let [offset, length] = [12, 20].map(|at| start[at..].first_chunk().copied());
    let (offset, length) = (u64::from_le_bytes(offset?), u64::from_le_bytes(length?));
    source.seek_relative(offset.try_into().ok()?).ok()?;
    source.take(length.min(4096)).read_to_end(&mut list).ok()?;
    match list.split_first()? {
        (&PACKED_LIST, description) => unpacked_length(Fields::new(description)),
        _ => Some(length),
    }
}

/// The most that any coder gives, of those through which one packed stream goes in turn.
fn unpacked_length(mut fields: Fields<'_>) -> Option<u64> {
    let expect =
        |fields: &mut Fields<'_>, bytes: &[u8]| (fields.bytes(bytes.len())? == bytes).then_some(());
    expect(&mut fields, &[PACK_INFO])?;
    number(&mut fields)?;
    expect(&mut fields, &[1, SIZES])?;
    number(&mut fields)?;
    if fields.rest().starts_with(&[CRCS, 1]) {
        fields.bytes(6)?;
    }
    // That part ends, and the next describes one folder.
    expect(&mut fields, &[0, 0x07, 0x0b, 1, 0])?;
    let coders = number(&mut fields)?;
    for _ in 0..coders {
        // The length of its name, and whether it has several streams or any properties.
        let flags = fields.byte().filter(|it| it & 0x10 == 0)?;
        fields.bytes((flags & 0x0f).into())?;
        if flags & 0x20 != 0 {
            let properties = number(&mut fields)?;
            fields.bytes(properties.try_into().ok()?)?;
        }
    }
    // Each but the first is joined to another by two numbers.
    for _ in 2..2 * coders {
        number(&mut fields)?;
    }
    expect(&mut fields, &[UNPACKED_SIZES])?;
    (0..coders).try_fold(0, |most, _| Some(number(&mut fields)?.max(most)))
}

/// The first byte has a leading one for each byte that follows, and then the number's highest bits.
fn number(fields: &mut Fields<'_>) -> Option<u64> {
    let first = fields.byte()?;
    let high = u64::from(first) & 0x7f >> first.leading_ones();
    let low = fields.bytes(first.leading_ones() as usize)?.iter().rev();
    Some(low.fold(high, |number, byte| number << 8 | u64::from(*byte)))
}
