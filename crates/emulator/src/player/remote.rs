//! A hold on the playing thread that any other thread can have, for debugging.

use super::runner::Message;
use super::{Command, Shared};
use crate::emulator::Bench;
use crate::{Emulator, Request};
use backporch_core::{Error, Result};
use backporch_debugger::{Debugger, Session, Source, Tone};
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::sync::mpsc::Sender;

/// Something to do on the playing thread.
pub type Job = Box<dyn FnOnce(&mut Visit<'_>) + Send>;

/// What a job is given.
pub struct Visit<'a> {
    pub(crate) bench: &'a mut dyn Bench,
    pub(crate) debugger: &'a mut Debugger,
}

impl Visit<'_> {
    /// The debugger, at work on the machine.
    pub fn session(&mut self) -> Session<'_> {
        self.debugger.with(self.bench)
    }

    /// The debugger alone.
    pub fn debugger(&mut self) -> &mut Debugger {
        self.debugger
    }

    /// The emulator.
    pub fn emulator(&self) -> &Emulator {
        self.bench.emulator()
    }

    /// Has the machine count as stopped by this job, whether or not that moves it.
    pub fn stop(&mut self) {
        self.bench.halted(None);
    }

    /// Shows an error among the debugger's lines.
    pub fn complain(&mut self, error: &Error) {
        let text = format!("error: {error}");
        self.bench
            .print(Tone::Error, &backporch_core::text::printable(&text));
    }

    /// Runs a line, and shows it as if it had been typed.
    pub fn echo_and_run(&mut self, line: &str, source: Source) {
        self.echo(line);
        self.session().execute(line, source);
    }

    /// The same for a pane's line, which is commands whatever the prompt is taking. A failure has
    /// been shown already.
    pub fn order(&mut self, line: &str) -> Result<()> {
        self.echo(line);
        self.session().order(line)
    }

    /// Opens files that no command could name, since their names are not Unicode.
    pub fn open(&mut self, files: Vec<PathBuf>) {
        let request = Request {
            files,
            ..Request::default()
        };
        if let Err(error) = self.bench.open(request, self.debugger) {
            self.complain(&error);
        }
    }

    fn echo(&mut self, line: &str) {
        let typed = format!(
            "{}{}",
            self.session().prompt(),
            backporch_core::text::printable(line)
        );
        self.bench.print(Tone::Status, &typed);
    }
}

/// It does nothing once the playing thread has ended.
#[derive(Clone)]
pub struct Remote {
    pub(super) messages: Sender<Message>,
    pub(super) shared: Arc<Shared>,
}

impl Remote {
    pub(super) fn post(&self, message: Message) {
        // A search of the past takes no messages.
        if matches!(message, Message::Command(Command::Halt) | Message::Quit) {
            self.shared.interruption.store(true, Ordering::Relaxed);
        }
        // If the thread has ended, `Finished` is on its way.
        let _ = self.messages.send(message);
    }

    /// Queues a command.
    pub fn send(&self, command: Command) {
        self.post(Message::Command(command));
    }

    /// Queues a job that leaves the machine where it is. It is done between frames, even while a
    /// command is running.
    pub fn look(&self, job: impl FnOnce(&mut Visit<'_>) + Send + 'static) {
        self.post(Message::Look(Box::new(job)));
    }

    /// Queues a job that may run the machine or put it at another moment. If it does, the machine
    /// is left stopped.
    pub fn drive(&self, job: impl FnOnce(&mut Visit<'_>) + Send + 'static) {
        self.post(Message::Drive(Box::new(job), false));
    }

    /// The same, but a machine that was running goes on.
    pub fn drive_in_passing(&self, job: impl FnOnce(&mut Visit<'_>) + Send + 'static) {
        self.post(Message::Drive(Box::new(job), true));
    }

    /// A number that grows whenever the machine or the debugger may have changed.
    pub fn revision(&self) -> u64 {
        self.shared.revision.load(Ordering::Relaxed)
    }

    /// Whether the debugger has the machine, for a command that may be long.
    pub fn is_busy(&self) -> bool {
        self.shared.is_busy.load(Ordering::Relaxed)
    }

    /// Ends the run.
    pub fn quit(&self) {
        self.post(Message::Quit);
    }
}
