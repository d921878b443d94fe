//! Altirra's commands that sum memory up: its checksums, its map, and how it has been used.

use crate::Session;
use crate::fault::{Fault, Outcome};
use crate::language::{Arguments, Word, word};
use backporch_core::processor::Usage;
use backporch_core::tree::Target as Behind;

pub const WORDS: &[Word] = &[
    word(".sum", "ADDR L<N>", "Add up some bytes", |s, a| {
        let stretch = s.altirra_stretch(a, 0, 0)?;
        let sum: u32 = s.peek_all(stretch).into_iter().map(u32::from).sum();
        s.print(format!("Sum = ${sum:X} ({sum})"));
        Ok(())
    }),
    word(
        ".crc",
        "ADDR L<N>",
        "Give their CRC-16-CCITT and CRC-32",
        |s, a| {
            let stretch = s.altirra_stretch(a, 0, 0)?;
            let bytes = s.peek_all(stretch);
            s.print(format!(
                "CRC-16-CCITT = ${:04X}",
                crc::Crc::<u16>::new(&crc::CRC_16_IBM_3740).checksum(&bytes)
            ));
            s.print(format!(
                "CRC-32 = ${:08X}",
                crc::Crc::<u32>::new(&crc::CRC_32_ISO_HDLC).checksum(&bytes)
            ));
            Ok(())
        },
    ),
    word(
        ".pagesums",
        "",
        "Show the sum of each page's bytes",
        |s, _| {
            let bytes = s.peek_all(s.program_stretch(0, 0x10000));
            let sums: Vec<u8> = bytes
                .chunks(256)
                .map(|page| page.iter().fold(0u8, |sum, it| sum.wrapping_add(*it)))
                .collect();
            for (row, sums) in sums.chunks(16).enumerate() {
                s.print(format!(
                    "{row:X}000:{}",
                    String::from_iter(sums.iter().map(|sum| format!(" {sum:02X}")))
                ));
            }
            Ok(())
        },
    ),
    word(".map", "", "Show what answers where", |s, _| s.print_map()),
    word(
        "hma",
        "[ADDR] [L<N>]",
        "List the stretches of memory that have been run, read and written",
        accesses,
    ),
    word(
        "hmd",
        "ADDR [L<N>]",
        "Say where each byte came from",
        |s, a| {
            let stretch = s.altirra_stretch(a, 0, 1)?;
            stretch.addresses().try_for_each(|address| {
                s.trail(stretch.space, address)
                    .map(|trail| s.print(format!("{address:04X}: {}", trail.source())))
            })
        },
    ),
    word(".vectors", "", "Show the CPU's vectors", |s, _| {
        let reset = s.state.target.processor.reset_vector;
        let reset = reset.ok_or(Fault::new("this CPU has no vectors"))?;
        for (name, address) in [("NMI", reset - 2), ("Reset", reset), ("IRQ", reset + 2)] {
            let (space, to) = (
                s.state.target.program.id,
                s.state.target.word(s.machine(), address),
            );
            s.print(format!(
                "{name:6} {}",
                s.place_name(space, to, s.machine().locate(space, to), Usage::Any)
            ));
        }
        Ok(())
    }),
];

fn accesses(session: &mut Session<'_>, arguments: &Arguments<'_>) -> Outcome {
    let stretch = match arguments.get(0) {
        Some(_) => session.altirra_stretch(arguments, 0, 0x100)?,
        None => session.program_stretch(0, session.state.target.program.mask + 1),
    };
    let coverage = session.coverage()?;
    // A mirror is left out.
    let mut seen = std::collections::HashSet::new();
    let mut kind = |address| {
        let cell = session.machine().locate(stretch.space, address);
        cell.filter(|cell| seen.insert(*cell))
            .map(|cell| coverage.of(cell).kind())
    };
    let kinds: Vec<_> = stretch
        .addresses()
        .map(|address| (address, kind(address)))
        .collect();
    let runs = kinds.chunk_by(|a, b| a.1 == b.1).filter_map(|run| {
        let kind = run[0].1.filter(|kind| *kind != "untouched")?;
        Some(format!(
            "{:04X}-{:04X} {kind}",
            run[0].0,
            run[run.len() - 1].0
        ))
    });
    session.print_list(runs.collect(), "Nothing there has been used");
    Ok(())
}

impl Session<'_> {
    fn print_map(&mut self) -> Outcome {
        for mapping in self
            .machine()
            .tree()
            .main_space()
            .into_iter()
            .flat_map(|space| &space.map)
        {
            let behind = match &mapping.target {
                Behind::Device(tag) => tag.clone(),
                Behind::Memory {
                    block,
                    bank: Some(bank),
                    ..
                } => format!("{block}, bank {} of {}", bank.number, bank.count),
                Behind::Memory { block, .. } => block.to_string(),
            };
            self.print(format!(
                "{:04X}-{:04X}  {behind}",
                mapping.range.start(),
                mapping.range.end()
            ));
        }
        Ok(())
    }
}
