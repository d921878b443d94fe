//! `backporch test`: run tests that are written in Lua, each on a machine of its own.

mod finding;
mod junit;
mod lcov;
mod report;
mod schedule;

use super::program;
use crate::{interrupt, results};
use backporch_core::{Error, Result};
use backporch_emulator::testing::{Outcome, Rules};
use backporch_files::Replacement;
use report::Report;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

#[derive(clap::Args)]
pub struct Arguments {
    /// Lua files, or folders in which to look for those with `test`, `tests` or `spec` as a word of their names
    #[arg(value_name = "PATH", default_value = ".")]
    paths: Vec<PathBuf>,
    /// Run only the tests whose names hold this
    #[arg(long, value_name = "TEXT")]
    filter: Option<String>,
    /// Write the results as JUnit XML
    #[arg(long, value_name = "F.xml")]
    junit: Option<PathBuf>,
    /// Write how often each line of the program's source was run, for lcov
    #[arg(long, value_name = "F.info")]
    coverage: Option<PathBuf>,
    /// Save each screenshot and sound that is missing or differs, in place of failing
    #[arg(long)]
    update: bool,
    /// Run so many at once. The default is one for each core
    #[arg(long, short, value_name = "N", value_parser = jobs)]
    jobs: Option<NonZeroUsize>,
    /// Fail a test that takes longer than this
    #[arg(long, value_name = "SECONDS", value_parser = program::number, default_value = "120")]
    timeout: u64,
    /// Where a failure leaves its recording and its pictures
    #[arg(long, value_name = "DIR", default_value = "test-failures")]
    failures: PathBuf,
    /// Also look for ROMs in this file or folder; NAME=FILE uses another version of one
    #[arg(long, value_name = "PATH")]
    firmware: Vec<PathBuf>,
}

fn jobs(argument: &str) -> Result<NonZeroUsize, String> {
    let count = usize::try_from(program::number(argument)?).unwrap_or(usize::MAX);
    NonZeroUsize::new(count).ok_or("it is at least 1".into())
}

/// A test that has been run. A file that has no `test` in it is one.
struct Case<'a> {
    file: &'a Path,
    name: String,
    line: u32,
    time: Duration,
    outcome: Outcome,
    /// What has been said of its failure.
    details: String,
}

impl Arguments {
    pub fn run(self) -> Result<()> {
        let (start, files) = (Instant::now(), finding::files(&self.paths)?);
        interrupt::listen();
        let reports: Vec<_> = self.junit.iter().chain(&self.coverage).collect();
        for (place, path) in reports.iter().enumerate() {
            let is_same = |other: &PathBuf| backporch_files::is_same(path, other);
            if files
                .iter()
                .chain(reports[..place].iter().copied())
                .any(is_same)
            {
                return Err(Error::misuse("this run already uses that file").within(path.display()));
            }
            Replacement::create(path)?;
        }
        let rules = Rules {
            updates: self.update,
            counts_lines: self.coverage.is_some(),
            firmware: &self.firmware,
            patience: Duration::from_secs(self.timeout),
            interruption: interrupt::flag(),
        };
        let jobs = self.jobs.or(std::thread::available_parallelism().ok());
        let (mut report, mut cases) = (Report::new(&self.failures), Vec::new());
        let filter = self.filter.as_deref().unwrap_or_default();
        schedule::run(
            &files,
            filter,
            rules,
            jobs.map_or(1, usize::from),
            |mut case| {
                report.add(&mut case)?;
                cases.push(case);
                Ok(())
            },
        )?;
        if interrupt::requested() {
            return Ok(());
        }
        if cases.is_empty() {
            return Err(Error::new(format!("no test has `{filter}` in its name")));
        }
        if let Some(path) = &self.junit {
            backporch_files::write(path, junit::document(&cases).as_bytes())?;
        }
        if let Some(path) = &self.coverage {
            let coverage = lcov::Coverage::of(&cases);
            backporch_files::write(path, coverage.trace().as_bytes())?;
            coverage.tell()?;
        }
        let failed = cases
            .iter()
            .filter(|it| it.outcome.failure.is_some())
            .count();
        let (passed, seconds) = (cases.len() - failed, start.elapsed().as_secs_f64());
        results::print(format!(
            "{passed} passed, {failed} failed, in {seconds:.2} s\n"
        ))?;
        match failed {
            0 => Ok(()),
            _ => Err(Error::new(format!("{failed} of {} failed", cases.len()))),
        }
    }
}
