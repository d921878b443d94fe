//! Running a command on one file, or on every file that it takes in a folder or an archive.

use super::catalogue::Command;
use super::job::{Job, Origin};
use super::options::*;
use super::progress::Progress;
use super::report::Report;
use crate::{interrupt, messages};
use backporch_chd::disc;
use backporch_core::{Error, Result};
use backporch_files::{Unpacked, has_extension, make_folder, make_folder_for};
use std::collections::HashSet;
use std::fs;
use std::path::{Path, PathBuf};

const ARCHIVES: &[&str] = &["zip", "7z", "gz", "tar", "tgz"];

fn folder_of(path: &Path) -> &Path {
    path.parent().unwrap_or(Path::new(""))
}

/// Whether an output is meant as one file, and not as a folder.
fn names_a_file(path: &Path) -> bool {
    let ends_as_folder = path.to_string_lossy().ends_with(std::path::is_separator);
    path.extension().is_some() && !ends_as_folder && !path.is_dir()
}

pub fn run(command: &Command, options: &Options) -> Result<()> {
    let (input, output) = (options.path(INPUT), options.path(OUTPUT));
    let mut batch = Batch {
        command,
        options,
        outputs: HashSet::new(),
        done: 0,
        skipped: 0,
        failed: 0,
    };
    match input.filter(|_| !command.takes.is_empty()) {
        Some(folder) if folder.is_dir() => batch.folder(folder, output.unwrap_or(folder))?,
        Some(archive) if has_extension(archive, ARCHIVES) => match output {
            Some(file) if names_a_file(file) => {
                return batch.only_member(archive, file);
            }
            _ => batch.archive(archive, output.unwrap_or(folder_of(archive)))?,
        },
        _ => {
            let origin = input.map(|path| Origin {
                path: path.into(),
                archive: None,
            });
            return batch.job(origin.as_ref(), output);
        }
    }
    let Batch {
        done,
        skipped,
        failed,
        ..
    } = batch;
    let summary = format!("{done} done, {skipped} skipped, {failed} failed");
    match done + skipped {
        _ if failed > 0 => return Err(Error::new(summary)),
        0 if input.is_some_and(Path::is_dir) => {
            return Err(batch.nothing_in(input.unwrap_or(Path::new(""))));
        }
        0 => return Err(Error::new(summary)),
        _ => messages::notice(summary),
    }
    Ok(())
}

struct Batch<'a> {
    command: &'a Command,
    options: &'a Options,
    /// What has been made, so that two sources of one name do not overwrite each other's result.
    outputs: HashSet<PathBuf>,
    done: usize,
    skipped: usize,
    failed: usize,
}

