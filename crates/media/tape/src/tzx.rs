//! TZX 1.20.

use crate::block::Then;
use crate::run::{Part, Run, Start, Symbol};
use crate::{Block, Tape, recordings};
use backporch_core::fields::Fields;
use backporch_core::{Error, Result};

pub const SIGNATURE: &[u8] = b"ZXTape!\x1a";
pub const VERSION: [u8; 2] = [1, 20];
/// What comes before the length of a standard block with a second's pause.
pub const STANDARD_BLOCK: &[u8] = &[0x10, 0xe8, 0x03];

/// A kind of block: its ID and name, how many bytes come before its count, how many the count has,
/// and how many bytes follow for each that is counted.
type Layout = (u8, &'static str, usize, usize, usize);

const LAYOUTS: [Layout; 29] = [
    (0x10, "standard data", 2, 2, 1),
    (0x11, "turbo data", 15, 3, 1),
    (0x12, "pure tone", 4, 0, 0),
    (0x13, "pulses", 0, 1, 2),
    (0x14, "pure data", 7, 3, 1),
    (0x15, "direct recording", 5, 3, 1),
    (0x16, "C64 data", 0, 4, 1),
    (0x17, "C64 turbo data", 0, 4, 1),
    (0x18, "CSW recording", 0, 4, 1),
    (0x19, "generalized data", 0, 4, 1),
    (0x20, "pause", 2, 0, 0),
    (0x21, "group", 0, 1, 1),
    (0x22, "end of group", 0, 0, 0),
    (0x23, "jump", 2, 0, 0),
    (0x24, "loop", 2, 0, 0),
    (0x25, "end of loop", 0, 0, 0),
    (0x26, "calls", 0, 2, 2),
    (0x27, "return", 0, 0, 0),
    (0x28, "menu", 0, 2, 1),
    (0x2a, "stop on a 48K", 0, 4, 1),
    (0x2b, "level", 0, 4, 1),
    (0x30, "text", 0, 1, 1),
    (0x31, "message", 1, 1, 1),
    (0x32, "archive information", 0, 2, 1),
    (0x33, "hardware", 0, 1, 3),
    (0x34, "emulation information", 8, 0, 0),
    (0x35, "custom information", 16, 4, 1),
    (0x40, "snapshot", 1, 3, 1),
    (0x5a, "glue", 9, 0, 0),
];

/// A block of a later version starts with its length.
const UNKNOWN: Layout = (0, "unknown", 0, 4, 1);

pub fn read(tape: &mut Tape, bytes: &[u8]) -> Result<()> {
    let mut rest = match &bytes[SIGNATURE.len()..] {
        [1, _, rest @ ..] => rest,
        [major, _, ..] => return Err(Error::new(format!("TZX version {major} is not known"))),
        _ => return Err(Error::new("the file ends inside its header")),
    };
    tape.whole = bytes.len() - rest.len();
    while let Some((&id, after)) = rest.split_first() {
        let layout = LAYOUTS.iter().find(|layout| layout.0 == id);
        let &(_, kind, fixed, width, unit) = layout.unwrap_or(&UNKNOWN);
        let mut fields = Fields::new(after);
        let head = fields
            .bytes(fixed)
            .and_then(|head| Some((head, fields.number(width)?)));
        let (needed, left) = match head {
            Some((_, count)) => (count as usize * unit, fields.rest().len()),
            None => (fixed + width, after.len()),
        };
        let (Some((head, _)), Some(body), 1..) = (head, fields.bytes(needed), id) else {
            match id {
                0x10..=0x19 => tape.note_cut(kind, needed, left),
                _ => tape.note_junk(rest.len()),
            }
            break;
        };
        if id == 0x10 {
            tape.push_standard(body, u16::from_le_bytes([head[0], head[1]]))?;
        } else {
            let number = tape.blocks.len() + 1;
            let block = block(id, kind, Fields::new(head), Fields::new(body));
            let damaged = || Error::new(format!("block {number} ({kind}) is damaged"));
            tape.push(block.ok_or_else(damaged)?)?;
        }
        tape.for_128k |= id == 0x33 && body.chunks(3).any(uses_128k);
        rest = fields.rest();
        tape.whole = bytes.len() - rest.len();
    }
    Ok(())
}

/// Whether an entry says "uses the hardware of" a 128K, +2, +2A or +3, or "does not run on" a 48K.
fn uses_128k(entry: &[u8]) -> bool {
    matches!(entry, [0, 3..=5 | 0x0e, 1] | [0, 1 | 2, 3])
}

fn block(id: u8, kind: &'static str, mut head: Fields, mut body: Fields) -> Option<Block> {
    let bytes = body.rest();
    let words = || {
        bytes
            .chunks_exact(2)
            .map(|it| u16::from_le_bytes([it[0], it[1]]))
    };
    let bit_count =
        |in_last: u8| (bytes.len() as u32 * 8).saturating_sub(8 - u32::from(in_last.min(8)));
    Some(match id {
        0x11 => {
            let [leader, sync1, sync2, zero, one, pulses] = head.words()?.map(u32::from);
            let runs = vec![
                Run::tone(leader, pulses),
                Run::pulses([sync1, sync2]),
                Run::bits([zero, one], bit_count(head.byte()?), bytes),
            ];
            Block::signal(kind, runs, head.word()?)
        }
        0x12 => {
            let [length, count] = head.words()?.map(u32::from);
            Block {
                detail: format!("{count} pulses of {length} T-states"),
                ..Block::signal(kind, vec![Run::tone(length, count)], 0)
            }
        }
        0x13 => {
            let lengths: Vec<_> = words().map(u32::from).collect();
            Block::signal(kind, vec![Run::pulses(lengths)], 0)
        }
        0x14 => {
            let lengths = head.words()?.map(u32::from);
            let run = Run::bits(lengths, bit_count(head.byte()?), bytes);
            Block::signal(kind, vec![run], head.word()?)
        }
        0x15 => {
            let [length, pause] = head.words()?;
            // The pulse of no length leaves the level at that of the last sample.
            let sample = |high| Symbol::new(Start::Level(high), [length.into(), 0]);
            let alphabet = vec![sample(false), sample(true)];
            let count = bit_count(head.byte()?);
            let run = Run {
                part: Part::Samples,
                ..Run::coded(alphabet, 1, count, bytes)
            };
            Block {
                detail: format!("{count} samples of {length} T-states"),
                ..Block::signal(kind, vec![run], pause)
            }
        }
        0x18 => {
            let (pause, rate, compression) = (body.word()?, body.number(3)?, body.byte()?);
            body.long()?;
            let runs = recordings::csw_runs(rate, compression, body.rest()).ok()?;
            Block::signal(kind, runs, pause)
        }
        0x19 => generalized(kind, body)?,
        0x20 => match head.word()? {
            0 => Block::control("stop", "", Then::Stop),
            pause => Block {
                detail: format!("{pause} ms"),
                ..Block::signal(kind, Vec::new(), pause)
            },
        },
        0x23 => {
            let offset = head.word()? as i16;
            Block::control(kind, format!("{offset:+}"), Then::Jump(offset))
        }
        0x24 => {
            let count = head.word()?;
            Block::control(kind, format!("{count} times"), Then::Loop(count))
        }
        0x25 => Block::control(kind, "", Then::EndLoop),
        0x26 => Block::control(kind, "", Then::Call(words().map(|it| it as i16).collect())),
        0x27 => Block::control(kind, "", Then::Return),
        0x2a => Block::control(kind, "", Then::StopIf48k),
        0x2b => Block::signal(kind, vec![Run::level(body.byte()? != 0)], 0),
        0x21 | 0x30 | 0x31 => Block::note(kind, text(bytes)),
        0x28 => Block::note(kind, list(body, 2)),
        0x32 => Block::note(kind, list(body, 1)),
        0x35 => Block::note(kind, text(head.rest())),
        _ => Block::note(kind, ""),
    })
}

/// Latin-1, on one line.
fn text(bytes: &[u8]) -> String {
    let text: String = bytes.iter().map(|&byte| char::from(byte)).collect();
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

/// A count, and then texts that each follow a key of so many bytes and a length.
fn list(mut fields: Fields, key: usize) -> String {
    fields.byte();
    let entry = || {
        fields.bytes(key)?;
        let length = fields.byte()?;
        fields.bytes(length.into()).map(text)
    };
    std::iter::from_fn(entry).collect::<Vec<_>>().join("; ")
}

fn generalized(kind: &'static str, mut fields: Fields) -> Option<Block> {
    let pause = fields.word()?;
    let (leader_count, leader_shape) = (fields.long()?, fields.array()?);
    let (data_count, data_shape) = (fields.long()?, fields.array()?);
    let mut runs = Vec::new();
    if leader_count as usize > crate::MOST_RUNS {
        return None;
    } else if leader_count > 0 {
        let symbols = alphabet(&mut fields, leader_shape)?;
        let symbols: Vec<_> = symbols.into_iter().map(|it| Run::repeat(it, 1)).collect();
        for _ in 0..leader_count {
            let run = symbols.get(usize::from(fields.byte()?))?.clone();
            let count = fields.word()?.into();
            runs.push(Run { count, ..run });
        }
    }
    if data_count > 0 {
        let symbols = alphabet(&mut fields, data_shape)?;
        let width = symbols.len().next_power_of_two().ilog2() as usize;
        let data = fields.bytes((data_count as usize * width).div_ceil(8))?;
        runs.push(Run::coded(symbols, width as u8, data_count, data));
    }
    Some(Block::signal(kind, runs, pause))
}

fn alphabet(fields: &mut Fields, [most_pulses, size]: [u8; 2]) -> Option<Vec<Symbol>> {
    const STARTS: [Start; 4] = [
        Start::Edge,
        Start::NoEdge,
        Start::Level(false),
        Start::Level(true),
    ];
    let symbol = |_| {
        let start = STARTS[usize::from(fields.byte()? & 3)];
        let mut lengths = Fields::new(fields.bytes(2 * usize::from(most_pulses))?);
        let pulses = std::iter::from_fn(|| lengths.word().filter(|length| *length != 0));
        Some(Symbol::new(
            start,
            pulses.map(u32::from).collect::<Vec<_>>(),
        ))
    };
    // A size of zero means 256.
    (0..=size.wrapping_sub(1)).map(symbol).collect()
}
