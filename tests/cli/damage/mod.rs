//! Damaged files and random programs. Each is refused or runs: none may panic, hang, or send an
//! escape code to the terminal.
//!
//! The cases are seeded, and few enough for every build. `FUZZ_SECONDS=60` has each test go on for
//! that long with new seeds, and `FUZZ_SEED=N` runs the one case that a failure names.

mod archives;
mod bombs;
mod cartridges;
mod chd;
mod layouts;
mod media;
mod mutation;
mod programs;
mod samples;
mod stored;
mod text;

pub use archives::{gzip, tar, zip, zip_of};

use crate::desk::Desk;
use backporch_core::Random;
use std::collections::BTreeMap;
use std::fs::File;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant, SystemTime};

/// A command that takes this long over one small file will never end.
const PATIENCE: Duration = Duration::from_secs(60);

fn setting(name: &str) -> Option<u64> {
    Some(std::env::var(name).ok()?.parse().expect("it is a number"))
}

/// Runs so many cases. Each is given its seed and that seed's sequence, and returns whether its
/// input was taken.
fn fuzz(count: u64, mut case: impl FnMut(usize, &mut Random) -> bool) {
    let (start, seconds) = (Instant::now(), setting("FUZZ_SECONDS"));
    let seeds = match (setting("FUZZ_SEED"), seconds) {
        (Some(seed), _) => seed..seed + 1,
        (_, Some(_)) => SystemTime::UNIX_EPOCH.elapsed().unwrap().as_secs() << 24..u64::MAX,
        _ => 0..count,
    };
    let (mut tried, mut taken, mut faults) = (0, 0, BTreeMap::new());
    let mut slowest = (Duration::ZERO, 0);
    for seed in seeds.take_while(|_| seconds.is_none_or(|it| start.elapsed().as_secs() < it)) {
        let (began, random) = (Instant::now(), &mut Random::new(seed));
        match catch_unwind(AssertUnwindSafe(|| case(seed as usize, random))) {
            Ok(was_taken) => taken += u64::from(was_taken),
            Err(panic) => {
                let said = panic.downcast_ref::<String>().map(String::as_str);
                let said = said.or(panic.downcast_ref().copied()).unwrap_or_default();
                eprintln!("that was FUZZ_SEED={seed}");
                faults
                    .entry(said.replace(char::is_numeric, ""))
                    .or_insert(seed);
            }
        }
        (tried, slowest) = (tried + 1, slowest.max((began.elapsed(), seed)));
    }
    eprintln!("{tried} cases, of which {taken} were taken; the slowest: {slowest:?}");
    assert!(faults.is_empty(), "each with a FUZZ_SEED: {faults:#?}");
    assert!(tried == 1 || taken > 0, "no case got past the first check");
}

/// The items in turn, so that a few cases cover them all.
fn turn<T>(items: &[T], seed: usize) -> &T {
    &items[seed % items.len()]
}

fn pick<'a, T>(items: &'a [T], random: &mut Random) -> &'a T {
    turn(items, random.word() as usize)
}

#[track_caller]
fn assert_printable(text: &str) {
    let is_obeyed = |it: char| it.is_control() && !"\n\t".contains(it);
    assert!(!text.contains(is_obeyed), "{text:?}");
}

impl Desk {
    /// Runs a command that may fail, but only as a command should. Returns whether it succeeded.
    fn survive(&self, line: &str) -> bool {
        let is_done = self.outlive(self.command(line).stdin(Stdio::null()));
        assert_printable(&String::from_utf8_lossy(&self.get("stdout")));
        is_done
    }

    fn outlive(&self, command: &mut Command) -> bool {
        let [out, error] = ["stdout", "stderr"].map(|it| File::create(self.path(it)).unwrap());
        let mut child = command.stdout(out).stderr(error).spawn().unwrap();
        let start = Instant::now();
        let status = loop {
            match child.try_wait().unwrap() {
                Some(status) => break status,
                None if start.elapsed() > PATIENCE => child.kill().unwrap(),
                None => std::thread::sleep(Duration::from_millis(2)),
            }
        };
        let said = String::from_utf8_lossy(&self.get("stderr")).into_owned();
        let is_orderly = matches!(status.code(), Some(0..=2)) && !said.contains("panicked");
        assert!(is_orderly, "{:?}: {status}: {said}", command.get_args());
        assert_printable(&said);
        status.success()
    }
}
