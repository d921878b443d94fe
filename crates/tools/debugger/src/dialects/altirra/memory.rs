//! Altirra's commands that change and search memory.

use crate::Session;
use crate::fault::{Outcome, Span};
use crate::language::{Arguments, Word, unescaped, word};
use crate::memory::Stretch;
use backporch_core::{Access, AccessKind, Event};

pub const WORDS: &[Word] = &[
    word(
        "e eb ew",
        "ADDR VALUE...",
        "Write bytes, or words, as the CPU would",
        |s, a| {
            let (place, bytes) = (s.prefixed_address(a.at(0))?, values(s, a, a.name == "ew")?);
            s.write_all(place, &bytes, false)
        },
    ),
    word(
        "f",
        "ADDR L<N> VALUE...",
        "Fill memory with copies of some bytes",
        |s, a| {
            let (stretch, bytes) = (s.altirra_stretch(a, 0, 0)?, values(s, a, false)?);
            s.fill(stretch, &bytes)
        },
    ),
    word(
        "fbx",
        "ADDR L<N> VALUE",
        "Fill memory from an expression of `value`, the index, and `write`, the address",
        |s, a| {
            let stretch = s.altirra_stretch(a, 0, 0)?;
            generated(s, a.at(1), stretch.start, stretch.length)
                .and_then(|bytes| s.fill(stretch, &bytes))
        },
    ),
    word("m", "ADDR L<N> TO", "Copy memory", |s, a| {
        let (stretch, to) = (s.altirra_stretch(a, 0, 0)?, s.prefixed_address(a.at(1))?);
        s.write_all(to, &s.peek_all(stretch), false)
    }),
    word("c", "ADDR L<N> OTHER", "Compare memory", |s, a| {
        let (stretch, other) = (s.altirra_stretch(a, 0, 0)?, s.prefixed_address(a.at(1))?);
        let pairs = s
            .peek_all(stretch)
            .into_iter()
            .zip(s.peek_all(s.stretch(other, stretch.length)));
        let different = (0..).zip(pairs).filter(|(_, (one, two))| one != two);
        let lines = different.map(|(n, (one, two))| {
            format!(
                "{:04X}: {one:02X}  {:04X}: {two:02X}",
                stretch.start + n,
                other.1 + n
            )
        });
        s.print_list(lines.collect(), "No differences");
        Ok(())
    }),
    word(
        "s sw sa",
        "[ADDR] [L<N>] [DATA...]",
        "Search memory for bytes, words or \"text\". `s` alone steps over, as it once did",
        search,
    ),
    word(
        "ib",
        "ADDR",
        "Read a byte, with the read's side effects",
        |s, a| {
            let (space, address) = (s.state.target.program.id, s.address(a.at(0))?);
            s.print(format!(
                "{address:04X}: {:02X}",
                s.machine().peek(space, address)
            ));
            s.edit(Event::Access(space, address, None))
        },
    ),
    word(
        ".readmem",
        "FILE ADDR [L<N>]",
        "Read a file into memory",
        |s, a| {
            let stretch = s.altirra_stretch(a, 1, 0)?;
            s.load_bytes(a.at(0), (stretch.space, stretch.start), stretch.length)
        },
    ),
    word(
        ".writemem",
        "FILE ADDR L<N>",
        "Write memory to a file",
        |s, a| {
            s.altirra_stretch(a, 1, 0)
                .and_then(|stretch| s.save("the data", &s.path(a.at(0)), s.peek_all(stretch)))
        },
    ),
];

/// The bytes of the arguments after the first.
fn values(
    session: &mut Session<'_>,
    arguments: &Arguments<'_>,
    are_words: bool,
) -> Outcome<Vec<u8>> {
    if !are_words {
        return session.bytes(&arguments.from(1));
    }
    let words: Outcome<Vec<_>> = arguments
        .from(1)
        .into_iter()
        .map(|it| session.address(it))
        .collect();
    Ok(words?
        .into_iter()
        .flat_map(|word| (word as u16).to_le_bytes())
        .collect())
}

/// An expression's value at each of some addresses, which it sees as writes of their indices.
pub fn generated(
    session: &mut Session<'_>,
    text: Span<'_>,
    start: u32,
    length: u32,
) -> Outcome<Vec<u8>> {
    let (expression, watched) = (session.compile(text)?, session.state.notes.access);
    let byte = |index: u32| {
        session.state.notes.access = Some(Access {
            space: session.state.target.program.id,
            address: start + index,
            value: index as u8,
            kind: AccessKind::Write,
        });
        Ok(session.evaluate(&expression)? as u8)
    };
    let bytes = (0..length).map(byte).collect();
    session.state.notes.access = watched;
    bytes
}

fn search(session: &mut Session<'_>, arguments: &Arguments<'_>) -> Outcome {
    if arguments.name == "s" && arguments.list.is_empty() {
        return super::running::step_over(session);
    }
    arguments.length.ok_or(
        arguments
            .at(1)
            .fault("a length such as L1000 is needed here"),
    )?;
    let stretch = session.altirra_stretch(arguments, 0, 0)?;
    let bytes = match arguments.name {
        "sa" => arguments.list[1..]
            .iter()
            .flat_map(|text| unescaped(*text, false).into_bytes())
            .collect(),
        name => values(session, arguments, name == "sw")?,
    };
    let found = session.find(stretch, &Vec::from_iter(bytes.into_iter().map(Some)))?;
    session.print_list(
        found
            .iter()
            .map(|address| format!("Match found at {address:04X}"))
            .collect(),
        "No matches",
    );
    Ok(())
}

impl Session<'_> {
    /// The address at a place among the arguments, with the length that is given or else the usual.
    pub(super) fn altirra_stretch(
        &mut self,
        arguments: &Arguments<'_>,
        place: usize,
        usual: u32,
    ) -> Outcome<Stretch> {
        let (space, start) = self.prefixed_address(arguments.at(place))?;
        let length = match arguments.length.map(|length| (length, length.strip(">"))) {
            Some((_, Some(last))) => self.last_address(last, start)? as u32 - start + 1,
            Some((length, None)) => self.length(length)?,
            None => usual,
        };
        Ok(self.stretch((space, start), length))
    }
}
