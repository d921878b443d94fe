//! H:, the device that reaches a folder on the host.
//!
//! A file is read whole as it is opened and written whole as it is closed. For those the machine
//! leaves a request, and the CPU goes round a loop until an event brings the answer. Units from 6 up
//! turn the host's line ends into the Atari's and back.

use super::firmware_page::{HANDLER, ROUTINE_LENGTH, ROUTINES};
use super::{END_OF_LINE, Service, variables::*};
use backporch_core::{FileAnswer, FileRequest, Probe};
use serde::{Deserialize, Serialize};
use serde_bytes::ByteBuf;

/// The name under which a BASIC program that was given on its own can be read.
pub const PROGRAM_NAME: &str = "PROGRAM.BAS";

mod status {
    pub const DONE: u8 = 1;
    pub const LAST_BYTE: u8 = 3;
    pub const END_OF_FILE: u8 = 136;
    pub const UNKNOWN_COMMAND: u8 = 146;
    pub const FULL: u8 = 162;
    pub const BAD_NAME: u8 = 165;
    pub const BAD_POINT: u8 = 166;
    pub const LOCKED: u8 = 167;
    pub const NOT_FOUND: u8 = 170;
}

/// ICAX1's bits on opening.
const APPENDS: u8 = 0x01;
const LISTS: u8 = 0x02;
const READS: u8 = 0x04;
const WRITES: u8 = 0x08;

/// The commands besides the six that every device has.
const RENAME: u8 = 32;
const DELETE: u8 = 33;
const POINT: u8 = 37;
const NOTE: u8 = 38;

const FIRST_TEXT_UNIT: u8 = 6;

#[derive(Clone, Default, Serialize, Deserialize)]
struct Channel {
    /// The file's name, if it is to be written.
    name: Option<String>,
    is_text: bool,
    bytes: ByteBuf,
    position: u32,
}

/// What changes in the device.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Channels {
    open: [Channel; 8],
    pub request: Option<FileRequest>,
    pub answer: Option<FileAnswer>,
}

#[derive(Clone, Default)]
pub struct HostDevice {
    pub has_folder: bool,
    /// A BASIC program, as the OS would read it.
    pub program: Option<std::sync::Arc<[u8]>>,
    pub channels: Channels,
}

/// The host's text, with the Atari's line ends.
pub fn to_atascii(text: &[u8]) -> Vec<u8> {
    let text = text.strip_prefix(b"\xef\xbb\xbf").unwrap_or(text);
    let is_pair = |index: usize| text[index..].starts_with(b"\r\n");
    let kept = text
        .iter()
        .enumerate()
        .filter(|(index, _)| !is_pair(*index));
    kept.map(|(_, &byte)| {
        if matches!(byte, b'\n' | b'\r') {
            END_OF_LINE
        } else {
            byte
        }
    })
    .collect()
}

/// A directory as DOS 2 lists one.
fn listing(files: &[(String, u64)]) -> Vec<u8> {
    let line = |(name, size): &(String, u64)| {
        let (stem, extension) = name.split_once('.').unwrap_or((name, ""));
        format!(
            "  {stem:8}{extension:3} {:03}\n",
            size.div_ceil(125).clamp(1, 999)
        )
    };
    to_atascii((files.iter().map(line).collect::<String>() + "999 FREE SECTORS\n").as_bytes())
}

impl HostDevice {
    pub fn is_present(&self) -> bool {
        self.has_folder || self.program.is_some()
    }

    pub fn footprint(&self) -> usize {
        self.channels.open.iter().map(|it| it.bytes.len()).sum()
    }

    /// Puts the device in the OS's table, unless it is there. With no disk, it is D: as well.
    pub fn install(&self, service: &mut Service<'_, '_, impl Probe>) {
        let has_disk = service.board.sio.drives.iter().any(Option::is_some);
        let letters = [
            (b'H', self.is_present()),
            (b'D', self.has_folder && !has_disk),
        ];
        for (letter, _) in letters.into_iter().filter(|it| it.1) {
            let mut entries = handler_entries();
            let is_listed = entries.clone().any(|it| service.byte(it) == letter);
            if let Some(entry) = entries
                .find(|it| service.byte(*it) == 0)
                .filter(|_| !is_listed)
            {
                service.store(entry, &[&[letter][..], &HANDLER.to_le_bytes()].concat());
            }
        }
    }

    /// The CPU has come to an address in the firmware's page.
    pub fn serve(&mut self, service: &mut Service<'_, '_, impl Probe>) {
        let offset = service.cpu.pc.wrapping_sub(ROUTINES);
        if !offset.is_multiple_of(ROUTINE_LENGTH) {
            return;
        }
        let index = usize::from(service.cpu.x >> 4 & 7);
        let channel = &mut self.channels.open[index];
        let outcome = match offset / ROUTINE_LENGTH {
            0 => self.open(index, service),
            1 => self.close(index),
            2 => Some(channel.get(&mut service.cpu.a)),
            3 => Some(channel.put(service.cpu.a)),
            4 => Some(status::DONE),
            5 => self.special(index, service),
            _ => None,
        };
        if let Some(status) = outcome {
            service.set_status(status);
            service.cpu.pc += 3;
        }
    }

