//! CHD files, and the images and sheets that they are made from.

use super::{fuzz, mutation, pick, turn};
use crate::chd::media::{self as discs, SECTOR};
use flate2::{Compression, write::DeflateEncoder};
use std::io::Write;

const RICH_CUE: &str = "CATALOG 1234567890128\nREM SESSION 01\nFILE \"1.bin\" BINARY\nTRACK 01 MODE1/2352\nINDEX 01 00:00:00\n\
    REM LEAD-OUT 00:00:28\nREM SESSION 02\nFILE \"2.bin\" MOTOROLA\nTRACK 02 AUDIO\nFLAGS DCP\nTITLE \"a\"\n\
    PREGAP 00:00:02\nINDEX 00 00:00:00\nINDEX 01 00:00:10\nINDEX 02 00:00:20\nPOSTGAP 00:00:03\n";
const GDI: &str = "3\n1 0 4 2352 1.bin 0\n2 40 0 2352 \"2.bin\" 0\n3 80 4 2352 3.bin 0\n";

#[test]
fn chd_files_of_every_codec() {
    let desk = discs::desk();
    desk.put("disk.img", discs::disk(40 << 10));
    desk.put(
        "disc.bin",
        discs::tracks().map(|it| it[..4 * SECTOR].to_vec()).concat(),
    );
    desk.put("disc.cue", "FILE disc.bin BINARY\nTRACK 1 MODE1/2352\nINDEX 1 0:0:0\nTRACK 2 AUDIO\nFLAGS DCP\nINDEX 0 0:0:4\nINDEX 1 0:0:6\n");
    desk.put("in.avi", discs::avi("YUY2", 32, 16));
    let disks = ["none", "zlib,zstd", "lzma", "huff", "flac"]
        .map(|it| (format!("hd -i disk.img -c {it}"), "hd -o out"));
    let cds = ["cdlz", "cdzl,cdzs", "cdfl"]
        .map(|it| (format!("cd -i disc.cue -c {it}"), "cd -o out.cue"));
    let jobs = disks
        .into_iter()
        .chain(cds)
        .chain([("ld -i in.avi".into(), "ld -o out.avi")]);
    let made = |(create, extract)| {
        desk.run(&format!("create{create} -f -o a.chd"));
        (desk.get("a.chd"), extract)
    };
    let samples: Vec<_> = jobs.map(made).collect();
    fuzz(90, |seed, random| {
        let (sample, extract) = turn(&samples, seed);
        desk.put("a.chd", mutation::of_bytes(sample, random));
        desk.survive("info -v -i a.chd") && {
            desk.survive(&format!("extract{extract} -f -i a.chd"));
            true
        }
    });
}

#[test]
fn nero_wave_and_avi_files() {
    let (desk, sound) = (discs::desk(), discs::tone(2 * SECTOR, 0.1));
    desk.put("a.cue", "FILE a.wav WAVE\nTRACK 1 AUDIO\nINDEX 1 0:0:0\n");
    let samples = [
        (
            "a.nrg",
            "cd -i a.nrg",
            discs::nero(&[(&[], &sound), (&sound, &sound)]),
        ),
        ("a.wav", "cd -i a.cue", discs::wave(&sound, 44_100)),
        ("a.avi", "ld -i a.avi", discs::avi("YUY2", 32, 16)),
        ("a.avi", "ld -i a.avi", discs::avi("HFYU", 32, 16)),
    ];
    fuzz(60, |seed, random| {
        let (name, job, sample) = turn(&samples, seed);
        desk.put(name, mutation::of_bytes(sample, random));
        desk.survive(&format!("create{job} -f --fast -o a.chd"))
    });
}

/// A CHD of a version before 5, with no digests. It has a hunk of each kind that the version knows.
fn old_chd(version: u32, hunk: usize, (tag, metadata): (&[u8], &[u8])) -> Vec<u8> {
    let big =
        |words: &[usize]| Vec::from_iter(words.iter().flat_map(|it| (*it as u32).to_be_bytes()));
    let (length, data) = ([76, 80, 120, 108][version as usize - 1], discs::disk(hunk));
    let mut packer = DeflateEncoder::new(Vec::new(), Compression::fast());
    packer.write_all(&vec![7; hunk]).unwrap();
    let packed = packer.finish().unwrap();
    let entry = [tag, &big(&[metadata.len(), 0, 0]), metadata].concat();
    let (first, mut file) = (length + 64 + entry.len(), b"MComprHD".to_vec());
    let second = first + packed.len();
    file.extend(big(&[length, version as usize, 0, 1]));
    file.extend(match version {
        1 | 2 => big(&[hunk / 512, 2, 2, 1, hunk / 512]),
        _ => big(&[4, 0, 4 * hunk, 0, length + 64]),
    });
    file.resize(if version == 4 { 44 } else { 76 }, 0);
    file.extend(big(&[if version == 2 { 512 } else { hunk }]));
    file.resize(length, 0);
    // From version 3 a row ends with its kind, and a flag that it has no CRC.
    file.extend(match version {
        1 | 2 => big(&[packed.len() << 12, first, hunk << 12, second]).repeat(4),
        _ => [
            big(&[
                0,
                first,
                0,
                packed.len() << 16 | 0x11,
                0,
                second,
                0,
                hunk << 16 | 0x12,
            ]),
            big(&[5, 6, 0, 0x13, 0, 1, 0, 0x14]),
        ]
        .concat(),
    });
    [file, entry, packed, data].concat()
}