impl Batch<'_> {
    fn job(&self, origin: Option<&Origin>, output: Option<&Path>) -> Result<()> {
        let report = self.report(origin.map(Origin::shown).as_deref());
        let mut job = Job {
            options: self.options,
            origin,
            output,
            report,
        };
        let outcome = (self.command.run)(&mut job);
        job.report.finish(outcome.map_err(|error| {
            origin
                .into_iter()
                .fold(error, |error, origin| origin.explain(error))
        }))
    }

    fn report(&self, input: Option<&Path>) -> Report {
        let mut report = Report::new(self.options.has(JSON));
        if let Some(input) = input {
            report.json("input", input.to_string_lossy());
        }
        report
    }

    fn nothing_in(&self, place: &Path) -> Error {
        let takes = self.command.takes.join(", .");
        Error::new(format!(
            "it has no file for {} to take: .{takes}",
            self.command.name
        ))
        .within(place.display())
    }

    /// Counts a failure and goes on, unless the next file would fail in the same way.
    fn settle(&mut self, outcome: Result<()>) -> Result<()> {
        match outcome {
            Err(error) if !error.is_misuse() && !interrupt::requested() => {
                messages::fail(&error);
                self.failed += 1;
                Ok(())
            }
            Ok(()) if interrupt::requested() => Err(Error::new("interrupted")),
            other => other,
        }
    }

    /// The files under `root` that the command takes, in order. Hidden ones are passed over.
    fn sources(&self, root: &Path, with_archives: bool) -> Result<Vec<PathBuf>> {
        let (mut folders, mut files) = (vec![root.to_owned()], Vec::new());
        while let Some(folder) = folders.pop() {
            let entries = fs::read_dir(&folder)
                .map_err(|error| Error::from(error).within(folder.display()))?;
            for entry in entries {
                let entry = entry?;
                let path = entry.path();
                if entry.file_name().as_encoded_bytes().starts_with(b".") {
                    continue;
                } else if entry.file_type()?.is_dir() {
                    folders.push(path);
                } else if has_extension(&path, self.command.takes)
                    || (with_archives && has_extension(&path, ARCHIVES))
                {
                    files.push(path);
                }
            }
        }
        files.sort();
        // An ISO that a sheet names is a track of that disc, and not a disc of its own.
        let sheets = files
            .iter()
            .filter(|path| has_extension(path, &["cue", "gdi", "toc"]));
        let discs = sheets.filter_map(|sheet| disc::Image::open(sheet).ok());
        let tracks: HashSet<_> = discs
            .flat_map(|disc| disc.paths().map(Path::to_owned).collect::<Vec<_>>())
            .collect();
        files.retain(|path| !tracks.contains(path));
        Ok(files)
    }

    fn folder(&mut self, root: &Path, destination: &Path) -> Result<()> {
        if self.options.has(OUTPUT_BIN) {
            return Err(Error::misuse(
                "--outputbin names one file, so it cannot go with a folder",
            ));
        }
        if self
            .command
            .makes
            .is_some_and(|makes| has_extension(destination, &[makes]))
            && !destination.is_dir()
        {
            return Err(Error::misuse(
                "the input is a folder, so the output must be one too",
            ));
        }
        // Archives hold images to convert. Among CHDs, they are usually a machine's ROMs.
        for path in self.sources(root, self.command.takes != ["chd"])? {
            let target = destination.join(path.strip_prefix(root).unwrap_or(&path));
            if has_extension(&path, ARCHIVES) {
                let outcome = self.archive(&path, folder_of(&target));
                let outcome = outcome.or_else(|error| self.report(Some(&path)).finish(Err(error)));
                self.settle(outcome)?;
            } else {
                self.one_of_many(
                    &Origin {
                        path,
                        archive: None,
                    },
                    &target,
                )?;
            }
        }
        Ok(())
    }

    /// Unpacks where the results go: the system's temporary folder is often in memory.
    fn unpack(&self, archive: &Path, destination: &Path) -> Result<(Unpacked, Vec<Origin>)> {
        let within = match self.command.makes {
            Some(_) => Path::new(".").join(destination),
            None => std::env::temp_dir(),
        };
        make_folder(&within)?;
        let progress = Progress::new("Unpacking", self.options.as_chdman);
        let unpacked = Unpacked::new(archive, &within, &|done, total| {
            progress.update(done, total)
        })?;
        let origin = |path| Origin {
            path,
            archive: Some((archive.into(), unpacked.path().into())),
        };
        let origins = self
            .sources(unpacked.path(), false)?
            .into_iter()
            .map(origin)
            .collect();
        Ok((unpacked, origins))
    }

    /// An archive's only image is named after the archive, which is how collections name things.
    /// Several go in a folder of that name.
    fn archive(&mut self, archive: &Path, destination: &Path) -> Result<()> {
        let mut name = archive.file_name().unwrap_or_default();
        let mut stem = archive.file_stem().unwrap_or_default();
        if has_extension(stem, &["tar"]) {
            (name, stem) = (stem, Path::new(stem).file_stem().unwrap_or_default());
        }
        let is_images_own = has_extension(stem, self.command.takes);
        let alone = destination.join(if is_images_own { stem } else { name });
        if self.command.makes.is_some_and(|makes| {
            !self.outputs.contains(&alone.with_extension(makes))
                && self.skips(archive, &alone.with_extension(makes))
        }) {
            return Ok(());
        }
        let (unpacked, origins) = self.unpack(archive, destination)?;
        if origins.is_empty() {
            messages::notice(self.nothing_in(archive));
        }
        for origin in &origins {
            let inside = origin
                .path
                .strip_prefix(unpacked.path())
                .unwrap_or(&origin.path);
            let target = if origins.len() == 1 {
                alone.clone()
            } else {
                destination.join(stem).join(inside)
            };
            self.one_of_many(origin, &target)?;
        }
        Ok(())
    }

    fn only_member(&self, archive: &Path, output: &Path) -> Result<()> {
        let (_unpacked, origins) = self.unpack(archive, folder_of(output))?;
        match &origins[..] {
            [] => Err(self.nothing_in(archive)),
            [origin] => self.job(Some(origin), Some(output)),
            many => {
                let error = Error::new(format!(
                    "it holds {} images, but the output is one file",
                    many.len()
                ));
                Err(error
                    .within(archive.display())
                    .with_hint("give --output a folder"))
            }
        }
    }

    /// Passes over what an earlier run has made, so that a run can be taken up again.
    fn skips(&mut self, input: &Path, output: &Path) -> bool {
        let is_made = output.exists() && output != input && !self.options.has(FORCE);
        if is_made {
            messages::notice(format!("{} already exists, and is kept", output.display()));
            self.skipped += 1;
        }
        is_made
    }

    /// `target` is the output, but for its ending.
    fn one_of_many(&mut self, origin: &Origin, target: &Path) -> Result<()> {
        let output = self
            .command
            .makes
            .map(|extension| target.with_extension(extension));
        if let Some(output) = &output {
            let prepared = if self.outputs.contains(output) {
                let error = Error::new(format!(
                    "{} has just been made from another file",
                    output.display()
                ));
                Err(error
                    .within(origin.shown().display())
                    .with_hint("if they are different images, rename one"))
            } else if self.skips(&origin.path, output) {
                return Ok(());
            } else {
                make_folder_for(output)
            };
            if prepared.is_err() {
                return self.settle(self.report(Some(&origin.shown())).finish(prepared));
            }
        }
        let outcome = self.job(Some(origin), output.as_deref());
        if outcome.is_ok() {
            self.done += 1;
            self.outputs.extend(output);
        }
        self.settle(outcome)
    }
}
