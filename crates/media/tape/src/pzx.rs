//! PZX 1.0: each block is a tag, a length and a body, and sets its own first level.

use crate::block::Then;
use crate::run::{Part, Run, Start, Symbol};
use crate::{Block, MOST_PULSES, MOST_RUNS, Tape};
use backporch_core::fields::Fields;
use backporch_core::{Error, Result};

pub const SIGNATURE: &[u8] = b"PZXT";

/// Fewer equal pulses take less memory one by one. A tape that was sampled has very many such.
const SHORTEST_TONE: u16 = 17;

const TOP_BIT: u32 = 1 << 31;

pub fn read(tape: &mut Tape, bytes: &[u8]) -> Result<()> {
    let mut fields = Fields::new(bytes);
    while !fields.rest().is_empty() {
        let left = fields.rest().len();
        let (tag, length) = (fields.array().unwrap_or([0; 4]), fields.long());
        let kind = match &tag {
            b"PZXT" => "header",
            b"PULS" => "pulses",
            b"DATA" => "data",
            b"PAUS" => "pause",
            b"BRWS" => "text",
            b"STOP" => "stop",
            _ => "unknown",
        };
        let body = length.and_then(|length| fields.bytes(length as usize));
        let Some(body) = body.filter(|_| tag.is_ascii() && tag[0] != 0) else {
            match kind {
                "unknown" => tape.note_junk(left),
                _ => tape.note_cut(kind, length.unwrap_or(4) as usize, fields.rest().len()),
            }
            break;
        };
        if let (b"PZXT", [major @ (0 | 2..), ..]) = (&tag, body) {
            return Err(Error::new(format!("PZX version {major} is not known")));
        }
        let number = tape.blocks.len() + 1;
        let damaged = || Error::new(format!("block {number} ({kind}) is damaged"));
        tape.push(block(kind, Fields::new(body)).ok_or_else(damaged)?)?;
    }
    Ok(())
}

fn block(kind: &'static str, mut fields: Fields) -> Option<Block> {
    let runs = match kind {
        "pulses" => pulses(fields)?,
        "data" => data(fields)?,
        "pause" => {
            let word = fields.long()?;
            let start = Start::Level(word & TOP_BIT != 0);
            vec![Run::silence(start, word & !TOP_BIT)]
        }
        "stop" if fields.word()? == 1 => {
            return Some(Block::control("stop on a 48K", "", Then::StopIf48k));
        }
        "stop" => return Some(Block::control(kind, "", Then::Stop)),
        "header" | "text" => {
            fields.bytes(if kind == "header" { 2 } else { 0 })?;
            let text = String::from_utf8_lossy(fields.rest());
            let texts: Vec<_> = text.split_terminator('\0').collect();
            return Some(Block::note(kind, texts.join("; ")));
        }
        _ => Vec::new(),
    };
    Some(Block::signal(kind, runs, 0))
}

fn pulses(mut fields: Fields) -> Option<Vec<Run>> {
    let (mut runs, mut singles) = (vec![Run::level(false)], Vec::new());
    let mut listed = 0;
    // One too many of either is enough to have the tape refused.
    while let Some(first) = fields
        .word()
        .filter(|_| runs.len() <= MOST_RUNS && listed <= MOST_PULSES)
    {
        let (count, word) = match first {
            0x8001.. => (first & 0x7fff, fields.word()?),
            _ => (1, first),
        };
        let length = match word {
            0x8000.. => u32::from(word & 0x7fff) << 16 | u32::from(fields.word()?),
            _ => word.into(),
        };
        if count < SHORTEST_TONE {
            listed += usize::from(count);
            singles.extend(std::iter::repeat_n(length, count.into()));
        } else {
            let before = Run::pulses(std::mem::take(&mut singles));
            runs.extend([before, Run::tone(length, count.into())]);
        }
    }
    runs.push(Run::pulses(singles));
    Some(runs)
}

fn data(mut fields: Fields) -> Option<Vec<Run>> {
    let (word, tail, sizes) = (fields.long()?, fields.word()?, fields.array::<2>()?);
    let symbol = |size| {
        let pulses: Option<Vec<_>> = (0..size).map(|_| fields.word().map(u32::from)).collect();
        Some(Symbol::new(Start::Edge, pulses?))
    };
    let alphabet = sizes.into_iter().map(symbol).collect::<Option<_>>()?;
    let count = word & !TOP_BIT;
    let data = Run::coded(
        alphabet,
        1,
        count,
        fields.bytes(count.div_ceil(8) as usize)?,
    );
    // After a whole block the tail only ends the last pulse, but it may also be one of a loader's.
    let tail = match data.part {
        Part::RomData => Run::silence(Start::Edge, tail.into()),
        _ => Run::tone(tail.into(), 1),
    };
    Some(vec![Run::level(word & TOP_BIT != 0), data, tail])
}
