//! The 2600's cartridges and tapes, and the ELF file that goes with one that has an ARM.

use super::samples::{Sample, longs, words};
use super::{Desk, assert_printable, fuzz, media, mutation};
use crate::chd::media::wave;
use crate::demo;
use backporch::Machine;

/// A Supercharger's load of one page, which asks for load 1.
fn load(number: u8) -> Vec<u8> {
    let balance = |bytes: &[u8]| (bytes.iter()).fold(0x55_u8, |left, it| left.wrapping_sub(*it));
    // lda #1; sta $fa; jmp $f800
    let mut load = b"\xa9\x01\x85\xfa\x4c\0\xf8".to_vec();
    let (page_sum, header) = (balance(&load), [0, 0xf1, 4, 1, 0, number, 0x24, 2]);
    load.resize(0x2000, 0);
    load.extend(header);
    load.resize(8448, 0);
    (load[0x2004], load[0x2010], load[0x2040]) = (balance(&header), 4, page_sum.wrapping_sub(4));
    load
}

/// That as sound, in which a bit is one short or long cycle.
fn recording(load: &[u8]) -> Vec<u8> {
    let (header, page) = (&load[0x2000..0x2008], [load[0x2010], load[0x2040]]);
    let bytes = [
        &[0x55; 40][..],
        &[0x54],
        header,
        &page,
        &load[..256],
        &[0; 2],
    ]
    .concat();
    let bits = bytes
        .iter()
        .flat_map(|byte| (0..8).rev().map(move |bit| byte >> bit & 1));
    let cycle = |bit: u8| [9000_i16, -9000].map(|it| it.to_le_bytes().repeat(4 + 2 * bit as usize));
    wave(&bits.flat_map(cycle).flatten().collect::<Vec<_>>(), 18_000)
}

/// The demo over and over, with a signature.
fn signed(kibibytes: usize, mark: &[u8]) -> Vec<u8> {
    let mut rom = demo::ROM.repeat(kibibytes.div_ceil(4));
    rom.drain(..rom.len() - (kibibytes << 10));
    rom[0x80..][..mark.len()].copy_from_slice(mark);
    rom
}

fn samples() -> Vec<(&'static str, Sample)> {
    // The options of CDFJ+ are instructions in its driver.
    let plus = b"PLUSCDFJ\x01\0\0\0\xa2\0\x52\x13\xa0\0\x52\x13\x09\x20\x42\xe2\x26\x10\xa0\xe3";
    let games = (0..4).flat_map(|game| signed(4, &[game]));
    vec![
        ("4k", ("a.a26", demo::ROM.into())),
        ("4k", ("dasm.bin", [&[0, 0xf0], demo::ROM].concat())),
        ("4k", ("overdump.bin", demo::ROM.repeat(2))),
        ("4in1", ("games.4n1", games.collect())),
        ("ar", ("loads.bin", [load(0), load(1)].concat())),
        ("ar", ("tape.wav", recording(&load(0)))),
        ("dpc", ("a.dpc", [signed(8, b""), vec![1; 2303]].concat())),
        ("3e+", ("segments.bin", signed(5, b"TJ3E"))),
        ("fa2", ("a.fa2", signed(29, b""))),
        ("dpc+", ("short.bin", signed(29, b"DPC+DPC+"))),
        ("dpc+", ("whole.bin", signed(32, b"DPC+DPC+"))),
        ("cdf", ("cdfj.bin", signed(32, b"CDFJCDFJCDFJ"))),
        ("cdf", ("plus.bin", signed(64, plus))),
    ]
}

#[test]
fn cartridges_and_tapes_for_the_2600() {
    let (desk, (mappers, samples)): (_, (Vec<_>, Vec<_>)) =
        (Desk::plain(), samples().into_iter().unzip());
    for (mapper, (name, bytes)) in mappers.iter().zip(&samples) {
        desk.put(name, bytes);
        let said = desk.run(&format!("info {name} --json")).to_lowercase();
        assert!(
            said.contains(&format!("\"mapper\": \"{mapper}\"")),
            "{said}"
        );
    }
    media::load(&desk, &samples, 65, 5);
}

/// A function, a variable and two lines of `src/code.s`, in DWARF 2.
fn elf() -> Vec<u8> {
    let unit = |body: &[u8]| [&longs(&[body.len() + 2])[..], &[2, 0], body].concat();
    let files = b"\x02\x01\xfb\x0e\x0a\0\x01\x01\x01\x01\0\0\0\x01src\0\0code.s\0\x01\0\0\0";
    let rows = b"\0\x05\x02\x08\x08\0\0\x01\x1e\x02\x01\0\x01\x01";
    let (function, variable) = ([1, 0x809, 4, 0x1_0012], [7, 0x4000_1000, 4, 0x1_0011]);
    let symbols = [[0; 4], function, variable].concat();
    let names = b"\0.strtab\0.symtab\0.debug_abbrev\0.debug_info\0.debug_line\0.shstrtab\0";
    // Each has its name's place, its type, and its content.
    let sections: [(usize, usize, &[u8]); 7] = [
        (0, 0, b""),
        (1, 3, b"\0entry\0total\0"),
        (9, 2, &longs(&symbols)),
        (17, 1, b"\x01\x11\0\x10\x06\0\0\0"),
        (31, 1, &unit(b"\0\0\0\0\x04\x01\0\0\0\0")),
        (
            43,
            1,
            &unit(&[&longs(&[files.len()])[..], files, rows].concat()),
        ),
        (55, 3, names),
    ];
    let mut file = [
        b"\x7fELF\x01\x01\x01\0\0\0\0\0\0\0\0\0\x02\0\x28\0".into(),
        longs(&[1, 0x809, 0, 52, 0]),
        words(&[52, 0, 0, 40, 7, 6]),
    ]
    .concat();
    let mut offset = 52 + 40 * sections.len();
    for (name, kind, bytes) in sections {
        file.extend(longs(&[name, kind, 0, 0, offset, bytes.len(), 1, 0, 1, 16]));
        offset += bytes.len();
    }
    file.extend(sections.iter().flat_map(|it| it.2));
    file
}

#[test]
fn elf_symbols_and_dwarf_lines() {
    let (desk, sample) = (Desk::plain(), elf());
    desk.put("game.bin", signed(32, b"CDFJCDFJCDFJ"));
    let start = Machine::open(desk.path("game.bin")).unwrap();
    let line = format!("altirra:.loadsym \"{}\"", desk.path("a.elf").display());
    desk.put("a.elf", &sample);
    let said = start.clone().debug(&line).unwrap();
    assert!(said.contains("2 symbols and 2 lines"), "{said}");
    fuzz(300, |_, random| {
        desk.put("a.elf", mutation::of_bytes(&sample, random));
        let mut machine = start.clone();
        let loaded = machine.debug(&line);
        for command in [
            "mame:bp entry",
            "mame:bp `code.s:2`",
            "mame:bplist",
            "mame:wp total,1,w",
            "altirra:lm",
            "altirra:x *",
        ] {
            assert_printable(&machine.debug(command).unwrap_or_default());
        }
        loaded.is_ok()
    });
}
