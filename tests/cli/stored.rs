//! What users have stored opens in every later release, and survives an accident while it is saved.
//!
//! `tests/stored` has a folder for each release that changed what is stored. None of them ever changes.

use crate::desk::Desk;
use backporch_emulator::catalogue::{self, SYSTEMS};
use backporch_emulator::settings::SettingsFile;
use std::path::{Path, PathBuf};

/// Oldest first. The last must have every system.
pub const RELEASES: [&str; 1] = ["0.1"];

/// The length of each recording. Its state is from its end.
const FRAMES: u64 = 90;

fn folder(release: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("tests/stored")
        .join(release)
}

/// A desk with a release's files on it.
pub fn fixtures(release: &str) -> Desk {
    let desk = Desk::plain();
    for entry in folder(release).read_dir().unwrap().flatten() {
        std::fs::copy(entry.path(), desk.0.path().join(entry.file_name())).unwrap();
    }
    desk
}

/// The file that a system ran, which is its demo as that was then.
fn program(system: &str) -> String {
    let demo = (catalogue::system(system).unwrap().demo)();
    format!("{system}.{}", demo.extension())
}

impl Desk {
    /// The arguments that run a system's fixture. No ROM is in them but our own.
    pub fn fixture_line(&self, system: &str) -> String {
        let firmware = self.own_firmware(system, true).into_iter();
        let firmware: String = firmware
            .map(|(role, file)| format!(" --firmware {role}={file}"))
            .collect();
        format!("{} --system {system} --headless{firmware}", program(system))
    }
}

/// With `ADD_FIXTURES=1`, writes those that the last release lacks.
fn add_missing(release: &str) {
    for system in SYSTEMS {
        let (desk, name) = (Desk::plain(), system.name);
        let files = [
            program(name),
            format!("{name}.state"),
            format!("{name}.replay"),
        ];
        if std::env::var_os("ADD_FIXTURES").is_none() || folder(release).join(&files[1]).exists() {
            continue;
        }
        desk.put(&files[0], (system.demo)().bytes);
        let input = match system.slots.len() {
            1 => "--press 20-25:reset --press 30-70:p1.right --press 60-99:tv=bw",
            _ => "--press 20-25:key.a --press 30-70:p1.right --press 60-99:p1.fire --type b",
        };
        let line = desk.fixture_line(name);
        desk.run(&format!(
            "{line} {input} --frames {FRAMES} --save-state {} --record {}",
            files[1], files[2]
        ));
        for file in files {
            std::fs::write(folder(release).join(&file), desk.get(&file)).unwrap();
        }
    }
}

#[test]
fn every_releases_states_load_and_its_recordings_lead_to_them() {
    let latest = RELEASES[RELEASES.len() - 1];
    add_missing(latest);
    for release in RELEASES {
        let desk = fixtures(release);
        for system in SYSTEMS.iter().map(|it| it.name) {
            if release != latest && !desk.path(&program(system)).exists() {
                continue;
            }
            let line = desk.fixture_line(system);
            // It fails if any frame's RAM differs from what that release had.
            desk.run(&format!(
                "{line} --replay {system}.replay --save-state replayed.state"
            ));
            let [loaded, replayed] = [system, "replayed"].map(|state| {
                let watch = "--frames 5 --watch 0:0x10000 --screenshot-raw a.png";
                (
                    desk.run(&format!("{line} --load-state {state}.state {watch}")),
                    desk.get("a.png"),
                )
            });
            assert!(loaded == replayed, "{release}: {system}");
        }
    }
}

#[test]
fn every_releases_settings_and_savekey_are_read() {
    for release in RELEASES {
        let desk = fixtures(release);
        let file = SettingsFile::read(desk.path("settings.toml"));
        assert_eq!(file.trouble, None);
        let choices = file
            .settings
            .choices("a2600", "0123456789abcdef0123456789abcdef01234567");
        assert_eq!((choices.volume, choices.crt), (Some(20), Some(true)));
        assert_eq!(
            (&*choices.options["region"], &*choices.cheats[0].code),
            ("pal", "ba05")
        );
        assert_eq!(choices.controls["p1.fire"].autofire, Some(10));

        let peek = ["mame:print joyport2:savekey:eeprom.mb@3000,joyport2:savekey:eeprom.mb@7fff"];
        let said = crate::debugger::batch(&desk, "a2600.bin --set port2=savekey --nvram .", &peek);
        assert_eq!(said, (0, vec!["42 FF".into()]));
    }
}

