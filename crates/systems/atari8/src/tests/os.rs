//! Our own OS, against what Atari's manuals say of its interface.

use super::{CODE, Rig, bare, try_with};
use crate::firmware::OS_SIZE;
use crate::model::Model;
use crate::os::variables::{CIOV, FR0, FR1};
use backporch_core::{Computer, Event, Machine};
use std::process::Command;

const TEXT: u16 = 0x0580;

fn started() -> Rig {
    let mut rig = bare();
    rig.frames(40);
    rig
}

impl Rig {
    /// Calls a routine, and returns Y.
    pub(super) fn call(&mut self, routine: u16) -> u8 {
        self.call_with(routine, [0, 0x10, 0])
    }

    /// The same, given A, X and Y.
    fn call_with(&mut self, routine: u16, [a, x, y]: [u8; 3]) -> u8 {
        let [low, high] = routine.to_le_bytes();
        while self.atari.cpu.status() & 4 != 0 || self.atari.board.antic.line != 100 {
            self.step(1);
        }
        self.jump(&[0xa2, x, 0x20, low, high, 0x4c, 0x05, 0x20]);
        (self.atari.cpu.a, self.atari.cpu.y) = (a, y);
        (0..900)
            .find(|_| self.frames(1).atari.cpu.pc == CODE + 5)
            .unwrap();
        self.atari.cpu.y
    }

    /// A command on IOCB 1.
    fn cio(&mut self, command: u8, buffer: &[u8], extra: [u8; 2]) -> u8 {
        self.put(TEXT, buffer);
        self.put(0x0352, &[command, 0, 0x80, 0x05]);
        self.put(0x0358, &[buffer.len() as u8, 0, extra[0], extra[1]]);
        self.call(CIOV)
    }

    fn bytes<const COUNT: usize>(&mut self, address: u16) -> [u8; COUNT] {
        std::array::from_fn(|it| self.read(address + it as u16))
    }

    fn parse(&mut self, text: &str) -> [u8; 6] {
        self.put(TEXT, &[text.as_bytes(), b"\x9b"].concat());
        self.put(0xf2, &[0, 0x80, 0x05]);
        self.call(0xd800);
        self.bytes(FR0)
    }

    /// What a routine of the floating-point package makes of two numbers, unless it sets the carry.
    fn work_out(&mut self, first: &str, routine: u16, second: &str) -> Option<String> {
        let second = self.parse(second);
        self.parse(first);
        self.put(FR1, &second);
        self.call(routine);
        (self.atari.cpu.status() & 1 == 0).then(|| {
            self.call(0xd8e6);
            let text: [u8; 20] = self.bytes(self.atari.board.memory.word(0xf3));
            let end = text.iter().position(|it| it & 0x80 != 0).unwrap();
            text[..=end]
                .iter()
                .map(|it| char::from(it & 0x7f))
                .collect()
        })
    }
}

#[test]
fn each_model_starts_and_shows_what_is_typed() {
    for model in Model::ALL {
        let mut rig = try_with(model, "", &[]).unwrap();
        rig.atari.apply(&Event::Type("Hello, 6502!\n".into()));
        let text = rig.frames(90).atari.screen_text();
        assert!(text.contains("\n  HELLO, 6502!\n"), "{model:?}: {text}");
    }
}

#[test]
fn each_graphics_mode_has_its_antic_mode_its_size_and_its_pixels() {
    // ANTIC's mode, the columns and the rows.
    #[rustfmt::skip]
    let modes: [(u8, u16, u8); 16] = [
        (2, 40, 24), (6, 20, 24), (7, 20, 12), (8, 40, 24), (9, 80, 48), (10, 80, 48), (11, 160, 96),
        (13, 160, 96), (15, 320, 192), (15, 80, 192), (15, 80, 192), (15, 80, 192), (4, 40, 24),
        (5, 40, 12), (12, 160, 192), (14, 160, 192),
    ];
    for (number, (antic, columns, rows)) in (0..).zip(modes) {
        let mut rig = started();
        assert_eq!(rig.cio(3, b"S:\x9b", [12, number]), 1);
        let list = rig.atari.board.memory.word(0x0230);
        assert_eq!(rig.bytes(list), [0x70, 0x70, 0x70, 0x40 | antic]);
        let mut at = |column: u16, row, command, byte| {
            rig.put(0x54, &[&[row][..], &column.to_le_bytes()].concat());
            (rig.cio(command, &[byte], [12, 0]), rig.read(TEXT))
        };
        at(columns - 1, rows - 2, 11, 1);
        assert_eq!(at(columns - 1, rows - 2, 7, 9), (1, 1), "mode {number}");
        assert_eq!([at(columns, 0, 11, 1).0, at(0, rows, 11, 1).0], [141; 2]);
    }
}

