//! `backporch debug`: a program stopped in the debugger, in the window or at a prompt in the terminal.

mod output;
mod prompt;
mod reloading;

use super::run::{self, showing};
use crate::interrupt;
use backporch_core::{Error, Result};
use backporch_debugger::{Debugger, Dialect, Host, Source};
use backporch_emulator::settings::SettingsFile;
use backporch_emulator::{Start, Visit, Workbench, catalogue};
use clap::{ArgMatches, Args, FromArgMatches};
use output::Output;
use prompt::{Answer, Prompt};
use reloading::Reloading;
use std::path::PathBuf;
use std::sync::atomic::Ordering;

type Bench = Workbench<Output>;

#[derive(clap::Args)]
#[group(skip)]
pub struct Arguments {
    #[command(flatten)]
    run: run::Arguments,
    /// Use the prompt in the terminal, and not the window
    #[arg(long, conflicts_with = "terminal")]
    console: bool,
    #[command(flatten)]
    orders: Orders,
    /// Run those with no window, and exit: with 1 if one failed or an assertion did not hold
    #[arg(long, conflicts_with_all = ["terminal", "reload"])]
    batch: bool,
    /// Whose commands to speak: mame, stella or altirra. The default suits the system
    #[arg(long, value_name = "NAME")]
    dialect: Option<Dialect>,
    /// Load symbols or a listing, beyond those beside the program
    #[arg(long, value_name = "FILE")]
    symbols: Vec<PathBuf>,
    /// When the program's file changes, load it and play the same input to the same frame
    #[arg(long)]
    reload: bool,
}

/// `-x` and `--commands`, in the order in which they were given.
struct Orders(Vec<Order>);

enum Order {
    Line(String),
    File(PathBuf),
}

#[derive(clap::Args)]
#[group(skip)]
struct Unordered {
    /// Run a command first
    #[arg(short = 'x', value_name = "COMMAND", allow_hyphen_values = true)]
    lines: Vec<String>,
    /// Run a script first
    #[arg(long = "commands", value_name = "FILE")]
    scripts: Vec<PathBuf>,
}

impl Args for Orders {
    fn augment_args(command: clap::Command) -> clap::Command {
        Unordered::augment_args(command)
    }

    fn augment_args_for_update(command: clap::Command) -> clap::Command {
        Unordered::augment_args_for_update(command)
    }
}

impl FromArgMatches for Orders {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let Unordered { lines, scripts } = Unordered::from_arg_matches(matches)?;
        let places = |name| matches.indices_of(name).into_iter().flatten();
        let lines = places("lines").zip(lines.into_iter().map(Order::Line));
        let mut all: Vec<_> = lines
            .chain(places("scripts").zip(scripts.into_iter().map(Order::File)))
            .collect();
        all.sort_by_key(|(place, _)| *place);
        Ok(Self(all.into_iter().map(|(_, order)| order).collect()))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|orders| *self = orders)
    }
}

impl Arguments {
    pub fn run(mut self) -> Result<()> {
        if self.run.terminal {
            let error = Error::misuse("the debugger's prompt needs the terminal");
            return Err(error.with_hint("its `screen` command draws the picture there"));
        }
        let is_unseen = self.batch || self.console || self.run.headless;
        let window = showing::window().ok().filter(|_| !is_unseen);
        self.run.headless |= self.batch;
        let request = self.run.request();
        let file = match self.run.headless {
            true => SettingsFile::default(),
            false => SettingsFile::usual(),
        };
        let copies = (!self.run.headless).then(Default::default);
        // Only a batch ends by itself.
        self.run.headless = self.batch;
        let mut program = request.open()?;
        file.settings.apply(&mut program);
        let mut emulator = self.run.start(program, Bench::BUDGET)?;
        emulator.go_to_bookmark(interrupt::requested);
        self.run.scripting.add_to(&mut emulator, window.is_some())?;
        let mut job = self.run.job(&mut emulator)?;
        job.follow(&emulator);
        emulator
            .take_notices()
            .iter()
            .for_each(crate::messages::notice);
        let scripts = self.run.scripting.settings(window.is_some());
        let Some(show) = window else {
            let mut bench = Workbench::new(emulator, request, Output::new());
            bench.observer = Some(job);
            (bench.settings, bench.console.copies) = (scripts, copies);
            file.trouble
                .iter()
                .for_each(|it| _ = crate::messages::fail(it));
            bench.use_settings(file);
            return self.debug(bench);
        };
        let watched = emulator.program().path().filter(|_| self.reload);
        let start = Start {
            request,
            observer: Some(job),
            scripts: Some(scripts),
            settings: file,
            dialect: self.dialect,
            opening: Some(Box::new(move |visit| self.open_in_window(visit))),
            ..Start::new(emulator)
        };
        showing::play(start, |player| {
            if let Some(path) = watched {
                Reloading::of(path).keep_watch(player.remote().clone());
            }
            show(player, false)
        })
    }

