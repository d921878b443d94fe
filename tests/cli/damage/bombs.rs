//! Small files that claim to be huge. Each is refused with its limit, before it has been unpacked.

use super::archives::{gzip, seven_zip, seven_zip_list, seven_zip_stream, stored, tar_header};
use super::{Desk, samples};
use std::io::{self, Read};

/// A gzip of some bytes and then so many mebibytes of zeros.
fn inflating(start: &[u8], mebibytes: usize) -> Vec<u8> {
    [gzip(start), gzip(&vec![0; 1 << 20]).repeat(mebibytes)].concat()
}

#[test]
fn an_archive_that_unpacks_to_gigabytes_is_refused() {
    let desk = Desk::plain();
    let mut zip = super::zip("a.bin", b"a");
    let listing = zip.windows(4).position(|it| it == b"PK\x01\x02").unwrap();
    zip[listing + 27] = 0x7f;
    let tar = |name, kind| inflating(&tar_header(name, kind, 1 << 30), 1024);
    for (name, bytes, cause) in [
        (
            "a.bin.gz",
            inflating(b"", 1024),
            "the limit is 67,108,864 bytes",
        ),
        ("a.zip", zip, "the limit is 67,108,864 bytes"),
        (
            "shadow.tgz",
            tar("._a", b'0'),
            "the limit is 536,870,912 bytes",
        ),
        (
            "name.tgz",
            tar("././@LongLink", b'L'),
            "a part of it is too large",
        ),
    ] {
        desk.put(name, bytes);
        desk.refuse(&format!("info {name}"), 1, cause);
    }
}

#[test]
fn a_7z_that_claims_gigabytes_for_a_file_a_window_or_its_list_is_refused() {
    let (desk, packed) = (Desk::plain(), stored(b"ab"));
    let stream = |window, unpacked| seven_zip_stream(&packed, window, unpacked);
    for (list, cause) in [
        (
            seven_zip_list(&stream(8, 1 << 40)),
            "the limit is 536,870,912 bytes",
        ),
        (seven_zip_list(&stream(39, 2)), "would take too much memory"),
        (
            [&[0x17][..], &stream(8, 300 << 20), &[0]].concat(),
            "its list of files is too long",
        ),
    ] {
        desk.put("a.7z", seven_zip(&packed, &list));
        desk.refuse("info a.7z", 1, cause);
    }
}

#[test]
fn media_that_would_take_far_more_memory_than_their_files_are_refused() {
    let desk = Desk::plain();
    let levels = [&b"fsk \xfe\xff\0\0"[..], &[1, 0].repeat(0x7fff)].concat();
    // Every track is the same two million changes of flux.
    let scp = [
        b"SCP\x22\x80\x01\0\xa7\x01\0\0\0\0\0\0\0".into(),
        samples::longs(&[16 + 4 * 168; 168]),
        b"TRK\0".into(),
        samples::longs(&[8_000_000, 2_000_000, 16]),
        [0, 2].repeat(2_000_000),
    ];
    let csw = b"Compressed Square Wave\x1a\x02\0\xb8\x88\0\0\x03\0\0\0\x02\x01\0";
    let pulses = samples::zlib(&vec![1; 33 << 20]);
    // Each block alone is within the limit.
    let sampled = [
        &b"\0\0\x44\xac\0\x02\0\0\0\0"[..],
        &samples::zlib(&vec![1; 1 << 20]),
    ]
    .concat();
    let sampled = [&[0x18][..], &samples::longs(&[sampled.len()]), &sampled].concat();
    let tones = [
        &b"PZXT\x02\0\0\0\x01\0PULS\0\0\x40\0"[..],
        &b"\xff\xff\x01\0".repeat(1 << 20),
    ];
    for (name, bytes, cause) in [
        (
            "a.tzx",
            [&b"ZXTape!\x1a\x01\x14"[..], &sampled.repeat(40)].concat(),
            "too many pulses",
        ),
        ("a.pzx", tones.concat(), "too many tones"),
        (
            "a.xex",
            [&b"\xff\xff"[..], &b"\0\x20\0\x20\0".repeat(70_000)].concat(),
            "too many segments",
        ),
        (
            "a.cas",
            [&b"FUJI\0\0\0\0"[..], &levels.repeat(130)].concat(),
            "too many records",
        ),
        (
            "a.csw",
            [&csw[..], &[0; 16], &pulses].concat(),
            "too many pulses",
        ),
    ] {
        desk.put(name, bytes);
        desk.refuse(&format!("info {name}"), 1, cause);
    }
    desk.put("a.scp", scp.concat());
    desk.refuse("disk info a.scp", 1, "more flux than any disk");
}

#[test]
fn a_state_that_is_too_large_or_too_deep_is_refused() {
    let desk = Desk::plain();
    let deep = [&b"\xa1\x61a"[..], &[0x81; 100_000]].concat();
    let contents: [(&mut dyn Read, _); 2] = [
        (
            &mut io::repeat(0).take(257 << 20),
            "the limit is 268,435,456 bytes",
        ),
        (&mut &deep[..], "nested too deeply"),
    ];
    for (content, cause) in contents {
        let packed = zstd::encode_all(content, 1).unwrap();
        desk.put(
            "a.state",
            [&b"Backporch state\x1a\x01\0"[..], &packed].concat(),
        );
        desk.refuse("--headless --frames 1 --load-state a.state", 1, cause);
    }
}

#[test]
fn text_that_is_nested_too_deeply_is_refused() {
    let desk = Desk::plain();
    let deep = |open: &str, close: &str| open.repeat(50_000) + "1" + &close.repeat(50_000);
    desk.put("a.txt", format!("print {}", deep("(", ")")));
    desk.refuse("debug --batch --commands a.txt", 1, "deep");
    desk.put(
        "a.lay",
        format!(
            "<mamelayout version=\"2\">{}</mamelayout>",
            deep("<a>", "</a>")
        ),
    );
    desk.refuse("--headless --frames 1 --layout a.lay", 1, "deep");
    desk.put("a.svg", format!("<svg>{}</svg>", deep("<g>", "</g>")));
    desk.put("b.lay", super::layouts::showing("<image file='a.svg'/>"));
    assert!(desk.survive("--headless --frames 1 --layout b.lay --screenshot b.png"));
    assert!(desk.text("stderr").contains("nested too deeply"));
    desk.put("game.bin", crate::demo::ROM);
    desk.put("game.cmt", deep("<a>", "</a>"));
    assert!(desk.survive("debug game.bin --batch"));
    desk.put("a.lua", format!("return {}", deep("{", "}")));
    desk.refuse("--headless --frames 1 --script a.lua", 1, "overflow");
    desk.put("settings.toml", format!("a = {}", deep("[", "]")));
    let settings = backporch_emulator::settings::SettingsFile::read(desk.path("settings.toml"));
    assert!(settings.trouble.is_some());
}
