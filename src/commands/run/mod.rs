//! `backporch run`: play a program in a window or a terminal, or run it with neither.

mod console;
mod job;
mod outputs;
pub mod presses;
mod scripting;
pub mod showing;
mod watch;

use super::program;
use crate::{interrupt, messages, results};
use backporch_core::Result;
use backporch_emulator::settings::SettingsFile;
use backporch_emulator::stored::{Recording, State, Stored};
use backporch_emulator::{
    Emulator, Flow, Observer, Player, Program, Request, Start, Written, catalogue, folders,
};
use job::Job;
use showing::Showing;
use std::path::{Path, PathBuf};
use std::time::Duration;

/// With nowhere to draw, a demo runs for this long and is then printed, so many characters wide.
const DEMO_SECONDS: f64 = 5.0;
const DEMO_COLUMNS: usize = 80;

/// How long a frame takes, headless, while a script has paused the machine.
const PAUSED_FRAME: Duration = Duration::from_micros(200);

#[derive(clap::Args)]
#[group(skip)]
pub struct Arguments {
    #[command(flatten)]
    program: program::Arguments,
    /// Use no window or sound device, and run flat out
    #[arg(long)]
    pub headless: bool,
    /// Draw in the terminal
    #[arg(long, conflicts_with_all = ["headless", "watches"])]
    pub terminal: bool,
    /// Stop after N frames
    #[arg(long, value_name = "N", value_parser = program::frames)]
    frames: Option<u64>,
    /// Hold a control on some frames: 60-70:reset, 100:p1.fire, 9-99:p1.paddle=0.25
    #[arg(long = "press", value_name = "FROM[-TO]:CONTROL")]
    presses: Vec<presses::Press>,
    /// After each frame, print its number and these bytes in hex
    #[arg(long = "watch", value_name = "ADDR:LEN")]
    watches: Vec<watch::Span>,
    /// Use one of Stella's cheat codes: ba05 holds $ba at 5
    #[arg(long = "cheat", value_name = "CODE")]
    cheats: Vec<String>,

    /// Start from a save state, or from another emulator's snapshot
    #[arg(long, value_name = "FILE")]
    load_state: Option<PathBuf>,
    /// Play a recording. Headless, stop at its end
    #[arg(long, value_name = "FILE", conflicts_with = "load_state")]
    replay: Option<PathBuf>,
    /// At the end, save what the machine has written to the file in this slot
    #[arg(long, value_name = "SLOT")]
    write_back: Vec<String>,
    /// Keep what games save to a SaveKey or to flash here; headless, it is otherwise not kept
    #[arg(long, value_name = "FOLDER")]
    nvram: Option<PathBuf>,
    #[command(flatten)]
    console: console::Arguments,
    #[command(flatten)]
    outputs: outputs::Arguments,
    #[command(flatten)]
    pub scripting: scripting::Arguments,
}

/// Whether a state is another emulator's. That is a medium, and says which system it is for.
fn is_foreign(path: &Path) -> bool {
    catalogue::snapshot_extension(catalogue::SYSTEMS, path).is_some()
}

impl Arguments {
    /// What is to be opened.
    pub fn request(&self) -> Request {
        let mut request = self.program.request();
        request.write_back.clone_from(&self.write_back);
        let usual = || folders::data("nvram").ok().filter(|_| !self.headless);
        request.nvram = self.nvram.clone().or_else(usual);
        request
            .files
            .splice(..0, self.load_state.clone().filter(|path| is_foreign(path)));
        request
    }

    /// Powers the program on, and puts it where the run starts.
    pub fn start(&self, program: Program, budget: usize) -> Result<Emulator> {
        let mut emulator = Emulator::new(program, budget)?;
        if let Some(path) = self.load_state.as_ref().filter(|path| !is_foreign(path)) {
            emulator
                .load_state(&State::read(path)?)
                .map_err(|error| error.within(path.display()))?;
        }
        if let Some(path) = &self.replay {
            emulator
                .start_replay(Recording::read(path)?)
                .map_err(|error| error.within(path.display()))?;
        }
        for code in &self.cheats {
            emulator.add_cheat(code)?;
        }
        Ok(emulator)
    }

    /// Checks the outputs, and begins them.
    pub fn job(&self, emulator: &mut Emulator) -> Result<Box<Job>> {
        // From here on there may be drafts of files to finish or to clear away.
        interrupt::listen();
        let request = self.program.request();
        let mounted = request.mounts.iter().map(|(_, path)| path);
        self.outputs.check(
            request
                .files
                .iter()
                .chain(mounted)
                .chain(&request.patches)
                .chain(self.scripting.paths())
                .map(PathBuf::as_path),
            self.load_state.as_deref(),
            self.replay.as_deref(),
        )?;
        Job::new(self, emulator).map(Box::new)
    }

    pub fn run(mut self) -> Result<()> {
        let request = self.request();
        let mut program = request.open()?;
        let showing = Showing::choose(self.headless, self.terminal, request.is_demo())?;
        let budget = if matches!(showing, Showing::Nothing | Showing::Text) {
            0
        } else {
            Player::BUDGET
        };
        let file = match showing {
            Showing::Live(_) => SettingsFile::usual(),
            _ => SettingsFile::default(),
        };
        file.settings.apply(&mut program);
        let mut emulator = self.start(program, budget)?;
        if matches!(showing, Showing::Text) {
            self.frames
                .get_or_insert((DEMO_SECONDS * emulator.signal().frame_rate()).round() as u64);
        }
        let has_window = !self.headless && !self.terminal && showing::window().is_ok();
        self.scripting.add_to(&mut emulator, has_window)?;
        let job = self.job(&mut emulator)?;
        emulator.start_scripts()?;
        match showing {
            Showing::Nothing => run_flat_out(&mut emulator, job),
            Showing::Text => {
                run_flat_out(&mut emulator, job)?;
                let mut television = emulator.television();
                results::print(backporch_terminal::as_text(
                    television.show(emulator.picture(), &emulator.signal().screen),
                    DEMO_COLUMNS,
                ))
            }
            Showing::Live(show) => {
                let start = Start {
                    request,
                    observer: Some(job),
                    scripts: Some(self.scripting.settings(has_window)),
                    settings: file,
                    ..Start::new(emulator)
                };
                showing::play(start, |player| show(player, false))
            }
        }
    }
}

fn run_flat_out(emulator: &mut Emulator, mut job: Box<Job>) -> Result<()> {
    emulator.take_notices().iter().for_each(messages::notice);
    while !interrupt::requested() && job.before_frame(emulator)? == Flow::Continue {
        if emulator.wishes().is_paused {
            std::thread::sleep(PAUSED_FRAME);
        }
        emulator.run_frame()?;
        job.after_frame(emulator)?;
        emulator.take_notices().iter().for_each(messages::notice);
    }
    finish(emulator, job)
}

/// Ends a run that had no window to keep what the machine saved.
pub fn finish(emulator: &mut Emulator, job: Box<dyn Observer>) -> Result<()> {
    for Written { slot, medium, .. } in emulator.stray_writes() {
        let name = medium.name;
        messages::notice(format!(
            "what the machine saved is not kept; to keep it, add --mount {slot}={name} --write-back {slot}"
        ));
    }
    if emulator.has_stray_hard_disk_writes() {
        messages::notice(
            "what was written to the hard disk is not kept; to keep it, add --write-back hard",
        );
    }
    let finished = job.finish(emulator).and(emulator.stop_scripts());
    emulator.take_notices().iter().for_each(messages::notice);
    finished.and(emulator.write_back())
}
