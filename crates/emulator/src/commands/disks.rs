//! What `backporch disk` does, for an image or for the disk in a drive.

use super::{Desk, Entry, Lines, command};
use crate::disk_file::{self, Conversion, DiskFile};
use backporch_core::text::number;
use backporch_core::{Error, Result};
use backporch_debugger::Given;
use std::fmt::Display;

pub const COMMANDS: &[Entry] = &[
    command(
        "diskinfo",
        "DISK",
        "Say what a floppy disk is, with a map of its sectors. A DISK is an image's file, or a drive such as `flop1`, with all that the machine has written",
        |desk, given| Ok(lines(&open(desk, given)?.report())),
    ),
    command("diskls", "DISK", "List its files", |desk, given| {
        Ok(lines(&open(desk, given)?.listing()?))
    }),
    command(
        "diskget",
        "[-f],DISK,FOLDER,[NAME...]",
        "Copy some of them, or all, to a folder. `-f` replaces what is there",
        get,
    ),
    command(
        "diskput",
        "DISK,FILE,[NAME],[ADDRESS]",
        "Copy a file or a folder to it, in the place of any with that name. A NAME that ends in `/` is a folder; an ADDRESS is where code loads. In a drive, this is kept as the machine's own writes are",
        put,
    ),
    command(
        "diskrm",
        "DISK,NAME...",
        "Delete files, or empty folders, from it",
        |desk, given| {
            change(desk, given, |disk| disk.remove(&given.arguments[1..]))?;
            Ok(vec![format!("Deleted from {}", given.at(0))])
        },
    ),
    command(
        "diskconvert",
        "[-f],[-l],DISK,FILE",
        "Write it in the format of a file's extension. `-f` replaces that file, and `-l` goes on though something is lost",
        convert,
    ),
    command(
        "disknew",
        "[-f],FILE,[KIND],[LABEL]",
        "Make an empty disk, in the format of its extension. `-f` replaces that file",
        |_, given| {
            let made =
                disk_file::create(&given.path(0), given.get(1), given.at(2), given.has("-f"));
            made.map_err(reworded)?;
            Ok(vec![format!("Made {}", given.at(0))])
        },
    ),
];

fn lines(text: &str) -> Vec<String> {
    text.lines().map(Into::into).collect()
}

/// Its hint may name an option of the command line's.
fn reworded(error: Error) -> Error {
    match error.hint() {
        Some(hint) if hint.contains("--force") => {
            error.with_hint("`-f,` before the other arguments replaces it")
        }
        Some(hint) if hint.contains("--type") => {
            let kinds = disk_file::BLANKS.each_ref().map(|it| it.name);
            error.with_hint(format!("name one of {}", kinds.join(", ")))
        }
        Some(hint) if hint.contains("disk ls") => error.with_hint("`diskls` lists its files"),
        _ => error,
    }
}

fn summary(all: &[impl Display]) -> Option<String> {
    Some(match all.split_first()? {
        (first, []) => first.to_string(),
        (first, others) => format!("{first}, and {} more", others.len()),
    })
}

fn open(desk: &mut Desk<'_>, given: &Given) -> Result<DiskFile> {
    let disk = match desk.emulator.drive(given.at(0)) {
        Some(slot) => DiskFile::in_drive(slot, desk.emulator.disk(slot).as_ref())?,
        None => DiskFile::open(&given.path(0))?,
    };
    let notices = disk.image.notices.iter();
    notices.for_each(|it| desk.console.notice(it));
    Ok(disk)
}

fn change(
    desk: &mut Desk<'_>,
    given: &Given,
    change: impl FnOnce(&mut DiskFile) -> Result<()>,
) -> Result<()> {
    let drive = desk.emulator.drive(given.at(0));
    drive.map_or(Ok(()), |slot| desk.emulator.check_editable(slot))?;
    let mut disk = open(desk, given)?;
    change(&mut disk).map_err(reworded)?;
    if let Some(slot) = drive {
        return desk.emulator.edit_disk(slot, disk.image.file()?);
    }
    let mut mounted = desk.emulator.program().paths.iter();
    if let Some((slot, _)) = mounted.find(|it| disk.check_distinct(&it.1).is_err()) {
        let notice = format!("{slot} has its own copy of that disk, which is unchanged");
        desk.console.notice(&notice);
    }
    Ok(())
}

fn get(desk: &mut Desk<'_>, given: &Given) -> Lines {
    let (disk, folder) = (open(desk, given)?, given.path(1));
    let mut errors = disk.get(&given.arguments[2..], &folder, given.has("-f"))?;
    match errors.len() {
        0 => Ok(vec![format!("Copied to {}", folder.display())]),
        1 => Err(reworded(errors.remove(0))),
        _ => Err(Error::new(summary(&errors).unwrap_or_default())),
    }
}

fn put(desk: &mut Desk<'_>, given: &Given) -> Lines {
    let address = given.get(3).map(|text| {
        let address = number(text).and_then(|it| it.try_into().ok());
        address.ok_or_else(|| Error::misuse(format!("`{text}` is no address")))
    });
    let (address, name) = (address.transpose()?, given.get(2).unwrap_or("/"));
    change(desk, given, |it| it.put(&[given.path(1)], name, address))?;
    Ok(vec![format!("Copied to {}", given.at(0))])
}

fn convert(desk: &mut Desk<'_>, given: &Given) -> Lines {
    let output = given.path(1);
    let Conversion { bytes, losses } = open(desk, given)?.convert_for(&output)?;
    let loss = summary(&losses);
    if let Some(loss) = loss.as_ref().filter(|_| !given.has("-l")) {
        return Err(
            Error::new(format!("it cannot hold all of this disk: {loss}"))
                .within(output.display())
                .with_hint("`-l,` before the other arguments writes it anyway"),
        );
    }
    if !given.has("-f") {
        disk_file::check_absent(&output).map_err(reworded)?;
    }
    backporch_files::write(&output, &bytes)?;
    let loss = loss.map(|it| format!("it does not hold all of the disk: {it}"));
    loss.iter().for_each(|it| desk.console.notice(it));
    Ok(vec![format!("Wrote {}", output.display())])
}
