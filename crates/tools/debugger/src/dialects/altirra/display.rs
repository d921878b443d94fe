//! Altirra's commands that show memory.

use super::memory::generated;
use crate::Session;
use crate::fault::Outcome;
use crate::language::{Arguments, Word, word};
use crate::memory::{Stretch, character};

const USUAL_LENGTH: u32 = 128;

pub const WORDS: &[Word] = &[
    word(
        "db dw dd",
        "[-w=WIDTH] [ADDR] [L<N>]",
        "Show bytes, words or double words. With no address, go on from the last",
        display,
    ),
    word(
        "dy",
        "[-c=CHARACTERS] [ADDR] [L<N>]",
        "Show bytes in binary",
        |s, a| {
            let (stretch, marks) = (
                continued(s, a, 8, 1)?,
                a.switch("-c").map_or("01", |it| it.text),
            );
            let (mut marks, bytes) = (marks.chars().rev(), s.peek_all(stretch));
            let (one, zero) = (marks.next().unwrap_or('1'), marks.next().unwrap_or('.'));
            for (byte, address) in bytes.into_iter().zip(stretch.start..) {
                let bits = (0..8)
                    .rev()
                    .map(|bit| if byte >> bit & 1 == 0 { zero } else { one });
                s.print(format!("{address:04X}: {}", String::from_iter(bits)));
            }
            Ok(())
        },
    ),
    word(
        "dbx",
        "[-w=WIDTH] VALUE [L<N>]",
        "Show an expression's value for each `address` from 0",
        |s, a| {
            let length = a
                .length
                .map_or(Ok(USUAL_LENGTH), |it| s.length(it))?
                .min(0x10000);
            let (bytes, width) = (generated(s, a.at(0), 0, length)?, width(s, a)?);
            print_rows(s, 0, &bytes, 1, width);
            Ok(())
        },
    ),
];

fn width(session: &mut Session<'_>, arguments: &Arguments<'_>) -> Outcome<usize> {
    let width = arguments
        .switch("-w")
        .map(|it| session.decimal(it, 1..=256, "a width"));
    Ok(width.transpose()?.unwrap_or(16) as usize)
}

/// So many items of a size from an address, or from where the last display ended.
fn continued(
    session: &mut Session<'_>,
    arguments: &Arguments<'_>,
    usual: u32,
    size: u32,
) -> Outcome<Stretch> {
    let stretch = match arguments.get(0) {
        Some(_) => session.altirra_stretch(arguments, 0, usual)?,
        None => {
            let (speech, target) = (&session.state.speech, &session.state.target);
            let space = speech.next_space.unwrap_or(target.program.id);
            session.stretch((space, speech.next_address), usual)
        }
    };
    let stretch = session.stretch((stretch.space, stretch.start), stretch.length * size);
    let (speech, target) = (&mut session.state.speech, &session.state.target);
    speech.next_space = Some(stretch.space).filter(|it| *it != target.program.id);
    speech.next_address = stretch.addresses().end % target.extent(stretch.space);
    session.state.speech.repeats = Some(arguments.name);
    Ok(stretch)
}

fn print_rows(session: &mut Session<'_>, start: u32, bytes: &[u8], size: usize, width: usize) {
    let width = width.next_multiple_of(size);
    for (row, address) in bytes.chunks(width).zip((start..).step_by(width)) {
        let item = |item: &[u8]| {
            format!(
                " {}",
                String::from_iter(item.iter().rev().map(|it| format!("{it:02X}")))
            )
        };
        let items: String = row.chunks(size).map(item).collect();
        session.print(match size {
            1 => format!(
                "{address:04X}:{items:0$} |{1}|",
                3 * width,
                String::from_iter(row.iter().copied().map(character))
            ),
            _ => format!("{address:04X}:{items}"),
        });
    }
}

fn display(session: &mut Session<'_>, arguments: &Arguments<'_>) -> Outcome {
    let size = 1
        << ["db", "dw", "dd"]
            .iter()
            .position(|name| *name == arguments.name)
            .unwrap_or(0);
    let (stretch, width) = (
        continued(session, arguments, USUAL_LENGTH / size, size)?,
        width(session, arguments)?,
    );
    print_rows(
        session,
        stretch.start,
        &session.peek_all(stretch),
        size as usize,
        width,
    );
    Ok(())
}
