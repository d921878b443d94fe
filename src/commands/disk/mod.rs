//! `backporch disk`: floppy images and their files.

mod map;

use crate::{messages, results};
use backporch_core::{Error, Result};
use backporch_emulator::disk_file::{self, BLANKS, Conversion, DiskFile, Entry};
use serde_json::json;
use std::path::{Path, PathBuf};

/// How many of a conversion's losses are listed.
const LOSSES_SHOWN: usize = 8;

#[derive(clap::Subcommand)]
pub enum Command {
    /// Say what a disk is, with a map of its good, bad and missing sectors
    Info {
        /// The disk's image
        image: PathBuf,
        /// Also draw the map
        #[arg(long, value_name = "F.png")]
        png: Option<PathBuf>,
        /// Print JSON
        #[arg(long)]
        json: bool,
    },
    /// Write a disk in the format of OUT's extension, unless that would lose something
    Convert {
        /// The image to read, which may be in an archive
        #[arg(value_name = "IN")]
        input: PathBuf,
        /// The image to write, in the place of any file that is there
        #[arg(value_name = "OUT")]
        output: PathBuf,
        /// Write it anyway, and say what is lost
        #[arg(long)]
        lossy: bool,
    },
    /// List a disk's files
    Ls {
        /// The disk's image
        image: PathBuf,
        /// Print JSON
        #[arg(long)]
        json: bool,
    },
    /// Copy files from a disk; with no name, all of them
    Get {
        /// The disk's image
        image: PathBuf,
        /// Files or folders on it
        #[arg(value_name = "NAME")]
        names: Vec<String>,
        /// Where they go; `-` is standard output
        #[arg(long, short, value_name = "FOLDER", default_value = ".")]
        output: PathBuf,
        /// Replace files that are there
        #[arg(long, short)]
        force: bool,
    },
    /// Copy files or folders to a disk, in place of any with their names
    Put {
        /// The disk's image
        image: PathBuf,
        /// Files or folders on the host
        #[arg(value_name = "FILE", required = true)]
        sources: Vec<PathBuf>,
        /// Its path on the disk; one that ends in `/` is a folder
        #[arg(long = "as", value_name = "NAME")]
        name: Option<String>,
        /// For TR-DOS and +3DOS: where code loads. For TR-DOS's BASIC: its first line
        #[arg(long, value_name = "N", value_parser = address)]
        address: Option<u16>,
    },
    /// Delete files, or empty folders, from a disk
    Rm {
        /// The disk's image
        image: PathBuf,
        /// Files or folders on it
        #[arg(value_name = "NAME", required = true)]
        names: Vec<String>,
    },
    /// Make an empty disk, in the format of its extension
    New {
        /// The disk's image
        image: PathBuf,
        /// Its file system and size, if not the usual for that format
        #[arg(long = "type", value_name = "TYPE", value_parser = BLANKS.each_ref().map(|it| it.name))]
        kind: Option<String>,
        /// Its name
        #[arg(long, default_value = "", hide_default_value = true)]
        label: String,
        /// Replace a file that is there
        #[arg(long, short)]
        force: bool,
    },
}

fn address(argument: &str) -> Result<u16, String> {
    u16::try_from(super::program::number(argument)?).map_err(|_| "it is at most 65535".into())
}

fn open(path: &Path) -> Result<DiskFile> {
    let disk = DiskFile::open(path)?;
    for notice in &disk.image.notices {
        messages::notice(format!("{}: {notice}", path.display()));
    }
    Ok(disk)
}

impl Command {
    pub fn run(self) -> Result<()> {
        match self {
            Self::Info { image, png, json } => {
                let disk = open(&image)?;
                png.iter().try_for_each(|png| disk.check_distinct(png))?;
                map::report(&disk, png.as_deref(), json)
            }
            Self::Convert {
                input,
                output,
                lossy,
            } => convert(&input, &output, lossy),
            Self::Ls { image, json } => list(&open(&image)?, json),
            Self::Get {
                image,
                names,
                output,
                force,
            } => get(&open(&image)?, &names, &output, force),
            Self::Put {
                image,
                sources,
                name,
                address,
            } => open(&image)?.put(&sources, name.as_deref().unwrap_or("/"), address),
            Self::Rm { image, names } => open(&image)?.remove(&names),
            Self::New {
                image,
                kind,
                label,
                force,
            } => disk_file::create(&image, kind.as_deref(), &label, force),
        }
    }
}

fn convert(input: &Path, output: &Path, is_lossy: bool) -> Result<()> {
    disk_file::format_for(output)?;
    let Conversion { bytes, losses } = open(input)?.convert_for(output)?;
    losses.iter().take(LOSSES_SHOWN).for_each(messages::notice);
    if losses.len() > LOSSES_SHOWN {
        messages::notice(format!("and {} more", losses.len() - LOSSES_SHOWN));
    }
    match (losses.first(), is_lossy) {
        (Some(first), false) => Err(Error::new(format!(
            "{} cannot hold all of this disk: {first}",
            output.display()
        ))
        .within(input.display())
        .with_hint("an .hfe or a .dsk file holds more; --lossy writes this one anyway")),
        _ => backporch_files::write(output, &bytes),
    }
}

fn list(disk: &DiskFile, as_json: bool) -> Result<()> {
    if !as_json {
        return results::print(disk.listing()?);
    }
    let files = disk.files()?;
    let read = files
        .list()
        .and_then(|entries| Ok((entries, files.summary()?)));
    let (entries, (label, free)) = read.map_err(|error| error.within(disk.path.display()))?;
    let object = |it: &Entry| json!({ "name": it.name(), "size": it.size, "folder": it.is_folder, "note": it.note });
    let entries: Vec<_> = entries.iter().map(object).collect();
    results::print_json(
        &json!({ "file_system": files.title(), "label": label, "free": free, "files": entries }),
    )
}

fn get(disk: &DiskFile, names: &[String], folder: &Path, replace: bool) -> Result<()> {
    let errors = match folder == Path::new("-") {
        true => disk.for_each(names, |files, entry| match entry.is_folder {
            true => Ok(()),
            false => files.read(entry).and_then(results::print),
        })?,
        false => disk.get(names, folder, replace)?,
    };
    messages::fail_each(errors)
}
