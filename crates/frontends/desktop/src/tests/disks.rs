//! The disk explorer.

use super::{home, sit_down};
use backporch_emulator::disk_file::{self, DiskFile};

#[test]
fn a_disk_is_made_filled_emptied_and_converted() {
    let home = home(&["docs/tutorial/lives.asm"]);
    let path = |name: &str| home.path().join(name);
    let text = |name: &str| path(name).display().to_string();
    sit_down(home.path(), |user| {
        user.choose(&["File", "Disk explorer"]);
        user.click("New…");
        user.enter("The new image's path", &text("work.img"));
        // 80 tracks of 9 sectors, on two sides.
        user.see("1440 good");
        user.click("Put…");
        user.enter("The file or folder to copy", &text("games"));
        user.click("GAMES/LIVES.ASM");
        user.click("Get…");
        user.enter("The folder to copy to", &text("out"));
        user.see(&format!("Copied to {}", text("out")));
        user.click("Get…");
        user.enter("The folder to copy to", &text("out"));
        user.see("it is already there");

        user.click("Convert…");
        user.enter("The converted image's path", &text("work.trd"));
        user.see("cannot hold all");
        user.click("Convert…");
        user.enter("The converted image's path", &text("work.hfe"));
        user.see("Wrote");

        user.click("GAMES");
        user.click("GAMES/LIVES.ASM");
        user.click("Delete…");
        user.click("Delete");
        user.see("Deleted");
    });
    let read = |name| std::fs::read(path(name)).unwrap();
    assert_eq!(read("out/GAMES/LIVES.ASM"), read("games/lives.asm"));
    let count = |name| {
        let files = DiskFile::open(&path(name)).unwrap().files().unwrap();
        files.list().unwrap().len()
    };
    assert_eq!(["work.img", "work.hfe"].map(count), [0, 2]);
    assert!(!path("work.trd").exists());
}

#[test]
fn the_disk_in_a_drive_is_explored() {
    let home = home(&[]);
    disk_file::create(&home.path().join("games/work.atr"), None, "", false).unwrap();
    sit_down(home.path(), |user| {
        user.open("work", "a800xl");
        user.click("Media");
        user.click("Explore flop1");
        user.see("720 good");
        // DOS 2 leaves 707 sectors free, with 125 bytes of data in each.
        user.see("88,375 bytes free");
    });
}