#[test]
fn chd_files_of_old_versions_and_deltas() {
    let desk = discs::desk();
    let geometry: (&[u8], &[u8]) = (b"GDDD", b"CYLS:4,HEADS:1,SECS:2,BPS:512\0");
    let table = super::samples::longs(&[2, 1, 0, 2352, 0, 3, 1, 7, 0, 2352, 0, 4, 0]);
    let mut samples = Vec::from([1, 2, 3].map(|it| (old_chd(it, 1024, geometry), "hd -o out")));
    samples.push((old_chd(4, 2 * 2448, (b"CHCD", &table)), "cd -o out.cue"));
    desk.put(
        "moved.img",
        [&[1; 512][..], &discs::disk(127 << 10), &[2; 512]].concat(),
    );
    desk.run("createhd -i disk.img -o parent.chd --fast");
    desk.run("createhd -i moved.img -op parent.chd -o delta.chd --fast");
    samples.push((desk.get("delta.chd"), "hd -o out -ip parent.chd"));
    for (sample, extract) in &samples {
        desk.put("a.chd", sample);
        desk.run(&format!("extract{extract} -f -i a.chd"));
    }
    fuzz(50, |seed, random| {
        let (sample, extract) = turn(&samples, seed);
        desk.put("a.chd", mutation::of_bytes(sample, random));
        desk.survive("copy -f -i a.chd -o b.chd --fast");
        desk.survive(&format!("extract{extract} -f -i a.chd"))
    });
}

#[test]
fn the_text_in_a_chds_metadata() {
    let desk = discs::desk();
    desk.put("in.avi", discs::avi("YUY2", 32, 16));
    desk.put("odd.img", discs::disk(3000));
    desk.put("disc.cue", RICH_CUE);
    let entries = [
        ("cd -i disc.cue -c none", "CHT2 -ix 1", "cd -o out.cue"),
        ("cd -i disc.cue -c none", "CHT2", "cd -o out.toc"),
        ("cd -i disc.cue -c none", "BPSN", "cd -o out.cue"),
        ("cd -i a.gdi -c none", "CHGD -ix 1", "cd -o out.gdi"),
        ("hd -i odd.img", "BPLN", "hd -o out"),
        ("hd -i odd.img", "GDDD", "hd -o out"),
        ("ld -i in.avi", "AVAV", "ld -o out.avi"),
    ];
    desk.put("a.gdi", GDI);
    let samples = entries.map(|(create, entry, extract)| {
        desk.run(&format!("create{create} -f -o a.chd"));
        let text = desk.run(&format!("dumpmeta -i a.chd -t {entry}"));
        (desk.get("a.chd"), entry, text, extract)
    });
    fuzz(42, |seed, random| {
        let (sample, entry, text, extract) = turn(&samples, seed);
        desk.put("a.chd", sample);
        desk.put("entry", mutation::of_text(text, random));
        desk.run(&format!("addmeta -i a.chd -t {entry} -vf entry"));
        desk.survive(&format!("extract{extract} -f -i a.chd"))
    });
}

#[test]
fn sheets_of_discs() {
    let desk = discs::desk();
    let toc = "CD_ROM\nTRACK MODE1_RAW\nDATAFILE \"1.bin\" #0 00:00:30\nTRACK AUDIO\nCOPY\nSILENCE 00:00:02\n\
        CD_TEXT { LANGUAGE 0 { TITLE \"One\" } }\nFILE \"2.bin\" 0 00:00:20\nSTART 00:00:05\nINDEX 00:00:03\n";
    let samples = [
        ("a.cue", discs::CUE),
        ("a.cue", RICH_CUE),
        ("a.toc", toc),
        ("a.gdi", GDI),
    ];
    fuzz(80, |seed, random| {
        let (name, sample) = turn(&samples, seed);
        desk.put(name, mutation::of_text(sample, random));
        let format = pick(&["cue", "toc", "gdi"], random);
        desk.survive(&format!("createcd -f -c none -i {name} -o a.chd")) && {
            desk.survive(&format!("extractcd -f -i a.chd -o out.{format}"));
            true
        }
    });
}