    /// The answer to a request, once it has come.
    fn ask(&mut self, request: FileRequest) -> Option<Result<Vec<u8>, u8>> {
        let answer = match (&request, &self.program) {
            (FileRequest::Read(name), Some(program)) if name == PROGRAM_NAME => {
                FileAnswer::Done(program.to_vec().into())
            }
            _ if !self.has_folder => FileAnswer::NotFound,
            _ if self.channels.request.as_ref() == Some(&request) => self.channels.answer.take()?,
            _ => {
                (self.channels.request, self.channels.answer) = (Some(request), None);
                return None;
            }
        };
        self.channels.request = None;
        Some(match answer {
            FileAnswer::Done(bytes) => Ok(bytes.into_vec()),
            FileAnswer::Files(files) => Ok(listing(&files)),
            FileAnswer::NotFound => Err(status::NOT_FOUND),
            FileAnswer::BadName => Err(status::BAD_NAME),
            FileAnswer::Refused => Err(status::LOCKED),
        })
    }

    fn open(&mut self, index: usize, service: &mut Service<'_, '_, impl Probe>) -> Option<u8> {
        let (name, mode) = (file_name(service), service.byte(ICAX1Z));
        let is_text = service.byte(ICDNOZ) >= FIRST_TEXT_UNIT;
        let request = match mode & (APPENDS | LISTS | READS | WRITES) {
            WRITES => FileRequest::Create(name.clone()),
            mode if mode & LISTS != 0 => FileRequest::List(name.clone()),
            _ => FileRequest::Read(name.clone()),
        };
        let bytes = match self.ask(request)? {
            Ok(bytes) if is_text => to_atascii(&bytes),
            Ok(bytes) => bytes,
            Err(status) => return Some(status),
        };
        self.channels.open[index] = Channel {
            name: (mode & WRITES != 0).then_some(name),
            is_text,
            position: bytes.len() as u32 * u32::from(mode & (APPENDS | WRITES) == APPENDS | WRITES),
            bytes: bytes.into(),
        };
        Some(status::DONE)
    }

    fn close(&mut self, index: usize) -> Option<u8> {
        let channel = &self.channels.open[index];
        let hosts = |&byte: &u8| {
            if channel.is_text && byte == END_OF_LINE {
                b'\n'
            } else {
                byte
            }
        };
        let outcome = match &channel.name {
            // While it waits, the CPU comes here every few cycles.
            Some(_)
                if matches!(
                    (&self.channels.request, &self.channels.answer),
                    (Some(FileRequest::Write(..)), None)
                ) =>
            {
                return None;
            }
            Some(name) => self.ask(FileRequest::Write(
                name.clone(),
                channel.bytes.iter().map(hosts).collect::<Vec<_>>().into(),
            ))?,
            None => Ok(Vec::new()),
        };
        self.channels.open[index] = Channel::default();
        Some(outcome.err().unwrap_or(status::DONE))
    }

    fn special(&mut self, index: usize, service: &mut Service<'_, '_, impl Probe>) -> Option<u8> {
        let (name, place) = (file_name(service), ICAX3 + 16 * index as u16);
        let channel = &mut self.channels.open[index];
        let request = match (service.byte(ICCOMZ), name.split_once([',', ' '])) {
            (RENAME, Some((old, new))) => FileRequest::Rename(old.into(), new.trim().into()),
            (RENAME, None) => return Some(status::BAD_NAME),
            (DELETE, _) => FileRequest::Delete(name),
            // A place is a number of pages and a byte, where DOS 2 has a sector and a byte.
            (NOTE, _) => {
                let [byte, low, high, _] = channel.position.to_le_bytes();
                service.store(place, &[low, high, byte]);
                return Some(status::DONE);
            }
            (POINT, _) => {
                let position =
                    u32::from(service.word(place)) << 8 | u32::from(service.byte(place + 2));
                if position as usize > channel.bytes.len() {
                    return Some(status::BAD_POINT);
                }
                channel.position = position;
                return Some(status::DONE);
            }
            _ => return Some(status::UNKNOWN_COMMAND),
        };
        Some(self.ask(request)?.err().unwrap_or(status::DONE))
    }
}

impl Channel {
    fn get(&mut self, byte: &mut u8) -> u8 {
        let Some(&next) = self.bytes.get(self.position as usize) else {
            return status::END_OF_FILE;
        };
        (*byte, self.position) = (next, self.position + 1);
        if self.position as usize == self.bytes.len() {
            status::LAST_BYTE
        } else {
            status::DONE
        }
    }

    fn put(&mut self, byte: u8) -> u8 {
        match (self.bytes.len(), self.position as usize) {
            (length, position) if position < length => self.bytes[position] = byte,
            (FileRequest::LARGEST.., _) => return status::FULL,
            _ => self.bytes.push(byte),
        }
        self.position = self.position.saturating_add(1);
        status::DONE
    }
}

/// What follows the colon in the name that CIO was given, in capitals and with `/` between folders.
fn file_name(service: &Service<'_, '_, impl Probe>) -> String {
    let bytes = (0..128).map(|offset| service.byte(service.word(ICBALZ).wrapping_add(offset)));
    let text: String = bytes
        .take_while(|it| (0x20..0x7f).contains(it))
        .map(char::from)
        .collect();
    let name = text.split_once(':').map_or("", |it| it.1).trim();
    name.to_uppercase().replace(['>', '\\', ':'], "/")
}