#[test]
fn a_file_from_a_newer_release_is_refused_by_name_and_left_alone() {
    let desk = fixtures(RELEASES[0]);
    for (name, option, kind) in [
        ("a2600.state", "--load-state", "save state"),
        ("a2600.replay", "--replay", "recording"),
    ] {
        let mut file = desk.get(name);
        file[16] = 200;
        desk.put(name, &file);
        let line = format!("a2600.bin --headless --frames 1 {option} {name}");
        desk.refuse(&line, 1, &format!("{name}: this {kind} is in format 200"));
        desk.refuse(&line, 1, "a newer Backporch made it");
    }
    desk.put("settings.toml", "[general]\nsmell = true\n");
    let mut file = SettingsFile::read(desk.path("settings.toml"));
    let trouble = file.trouble.clone().unwrap();
    assert!(
        trouble
            .to_string()
            .contains("settings.toml:2: unknown field `smell`")
    );
    assert!(trouble.hint().unwrap().contains("a newer Backporch"));
    assert!(file.change(|it| it.general.crt = Some(true)).unwrap()().is_err());
    assert_eq!(desk.text("settings.toml"), "[general]\nsmell = true\n");
}

/// A limit on a file's size stands for a full disk. Unless its signal is ignored, it kills the
/// process in the middle of the write, with no chance to clear up.
#[cfg(unix)]
#[test]
fn a_full_disk_or_a_kill_in_any_save_leaves_the_old_file_whole() {
    use std::os::unix::process::ExitStatusExt;
    let desk = Desk::plain();
    desk.put("saver.4k", crate::atari2600::saving(1, 11));
    desk.put("noise.bin", crate::chd::media::noise(8192, 1));
    desk.run("disk new a.dsk");
    desk.run("chd createhd -o plain.chd -c none -chs 8,2,16");
    desk.put("a.img", [7; 0x8000]);
    desk.put("a_test.lua", "print(('a'):rep(2000))");
    desk.put(
        "saver.lua",
        "manager.machine:save(lfs.currentdir() .. '/old.sta')",
    );
    desk.put("savekey.bin", [0xff; 0x8000]);
    desk.put(
        "a.tap",
        [&[0xfe, 3, 0xff][..], &[0; 0x3fc], &[0xff]].concat(),
    );
    // Writes block 0, which is within the limit, and block 40, which is not.
    let hard = "--system spectrum --frames 900 --write-back hard --type \
        'FOR s=0 TO 40 STEP 40: OUT 187,224: OUT 171,1: OUT 175,s: OUT 191,48: FOR i=1 TO 512: OUT 163,1: NEXT i: NEXT s\\n' --mount hard=";
    let demo = "--system spectrum --demo --frames 300";
    let runs = [
        ("old", format!("{demo} --save-state old")),
        ("old.z80", format!("{demo} --save-state old.z80")),
        ("old", format!("{demo} --record old")),
        ("old", format!("{demo} --screenshot old")),
        ("old", format!("{demo} --wav old")),
        ("old.avi", format!("{demo} --video old.avi")),
        ("old.gif", format!("{demo} --video old.gif")),
        ("old.sta", format!("{demo} --script saver.lua")),
        ("savekey.bin", "saver.4k --frames 3 --nvram .".into()),
        ("a.tap", "--system spectrum --set autoload=off a.tap --write-back cass --frames 400 --type 'SAVE \"a\" CODE 0,9\\n\\n'".into()),
        ("a.img", format!("{hard}a.img")),
        ("plain.chd", format!("{hard}plain.chd")),
    ];
    let others = [
        ("a.dsk", "disk put a.dsk noise.bin"),
        ("old.hfe", "disk convert a.dsk old.hfe"),
        (
            "old",
            "chd createraw -f -us 512 -hs 4096 -i noise.bin -o old",
        ),
        (
            "plain.chd",
            "chd addmeta -i plain.chd -t NOTE -vf noise.bin",
        ),
        ("old", "chd extractraw -f -i plain.chd -o old"),
        ("old", "test a_test.lua --junit old"),
        ("old", "disasm saver.4k -o old"),
        ("old", "debug saver.4k --batch -x 'mame:save old,0,1000'"),
    ];
    let runs = runs.map(|(file, line)| (file, format!("run --headless {line}")));
    for (file, line) in runs.into_iter().chain(others.map(|it| (it.0, it.1.into()))) {
        if file.starts_with("old") {
            desk.put(file, "old");
        }
        let (old, names) = (desk.get(file), desk.list(""));
        for trap in ["trap '' XFSZ;", ""] {
            let mut shell = desk.shell(&format!(
                "ulimit -c 0; ulimit -f 1; {trap} exec backporch {line}"
            ));
            let output = shell.output().unwrap();
            let said = String::from_utf8_lossy(&output.stderr);
            if trap.is_empty() {
                assert!(output.status.signal().is_some(), "{line}: {said}");
            } else {
                assert!(
                    output.status.code() == Some(1) && said.contains("cannot write"),
                    "{line}: {said}"
                );
                assert_eq!(desk.list(""), names, "{line}");
            }
            let mut now = desk.get(file);
            if trap.is_empty() && line.contains("addmeta") {
                // Its header does not yet lead to what was being added at the end.
                now.truncate(old.len());
            }
            assert!(now == old, "{line}");
        }
    }
}
