//! Folders and archives.

use super::Desk;
use super::media::{CUE, disk, tracks};
use crate::damage::{gzip, tar, zip_of};
use serde_json::Value;

fn zipped_disc() -> Vec<u8> {
    zip_of(&[
        ("x/disc.bin", &tracks().concat()),
        ("x/disc.cue", CUE.as_bytes()),
    ])
}

#[test]
fn a_folder_is_converted_past_a_bad_disc_and_can_be_taken_up_again() {
    let desk = Desk::new();
    desk.put("in/a bad.cue", CUE);
    desk.put("in/Game v1.1.zip", zipped_disc());
    desk.put("in/sub/track.iso", disk(20 << 10));
    desk.put(
        "in/sub/cooked.cue",
        "FILE track.iso BINARY\nTRACK 1 MODE1/2048\nINDEX 1 0:0:0",
    );
    desk.put("in/sub/alone.ISO", disk(20 << 10));

    let output = desk
        .command("createcd -i in -o out --json")
        .output()
        .unwrap();
    assert_eq!(output.status.code(), Some(1));
    let lines = String::from_utf8(output.stdout).unwrap();
    let outcomes = lines
        .lines()
        .map(|line| serde_json::from_str::<Value>(line).unwrap()["ok"] == true);
    assert_eq!(outcomes.collect::<Vec<_>>(), [true, false, true, true]);
    assert_eq!(desk.list("out"), ["Game v1.1.chd", "sub"]);
    assert_eq!(desk.list("out/sub"), ["alone.chd", "cooked.chd"]);

    desk.put("in/disc.bin", tracks().concat());
    let again = desk.command("createcd -i in -o out").output().unwrap();
    assert!(again.status.success());
    assert!(String::from_utf8_lossy(&again.stderr).contains("1 done, 3 skipped, 0 failed"));
    assert_eq!(
        desk.run("verify -i out")
            .matches("Overall SHA1 verification successful")
            .count(),
        4
    );
    desk.run("extractcd -i out -o back");
    assert!(desk.get("back/Game v1.1.bin") == tracks().concat());
}

#[test]
fn an_archive_becomes_one_file_or_a_folder_of_them() {
    let desk = Desk::new();
    desk.put("one.zip", zipped_disc());
    desk.put(
        "two.zip",
        zip_of(&[("a.iso", &disk(4096)), ("b.iso", &disk(8192))]),
    );
    desk.put("bad.zip", zip_of(&[("disc.cue", CUE.as_bytes())]));
    desk.run("createcd -i one.zip -o named.chd");
    assert_eq!(desk.info("named.chd")["medium"], "cd");
    desk.refuse("createdvd -i two.zip -o a.chd", 1, "holds 2 images");
    desk.refuse(
        "createcd -i bad.zip -o a.chd",
        1,
        "error: bad.zip/disc.cue: line 1",
    );
    desk.run("createdvd -i two.zip");
    assert_eq!(desk.list("two"), ["a.chd", "b.chd"]);
    assert_eq!(
        desk.list(""),
        ["bad.zip", "named.chd", "one.zip", "two", "two.zip"]
    );
}

#[test]
fn two_sources_of_one_name_do_not_overwrite_each_other() {
    let desk = Desk::new();
    desk.put("in/a.img", disk(4096));
    desk.put("in/a.raw", disk(8192));
    desk.refuse("createhd -f -i in", 1, "just been made from another file");
    assert_eq!(desk.info("in/a.chd")["logical_bytes"], 4096);
}

#[test]
fn a_tar_gives_its_name_to_its_image_whether_or_not_it_is_compressed() {
    let (desk, tar) = (Desk::new(), tar("x.iso", &disk(4096)));
    desk.put("in/a.tar.gz", gzip(&tar));
    desk.put("in/b v1.1.tgz", gzip(&tar));
    desk.put("in/c.tar", tar);
    desk.run("createdvd -i in -o out");
    assert_eq!(desk.list("out"), ["a.chd", "b v1.1.chd", "c.chd"]);
}
