//! Programs, tapes, snapshots, floppies, patches and CHDs.

use super::samples::{self, Sample};
use super::{Desk, assert_printable, fuzz, mutation, turn};
use crate::demo;
use backporch::Machine;
use backporch_core::Random;
use backporch_emulator::disk_file::{self, DiskFile};
use backporch_emulator::find_media;
use std::path::Path;

/// Describes each damaged file, and runs some of them for long enough to start loading.
pub fn load(desk: &Desk, samples: &[Sample], count: u64, frames: u64) {
    let open = |name: &str| {
        let found = find_media(&desk.path(name), None).ok()?.swap_remove(0);
        (found.system.describe)(&found.medium).ok()?;
        Some(found.system.name)
    };
    for (name, bytes) in samples {
        desk.put(name, bytes);
        assert!(open(name).is_some(), "the sample {name} is not sound");
    }
    fuzz(count, |seed, random| {
        let (name, sample) = turn(samples, seed);
        desk.put(name, mutation::of_bytes(sample, random));
        let system = open(name);
        if let Some(system) = system.filter(|_| random.below(8) == 0) {
            let fast = ["on", "off"][random.below(2) as usize];
            let builder = match system {
                "a2600" => Machine::builder(),
                _ => desk.builder(system).set("fastload", fast),
            };
            if let Ok(mut machine) = builder.file(desk.path(name)).build() {
                machine.run_frames(frames).unwrap();
                machine.load_state(&machine.save_state()).unwrap();
                assert_printable(&machine.take_notices().concat());
            }
        }
        system.is_some()
    });
}

#[test]
fn tapes_and_snapshots_for_the_spectrum() {
    let desk = Desk::plain();
    load(&desk, &samples::spectrum(&desk), 300, 130);
}

#[test]
fn media_for_the_atari_computers() {
    let desk = Desk::plain();
    load(&desk, &samples::atari_8_bit(&desk), 220, 80);
}

/// Does to an image all that `backporch disk` can.
fn work_on(path: &Path, new_file: &Path, random: &mut Random) -> Option<()> {
    let mut disk = DiskFile::open(path).ok()?;
    disk.image.map();
    if random.below(16) == 0 {
        let names = [
            "a.hfe", "a.dsk", "a.trd", "a.scl", "a.atr", "a.img", "a.ssd",
        ];
        let format = disk_file::format_for(super::pick(&names, random).as_ref());
        let _ = disk.image.convert(format.unwrap());
    }
    let files = disk.files().ok()?;
    let _ = files.summary();
    let entries = files.list().ok()?;
    for entry in entries.iter().take(20) {
        let _ = files.read(entry);
        let mut steps = disk_file::host_path(entry);
        while steps.pop() {}
        assert_eq!(steps, Path::new(""), "{}", entry.name());
    }
    let first = Vec::from_iter(entries.first().map(|it| it.name()));
    disk.remove(&first).ok()?;
    disk.put(&[new_file.into()], "NEW.C", None).ok()
}

#[test]
fn floppy_images_and_their_file_systems() {
    let desk = Desk::plain();
    let samples = samples::floppies(&desk);
    for (name, bytes) in &samples {
        desk.put(name, bytes);
        DiskFile::open(&desk.path(name)).unwrap();
    }
    fuzz(150, |seed, random| {
        let (name, sample) = turn(&samples, seed);
        desk.put(name, mutation::of_bytes(sample, random));
        let _ = find_media(&desk.path(name), None);
        work_on(&desk.path(name), &desk.path("ONE.BAS"), random).is_some()
    });
}

#[test]
fn names_in_media_are_reported_with_no_escape_codes() {
    let desk = Desk::plain();
    let mut all = samples::floppies(&desk);
    all.extend(samples::spectrum(&desk));
    all.extend(samples::atari_8_bit(&desk));
    all.push(("a.zip", super::zip("name.bin", demo::ROM)));
    let mut named = 0;
    for (name, mut bytes) in all {
        let is_name = |it: &[u8]| matches!(it, b"name" | b"TWO " | b"Back");
        let places: Vec<_> = (0..bytes.len() - 4)
            .filter(|at| is_name(&bytes[*at..][..4]))
            .collect();
        places
            .iter()
            .for_each(|at| bytes[*at..][..4].copy_from_slice(b"\x1b[2J"));
        if !places.is_empty() {
            desk.put(name, bytes);
            for command in [
                "info",
                "info --json",
                "disk ls",
                "disk info",
                "disk get -o out --force",
                "--headless --frames 1",
            ] {
                named += u32::from(desk.survive(&format!("{command} {name}")));
            }
        }
    }
    assert!(named > 30, "{named}");
    // JSON itself allows this other start of an escape code.
    desk.put("b.zip", super::zip("\u{9b}2J.bin", demo::ROM));
    assert!(desk.survive("info --json b.zip"));
    assert!(desk.text("stdout").contains(r"\u009b2J.bin"));
}

#[test]
fn patches() {
    let (rom, crc) = (&demo::ROM[..64], |bytes: &[u8]| {
        crc32fast::hash(bytes).to_le_bytes()
    });
    let ips = b"PATCH\0\0\x10\0\x02ab\0\0\x20\0\0\0\x09cEOF\0\0\x30";
    // 64 bytes from 64: each of the four actions in turn.
    let bps = b"\xc0\xc0\x80\xbc\x85ab\xb6\xa4\xff\x80";
    fuzz(2000, |seed, random| {
        let mut patch = mutation::of_bytes([&ips[..], bps][seed % 2], random);
        if seed % 2 == 1 {
            patch = [b"BPS1", &patch[..], &crc(rom), &crc(rom)].concat();
            patch.extend(crc(&patch));
        }
        backporch_files::patch::apply(&patch, rom).is_ok()
    });
}

#[test]
fn hard_disks_and_midi_files() {
    let desk = Desk::plain();
    let hdf = [
        &b"RS-IDE\x1a\x11\0\x16\x02"[..],
        &[0; 11],
        &[1, 0].repeat(256),
        &[7; 2048],
    ]
    .concat();
    let midi = b"MThd\0\0\0\x06\0\x01\0\x01\0\x60MTrk\0\0\0\x17\
        \0\xff\x51\x03\x07\xa1\x20\0\x90\x3c\x40\x01\x3c\0\0\xf0\x02\x7e\xf7\0\xff\x2f\0";
    let samples = [("a.hdf", "", &hdf[..]), ("a.mid", "--midi-in", midi)];
    desk.put("a.mid", [&midi[..12], &[0x80], &midi[13..]].concat());
    desk.refuse(
        "--system a800xl --headless --frames 1 --midi-in a.mid",
        1,
        "no length for a tick",
    );
    fuzz(30, |seed, random| {
        let (name, option, sample) = turn(&samples, seed);
        desk.put(name, mutation::of_bytes(sample, random));
        desk.survive(&format!(
            "--system a800xl --headless --frames 3 {option} {name}"
        ))
    });
}
