//! The commands that turn a CHD back into an image.

use super::job::Job;
use super::options::*;
use crate::messages;
use backporch_chd::disc::Extraction;
use backporch_chd::{Chd, Medium, laserdisc, raw};
use backporch_core::{Error, Result};
use std::path::Path;
use std::sync::Arc;

const DONE: &str = "Extraction complete";

fn begin<'a>(job: &mut Job<'a>) -> Result<(Arc<Chd>, &'a Path)> {
    let (chd, output) = (job.open_input()?, job.output()?);
    job.report.path("Output File", "output", output);
    job.report_input("Input CHD");
    Ok((chd, output))
}

/// All the data, padding included.
pub fn raw(job: &mut Job) -> Result<()> {
    bytes(job, false)
}

/// A hard disk or a DVD, as long as the image that it was made from.
pub fn image(job: &mut Job) -> Result<()> {
    bytes(job, true)
}

fn bytes(job: &mut Job, is_image: bool) -> Result<()> {
    let (chd, output) = begin(job)?;
    let total = chd.header().logical_bytes;
    let span = job.byte_span(total, chd.header().hunk_bytes)?;
    if is_image && chd.medium() == Medium::Cd {
        messages::notice(
            "this is a CD, so the result is its raw frames; extractcd gives its tracks",
        );
    }
    let length = job.work("Extracting", |work| {
        raw::extract(&chd, span, is_image, output, work)
    })?;
    job.report.json("file_bytes", length);
    job.report.line(DONE);
    Ok(())
}

pub fn cd(job: &mut Job) -> Result<()> {
    let (chd, sheet) = (job.open_input()?, job.output()?);
    let plan = Extraction::plan(
        &chd,
        sheet,
        job.options.path(OUTPUT_BIN),
        job.options.has(SPLIT_BIN),
    )?;
    job.report_input("Input CHD");
    job.report.path("Output TOC", "output", sheet);
    for path in &plan.data_files {
        if backporch_files::is_same(path, sheet) {
            let error =
                Error::misuse("it cannot be both the sheet and the data").within(path.display());
            return Err(error.with_hint("give --output a name that ends with .cue, .gdi or .toc"));
        }
        job.claim(path, [])?;
        job.report.labelled("Output Data", path.display());
    }
    let names = plan.data_files.iter().map(|path| path.to_string_lossy());
    job.report.json("data_files", names.collect::<Vec<_>>());
    plan.notices.iter().for_each(messages::notice);
    job.work("Extracting", |work| plan.run(work))?;
    job.report.line(DONE);
    Ok(())
}

pub fn laserdisc(job: &mut Job) -> Result<()> {
    let (chd, output) = begin(job)?;
    let fields = laserdisc::Format::of(&chd)?.fields();
    let frames = job.frame_span(chd.header().hunk_count() / fields)?;
    job.work("Extracting", |work| {
        laserdisc::extract(&chd, frames, output, work)
    })?;
    job.report.line(DONE);
    Ok(())
}