/// Prog8's library, and many small programs, call these addresses of Atari's OS.
#[test]
fn the_known_ways_into_the_middle_of_the_os_lead_to_text_and_keys() {
    for (put, get, key) in [(0xf2b0, 0xf24a, 0xf2fd), (0xf6a4, 0xf63e, 0xf6e2)] {
        let mut rig = started();
        rig.call(0xf420);
        rig.call_with(put, [b'A', 0, 0]);
        rig.put(TEXT, b"tari\x9b");
        rig.call_with(0xc642, [0, TEXT as u8, (TEXT >> 8) as u8]);
        assert_eq!(rig.atari.screen_text().trim(), "Atari");
        // The code of the key L.
        rig.put(0x02fc, &[0]);
        assert_eq!((rig.call(key), rig.atari.cpu.a), (1, b'L'));
        rig.atari.apply(&Event::Type("XE\n".into()));
        assert_eq!((rig.call(get), rig.atari.cpu.a), (1, b'X'));
    }
}

#[test]
fn the_known_ways_into_the_middle_of_the_os_lead_to_modes_dots_and_lines() {
    let mut rig = started();
    rig.call_with(0xef9c, [3, 0, 0]);
    let screen = rig.atari.board.memory.word(0x58);
    assert_eq!(screen, 0xbe70);
    // A dot in row 1 and column 2, and then a line along row 0 to column 7.
    for (routine, place, colour) in [(0xf1d8, [1, 2, 0], 2), (0xf9c2, [0, 7, 0], 3)] {
        rig.put(0x54, &place);
        rig.put(0x02fb, &[colour]);
        rig.call(routine);
    }
    assert_eq!(rig.bytes(screen + 1), [0xff, 0]);
    assert_eq!(rig.bytes(screen + 10), [0b00_00_10_00]);
}

#[test]
fn cio_names_each_misuse() {
    let mut rig = started();
    assert_eq!(rig.cio(11, b"x", [0, 0]), 133);
    assert_eq!(rig.cio(3, b"Q:\x9b", [4, 0]), 130);
    assert_eq!(rig.cio(3, b"K:\x9b", [4, 0]), 1);
    assert_eq!(rig.cio(3, b"K:\x9b", [4, 0]), 129);
    assert_eq!(rig.cio(11, b"x", [4, 0]), 135);
    assert_eq!(rig.cio(1, b"x", [4, 0]), 132);
}

#[test]
fn arithmetic_is_exact_to_its_digits() {
    let (add, subtract, multiply, divide) = (0xda66, 0xda60, 0xdadb, 0xdb28);
    let mut rig = started();
    assert_eq!(rig.parse("-460312"), [0xc2, 0x46, 0x03, 0x12, 0, 0]);
    assert_eq!(rig.parse(".02"), [0x3f, 2, 0, 0, 0, 0]);
    let cases = [
        ("0.1", add, "0.2", Some("0.3")),
        ("9999999999", add, "1", Some("1E+10")),
        ("1", subtract, "1.00000001", Some("-1E-08")),
        ("12345", multiply, "-6789", Some("-83810205")),
        ("1.5E-40", multiply, "2E50", Some("3E+10")),
        ("1", divide, "64", Some("0.015625")),
        ("1", divide, "3", Some("0.3333333333")),
        ("1", divide, "0", None),
        ("1E90", multiply, "1E90", None),
        ("-1", 0xdecd, "0", None),
    ];
    for (first, routine, second, result) in cases {
        assert_eq!(rig.work_out(first, routine, second).as_deref(), result);
    }
    type Function = fn(f64) -> f64;
    let functions: [(u16, Function); 4] = [
        (0xddc0, f64::exp),
        (0xddcc, |it| 10_f64.powf(it)),
        (0xdecd, f64::ln),
        (0xded1, f64::log10),
    ];
    for (routine, exact) in functions {
        for text in ["0.037", "0.5", "2", "7.25", "61"] {
            let ours: f64 = rig.work_out(text, routine, "0").unwrap().parse().unwrap();
            let error = ours / exact(text.parse().unwrap()) - 1.0;
            assert!(error.abs() < 2e-6, "{routine:x} of {text} is {ours}");
        }
    }
}

#[test]
fn a_state_brings_its_own_version_of_the_os() {
    let (mut older, newer) = (started().atari, bare().atari);
    let mut roms = older.roms.to_vec();
    roms[0x2008] ^= 0xff;
    older.roms = roms.into();
    let loaded = newer.decode(&older.save()).unwrap();
    assert_eq!(loaded.board.memory.bytes[..OS_SIZE], older.roms[..OS_SIZE]);
    assert!(loaded.save() == older.save());
}

#[test]
#[ignore = "needs cc65"]
fn the_os_and_the_demo_are_what_their_sources_assemble_to() {
    let folder = tempfile::tempdir().unwrap();
    let [object, image, labels] = ["object", "image", "labels"].map(|it| folder.path().join(it));
    let read = |path: &std::path::Path| std::fs::read(path).unwrap();
    for (name, file) in [("demo", "demo.xex"), ("os", "os.rom")] {
        let source = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join(name);
        let (mut ca65, mut ld65) = (Command::new("ca65"), Command::new("ld65"));
        ca65.args(["-g", &format!("{name}.s"), "-o"]).arg(&object);
        ld65.args(["-C", &format!("{name}.cfg"), "-o"])
            .args([&image, &object]);
        for command in [&mut ca65, ld65.arg("-Ln").arg(&labels)] {
            assert!(command.current_dir(&source).status().unwrap().success());
        }
        assert!(read(&image) == read(&source.join(file)), "{file}");
    }
    assert!(read(&labels) == include_bytes!("../../os/os.labels"));
}
