//! A sound file in each binary format, to be damaged.

use super::Desk;
use crate::chd::media::{noise, tone, wave};
use flate2::Compression;
use std::io::Write;

/// A file's name, and its content.
pub type Sample = (&'static str, Vec<u8>);

pub fn words(words: &[u16]) -> Vec<u8> {
    words.iter().flat_map(|it| it.to_le_bytes()).collect()
}

pub fn longs(longs: &[usize]) -> Vec<u8> {
    longs
        .iter()
        .flat_map(|it| (*it as u32).to_le_bytes())
        .collect()
}

pub fn zlib(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::ZlibEncoder::new(Vec::new(), Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

pub fn spectrum(desk: &Desk) -> Vec<Sample> {
    let summed = |bytes: &[u8]| [bytes, &[bytes.iter().fold(0, |a, b| a ^ b)]].concat();
    let block = |bytes: &[u8]| [words(&[bytes.len() as u16 + 1]), summed(bytes)].concat();
    // 10 PRINT 1: LOAD ""
    let header = block(b"\0\0name      \x11\0\x0a\0\x11\0");
    let basic = block(b"\xff\0\x0a\x0d\0\xf51\x0e\0\0\x01\0\0:\xef\"\"\x0d");
    let tzx: &[&[u8]] = &[
        b"ZXTape!\x1a\x01\x14\x30\x02hi\x32\x05\0\x01\0\x02ab\x33\x01\0\x01\0\x21\x01g\x10\x10\0",
        &header,
        b"\x10\x10\0",
        &basic,
        b"\x28\x05\0\x01\x01\0\x01a\x31\x01\x01m\x35POKEs           \x01\0\0\0\0ZXTape!\x1a\x01\x14",
        b"\x22\x24\x02\0\x12\x09\0\x03\0\x13\x01\x05\0\x25\x26\x01\0\x02\0\x23\x03\0\x20\x01\0\x27",
        b"\x11\x32\0\x0a\0\x0b\0\x14\0\x28\0\x02\0\x02\0\0\x01\0\0\x7f",
        b"\x14\x09\0\x12\0\x08\0\0\x01\0\0\x55\x15\x4f\0\0\0\x06\x01\0\0\xc4",
        b"\x18\x0c\0\0\0\0\0\x44\xac\0\x01\x02\0\0\0\x03\x05",
        b"\x19\x24\0\0\0\0\0\x01\0\0\0\x01\x01\x04\0\0\0\x02\x03\0\x64\0\0\x02\0",
        b"\x01\x05\0\0\0\x02\x07\0\0\0\0\x01\0\x02\0\x16\x2a\0\0\0\0\x2b\x01\0\0\0\x01",
    ];
    let pzx: &[&[u8]] = &[
        b"PZXT\x02\0\0\0\x01\0PULS\x0c\0\0\0\x03\x80\x09\0\0\0\x01\x80\x01\x80\0\0",
        b"DATA\x0f\0\0\0\x02\0\0\x80\x07\0\x01\x02\x04\0\x05\0\x06\0\x80",
        b"PAUS\x04\0\0\0\x63\0\0\x80BRWS\x01\0\0\0aSTOP\x02\0\0\0\x01\0",
    ];
    let (csw, pulses) = (&b"Compressed Square Wave\x1a"[..], b"\x03\0\0\x01\0\0\x05");
    let second = b"\x02\0\xb8\x88\0\0\x03\0\0\0\x02\x01\0";
    let mut samples = vec![
        ("a.tap", [&header[..], &basic].concat()),
        ("a.tzx", tzx.concat()),
        ("a.pzx", pzx.concat()),
        (
            "1.csw",
            [csw, b"\x01\x01\xb8\x88\x01\x01\0\0\0", pulses].concat(),
        ),
        ("2.csw", [csw, second, &[0; 16], &zlib(pulses)].concat()),
        ("a.wav", wave(&tone(4000, 0.1), 44_100)),
        ("a.scr", noise(6912, 1)),
    ];
    for (system, names) in [
        ("spectrum", ["48.sna", "48.z80", "48.szx"]),
        ("spec128", ["128.sna", "128.z80", "128.szx"]),
    ] {
        for name in names {
            desk.run(&format!(
                "--system {system} --demo --headless --frames 1 --save-state {name}"
            ));
            samples.push((name, desk.get(name)));
        }
    }
    // Version 1 has one run of RAM, and version 2 a shorter header.
    let newest = desk.get("48.z80");
    let (mut oldest, runs) = (newest[..30].to_vec(), b"\xed\xed\xc0\x07".repeat(256));
    (oldest[7], oldest[12]) = (0x80, 0x20);
    let pages = &newest[32 + usize::from(newest[30])..];
    samples.extend([
        ("1.z80", [&oldest[..], &runs, b"\0\xed\xed\0"].concat()),
        (
            "2.z80",
            [&newest[..30], &[23, 0], &newest[32..55], pages].concat(),
        ),
    ]);
    for (system, name) in [("pentagon", "beta.szx"), ("specpls3", "plus3.z80")] {
        let firmware = desk.own_firmware(system, true).into_iter();
        let firmware =
            String::from_iter(firmware.map(|(role, file)| format!(" --firmware {role}={file}")));
        desk.run(&format!(
            "--system {system} --demo --headless --frames 1 --save-state {name}{firmware}"
        ));
        samples.push((name, desk.get(name)));
    }
    let block = |id: u8, body: &[&[u8]]| {
        [vec![id], longs(&[body.concat().len() + 5]), body.concat()].concat()
    };
    let (z80, frames) = (
        desk.get("48.z80"),
        words(&[9000, 2, 0xbfff, 900, 0xffff, 0, 0]),
    );
    let rzx = [
        b"RZX!\0\x0d\0\0\0\0".to_vec(),
        block(0x10, &[b"Backporch", &[0; 15]]),
        block(0x80, &[&[0; 13]]),
        block(
            0x30,
            &[&[2, 0, 0, 0], b"z80\0", &longs(&[z80.len()]), &zlib(&z80)],
        ),
        block(0x80, &[&longs(&[3]), &[0; 9], &frames]),
    ];
    samples.push(("a.rzx", rzx.concat()));
    samples
}

/// A disk of each type, with two files on it.
fn filled(desk: &Desk, name: &'static str, kind: &str) -> Sample {
    desk.put("ONE.BAS", noise(3000, 1));
    desk.put("TWO.C", "two");
    desk.run(&format!("disk new {name} --type {kind} --force"));
    desk.run(&format!("disk put {name} TWO.C"));
    let long = if kind == "trdos" { "ONE.B" } else { "ONE.BAS" };
    desk.run(&format!("disk put {name} ONE.BAS --as {long}"));
    (name, desk.get(name))
}

/// The first tracks of a single-density disk, each with a weak sector.
fn atx(sectors: &[u8]) -> Vec<u8> {
    let record = |(number, data): (usize, &[u8])| {
        let entry = |at: usize| {
            [
                words(&[at as u16 + 1, 1400 * at as u16]),
                longs(&[192 + 128 * at]),
            ]
            .concat()
        };
        let chunks = [
            longs(&[8 + 18 * 8, 1]),
            (0..18).flat_map(entry).collect(),
            longs(&[8 + data.len(), 0]),
            data.into(),
            longs(&[8, 0x0040_1110, 0, 0]),
        ]
        .concat();
        [
            longs(&[32 + chunks.len(), 0, 18 << 16 | number, 0, 0, 32, 0, 0]),
            chunks,
        ]
        .concat()
    };
    let records: Vec<u8> = sectors
        .chunks(18 * 128)
        .enumerate()
        .take(21)
        .flat_map(record)
        .collect();
    [
        b"AT8X".into(),
        longs(&[0x10001, 0, 0, 0, 0, 0, 48, 48 + records.len(), 0, 0, 0]),
        records,
    ]
    .concat()
}

pub fn atari_8_bit(desk: &Desk) -> Vec<Sample> {
    // It loads three sectors at $2000, and loops there.
    let boot = [0, 3, 0, 0x20, 0, 0x20, 0x4c, 6, 0x20];
    let mut samples = Vec::new();
    for (name, kind) in [
        ("90.atr", "dos2"),
        ("130.atr", "dos2-130"),
        ("180.atr", "dos2-180"),
    ] {
        let (_, mut disk) = filled(desk, name, kind);
        disk[16..][..boot.len()].copy_from_slice(&boot);
        samples.push((name, disk));
    }
    let sectors = samples[0].1[16..].to_vec();
    let record = |kind: u8, data: &[u8]| {
        let bytes = [&[0x55, 0x55, kind], data].concat();
        let sum = bytes.iter().map(|it| u32::from(*it)).sum::<u32>();
        [
            b"data".into(),
            words(&[132, 250]),
            bytes,
            vec![((sum - 1) % 255 + 1) as u8],
        ]
        .concat()
    };
    let cas = [
        b"FUJI\x04\0\0\0namebaud\0\0\x58\x02".into(),
        sectors[..384]
            .chunks(128)
            .flat_map(|it| record(0xfc, it))
            .collect(),
        b"fsk \x06\0\x01\0\x10\0\x20\0\x30\0pwms\x02\0\0\0\0\0".into(),
        record(0xfe, &[0; 128]),
    ];
    let mut rom = noise(0x8000, 3);
    rom[0x7ff0..].copy_from_slice(b"\x4c\xf0\xbf\x60\0\0\0\0\0\0\xf0\xbf\0\x04\xf3\xbf");
    let xex: &[&[u8]] = &[
        b"\xff\xff\0\x20\x03\x20\x60\x4c\x01\x20\xe2\x02\xe3\x02\0\x20",
        b"\xff\xff\0\x30\x01\x30\x01\x02\xe0\x02\xe1\x02\x01\x20",
    ];
    let saved = [
        words(&[0, 0x100, 0x100, 0x101, 0x101, 0x107, 0x10d]),
        b"\0\x0a\0\x06\x06\x15\x16\0\x80\x06\x06\x25\x16".into(),
    ];
    samples.extend([
        ("a.atx", atx(&sectors)),
        ("a.xfd", sectors),
        ("a.cas", cas.concat()),
        (
            "a.car",
            [&b"CART\0\0\0\x0c\0\0\0\0\0\0\0\0"[..], &rom].concat(),
        ),
        ("a.rom", rom[0x6000..].into()),
        ("a.xex", xex.concat()),
        ("saved.bas", saved.concat()),
        ("listed.bas", "10 PRINT \"♥\"\r\n20 GOTO 10\r\n".into()),
    ]);
    samples
}

pub fn floppies(desk: &Desk) -> Vec<Sample> {
    let kinds = [
        ("a.img", "fat-360"),
        ("a.trd", "trdos"),
        ("a.scl", "trdos"),
        ("a.dsk", "plus3"),
        ("dos2.atr", "dos2"),
        ("dos25.atr", "dos2-130"),
        ("sparta.atr", "sparta"),
    ];
    let mut samples = Vec::from(kinds.map(|(name, kind)| filled(desk, name, kind)));
    for index in [0, 6] {
        let name = samples[index].0;
        desk.run(&format!("disk put {name} TWO.C --as IN/DEEP/"));
        samples[index].1 = desk.get(name);
    }
    // The FAT's first file gets a long name, in an entry before its own.
    let root = &mut samples[0].1[2560..3072];
    root.rotate_right(32);
    root[..32].copy_from_slice(
        b"\x41l\0o\0n\0g\0.\0\x0f\0\0c\0\0\0\xff\xff\xff\xff\xff\xff\xff\xff\0\0\xff\xff\xff\xff",
    );
    root[13] = root[32..43]
        .iter()
        .fold(0_u8, |sum, it| sum.rotate_right(1).wrapping_add(*it));
    // In the older kind of DSK, every track has 19 pages.
    let mut standard = samples[3].1.clone();
    standard[..8].copy_from_slice(b"MV - CPC");
    standard[0x33] = 19;
    desk.put("a.atx", atx(&samples[4].1[16..]));
    desk.run("disk convert a.atx weak.dsk --lossy");
    samples.extend([
        ("standard.dsk", standard),
        ("weak.dsk", desk.get("weak.dsk")),
    ]);
    // A whole disk of flux takes long to read, so these have two cylinders. Weak bits need version 3.
    for (from, name) in [
        ("a.dsk", "mfm.hfe"),
        ("dos2.atr", "fm.hfe"),
        ("a.atx", "3.hfe"),
    ] {
        desk.run(&format!("disk convert {from} {name}"));
        let mut bytes = desk.get(name);
        let third = usize::from(u16::from_le_bytes([bytes[520], bytes[521]]));
        bytes[9] = 2;
        bytes.truncate(512 * third);
        samples.push((name, bytes));
    }
    let flux = noise(2000, 5)
        .into_iter()
        .flat_map(|it| [0, 80 + it % 3 * 40]);
    let scp = [
        b"SCP\x22\x80\x02\0\0\x01\0\0\0\0\0\0\0".into(),
        longs(&[20]),
        b"TRK\0".into(),
        longs(&[8_000_000, 1000, 28, 8_000_000, 1000, 2028]),
        flux.collect(),
    ];
    samples.extend([
        ("a.scp", scp.concat()),
        ("a.atx", desk.get("a.atx")),
        ("a.dsd", noise(10240, 7)),
        ("a.ssd", noise(5120, 6)),
    ]);
    samples
}