    fn open_in_window(self, visit: &mut Visit<'_>) {
        visit.session().start(&self.symbols);
        visit.session().start_scripts();
        for order in &self.orders.0 {
            match order {
                _ if visit.debugger().has_quit() => break,
                Order::Line(line) => visit.echo_and_run(line, Source::Given),
                Order::File(path) => visit.session().run_file(path),
            }
        }
    }

    fn debug(self, mut bench: Bench) -> Result<()> {
        let usual = catalogue::dialect(bench.emulator.program().system);
        let mut debugger = Debugger::new(&bench, self.dialect.unwrap_or(usual));
        debugger.with(&mut bench).start(&self.symbols);
        debugger.with(&mut bench).start_scripts();
        // With no commands, a batch is for its scripts.
        if self.batch
            && self.orders.0.is_empty()
            && bench.emulator.is_scripted()
            && !debugger.has_quit()
        {
            debugger.with(&mut bench).execute("mame:go", Source::Given);
        }
        for order in &self.orders.0 {
            if debugger.has_quit() || interrupt::requested() {
                break;
            }
            match order {
                Order::Line(line) => debugger.with(&mut bench).execute(line, Source::Given),
                Order::File(path) => debugger.with(&mut bench).run_file(path),
            }
        }
        let mut interrupted = self.batch && interrupt::requested();
        if !self.batch {
            interrupted = self.converse(&mut debugger, &mut bench)?;
        }
        debugger.with(&mut bench).finish();
        interrupt::flag().store(interrupted, Ordering::Relaxed);
        match bench.observer.take_if(|_| bench.console.copies.is_none()) {
            Some(job) => run::finish(&mut bench.emulator, job)?,
            None => {
                let finished = bench.finish_program().and(bench.emulator.stop_scripts());
                let notices = bench.emulator.take_notices();
                notices.iter().for_each(crate::messages::notice);
                finished?
            }
        }
        bench.console.finish()?;
        match self.batch && debugger.has_failed() && !interrupted {
            true => Err(Error::new("a command failed, or an assertion did not hold")),
            false => Ok(()),
        }
    }

    /// Takes commands until there are no more. Returns whether a signal ended that.
    fn converse(&self, debugger: &mut Debugger, bench: &mut Bench) -> Result<bool> {
        let mut reloading = bench
            .program_path()
            .filter(|_| self.reload)
            .map(Reloading::of);
        let prompt = Prompt::start(&mut bench.console)?;
        while !debugger.has_quit() && bench.console.is_read() {
            interrupt::flag().store(false, Ordering::Relaxed);
            let mut session = debugger.with(bench);
            session.print_status();
            let (text, vocabulary) = (session.prompt(), session.vocabulary());
            prompt.ask(&text, vocabulary, &mut bench.console);
            let line = loop {
                match prompt.answer() {
                    Answer::Line(line) => break line,
                    Answer::End => return Ok(false),
                    Answer::NotYet if interrupt::requested() => return Ok(true),
                    Answer::NotYet if reloading.as_mut().is_some_and(Reloading::is_due) => {
                        let mut session = debugger.with(bench);
                        session.reload();
                        session.print_status();
                        interrupt::flag().store(false, Ordering::Relaxed);
                    }
                    Answer::NotYet => {}
                }
            };
            let source = prompt.take(&text, &line, &mut bench.console);
            if reloading.as_mut().is_some_and(Reloading::has_changed) {
                debugger.with(bench).reload();
            }
            debugger.with(bench).execute(&line, source);
        }
        Ok(false)
    }
}
