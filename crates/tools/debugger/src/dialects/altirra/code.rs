//! Altirra's commands that disassemble and assemble.

use crate::Session;
use crate::fault::Outcome;
use crate::language::{Arguments, Word, word};
use backporch_core::processor::{Flow, Usage};

pub const WORDS: &[Word] = &[
    word(
        "u",
        "[-n] [ADDR] [L<N>]",
        "List instructions. With no address, go on from the last. `-n` leaves out symbols",
        |s, a| {
            let usual = if s.state.speech.next_address == 0 {
                s.pc()
            } else {
                s.state.speech.next_address
            };
            let address = a.get(0).map_or(Ok(usual), |text| s.address(text))?;
            let count = a.length.map_or(Ok(20), |it| s.length(it))?.min(0x10000);
            without_symbols(s, a.has("-n"), |s| {
                s.print_instructions(address, count as usize)
            });
            s.state.speech.repeats = Some("u");
            Ok(())
        },
    ),
    word(
        "a",
        "ADDR",
        "Assemble lines into RAM or ROM, until an empty one",
        |s, a| {
            s.address(a.at(0))
                .map(|address| s.state.speech.assembling = Some(address))
        },
    ),
    word(
        ".dumpdsm",
        "[-c] [-l] [-p] [-n] [-s] FILE ADDR L<N>",
        "Save a disassembly, with `-c` bytes, `-l` lower case, `-p` addresses, `-n` no symbols and `-s` gaps after routines",
        disassemble,
    ),
];

fn without_symbols<T>(
    session: &mut Session<'_>,
    plain: bool,
    act: impl FnOnce(&mut Session<'_>) -> T,
) -> T {
    let state = &mut *session.state;
    let names = plain.then(|| {
        (
            std::mem::take(&mut state.symbols),
            std::mem::take(&mut state.target.labels),
        )
    });
    let result = act(session);
    if let Some(names) = names {
        (session.state.symbols, session.state.target.labels) = names;
    }
    result
}

fn disassemble(session: &mut Session<'_>, arguments: &Arguments<'_>) -> Outcome {
    let stretch = session.altirra_stretch(arguments, 1, 0)?;
    let text = without_symbols(session, arguments.has("-n"), |session| {
        let (mut text, mut covered) = (String::new(), 0);
        for it in session
            .state
            .target
            .instructions(session.machine(), stretch.start)
        {
            if covered >= stretch.length as usize {
                break;
            }
            covered += it.bytes.len();
            text.extend(arguments.has("-p").then(|| format!("{:04X}: ", it.address)));
            let bytes = String::from_iter(it.bytes.iter().map(|byte| format!("{byte:02X} ")));
            text.extend(arguments.has("-c").then(|| format!("{bytes:12}")));
            let (label, mut code) = (
                session.name_at(it.address, Usage::Any).unwrap_or_default(),
                session.symbolic(&it),
            );
            if !arguments.has("-l") {
                let end = code.find(' ').unwrap_or(code.len());
                code[..end].make_ascii_uppercase();
            }
            let ends =
                !it.conditional && matches!(it.flow, Flow::Jump(_) | Flow::Computed | Flow::Return);
            text += &format!(
                "{label:11} {code}\n{}",
                if ends && arguments.has("-s") {
                    "\n"
                } else {
                    ""
                }
            );
        }
        text
    });
    session.save("the disassembly", &session.path(arguments.at(0)), text)
}
