//! The playing thread's loop.
//!
//! It runs the machine a frame at a time, unless the debugger has anything to watch for. Then it
//! hands the machine to that, and gets it back when it stops or when there is a message to deal with.

mod debugging;
mod frames;
mod hotkeys;

use super::monitor::Monitor;
use super::{About, Command, Job, Standing, Update};
use crate::Workbench;
use crate::stored::State;
use backporch_core::Result;
use backporch_debugger::{Debugger, Dialect};
use backporch_lua::Input as ScriptInput;
use std::time::Instant;

const SLOTS: u8 = 9;

/// Everything that reaches the playing thread.
pub enum Message {
    Command(Command),
    /// From an errand, for the front end.
    Report(Update),
    Slot(u8, Box<State>),
    Look(Job),
    /// With `true`, a machine that was running goes on.
    Drive(Job, bool),
    Quit,
}

pub struct Runner {
    bench: Workbench<Monitor>,
    /// There is none until somebody wants one.
    debugger: Option<Debugger>,
    dialect: Option<Dialect>,
    /// It has read the program's symbols.
    has_started: bool,
    /// It was running, and has only made way for a message.
    goes_on: bool,
    about: About,
    slot: u8,
    /// The machine has been put at another moment, and has not run since.
    displaced: bool,
    status: Option<&'static str>,
}

impl Runner {
    pub fn new(bench: Workbench<Monitor>, dialect: Option<Dialect>) -> Self {
        Self {
            bench,
            debugger: None,
            dialect,
            has_started: false,
            goes_on: false,
            about: About::default(),
            slot: 1,
            displaced: false,
            status: None,
        }
    }

    /// `opening` starts the debugger, if that is where the run begins.
    pub fn run(mut self, opening: Option<Job>) -> Result<()> {
        self.introduce();
        if let Some(job) = opening {
            self.open_debugger(job);
        }
        let played = self.play();
        self.close_debugger();
        let finished = self
            .bench
            .finish_program()
            .and(self.bench.emulator.stop_scripts());
        self.tell(Update::Finished);
        self.bench.console.errands.finish();
        // The last saves have ended after the front end has.
        let mut outcome = played.and(finished);
        for message in self.bench.console.queue.try_iter() {
            match message {
                Message::Report(Update::Failed(error)) => outcome = outcome.and(Err(error)),
                Message::Report(update) => _ = self.bench.console.updates.send(update),
                _ => {}
            }
        }
        outcome
    }

    fn play(&mut self) -> Result<()> {
        while !self.debugger.as_ref().is_some_and(Debugger::has_quit) {
            let (is_idle, monitor) = (self.is_idle(), &mut self.bench.console);
            let wait = monitor.due.saturating_duration_since(Instant::now());
            let message = monitor.waiting.pop_front().or_else(|| match is_idle {
                true => monitor.queue.recv().ok(),
                false => monitor.queue.recv_timeout(wait).ok(),
            });
            match message {
                Some(Message::Quit) => break,
                Some(message) => {
                    (self.receive(message)).unwrap_or_else(|it| self.tell(Update::Failed(it)))
                }
                None => match self.tick()? {
                    Some(length) => self.bench.console.allow(length),
                    None => break,
                },
            }
        }
        Ok(())
    }

    fn standing(&self) -> Standing {
        self.bench.console.standing
    }

    fn set_running(&mut self, is_running: bool) {
        self.goes_on &= is_running;
        self.bench.console.stand(Standing {
            is_running,
            ..self.standing()
        });
    }

    /// Whether nothing will happen until a message comes.
    fn is_idle(&self) -> bool {
        let Standing {
            is_running,
            is_debugging,
        } = self.standing();
        let is_busy = self.bench.emulator.is_scripted() || self.bench.console.input.holds_any();
        !is_running && (is_debugging || self.status == Some("Paused") && !is_busy)
    }

    fn receive(&mut self, message: Message) -> Result<()> {
        let (
            Standing {
                is_running,
                is_debugging,
            },
            bench,
        ) = (self.standing(), &mut self.bench);
        let (was_scripted, before) = (bench.emulator.is_scripted(), bench.emulator.extent());
        let message = bench.console.receive(message, &mut bench.emulator)?;
        if !was_scripted && !is_debugging {
            bench
                .emulator
                .tell_scripts(ScriptInput::Pause(!is_running))?;
        }
        let done = match message {
            Some(Message::Look(job)) => return self.look(job),
            Some(Message::Drive(job, goes_on)) => return self.drive(job, goes_on),
            Some(Message::Command(command)) => self.obey(command),
            Some(Message::Slot(slot, state)) => self.load_slot(slot, &state),
            Some(Message::Report(_) | Message::Quit) | None => Ok(()),
        };
        if self.bench.emulator.extent() != before {
            self.note_absence();
            self.bench.console.revise();
        }
        done
    }

    fn obey(&mut self, command: Command) -> Result<()> {
        match command {
            Command::Hotkey(hotkey) => self.hotkey(hotkey)?,
            Command::Slot(slot) => self.slot = slot.clamp(1, SLOTS),
            Command::Debug(true) => self.enter_debugger()?,
            Command::Debug(false) => self.leave_debugger()?,
            Command::Halt => self.halt()?,
            Command::Resume => self.pause(false)?,
            _ => {}
        }
        self.introduce();
        Ok(())
    }

    fn pause(&mut self, is_paused: bool) -> Result<()> {
        self.set_running(!is_paused);
        let is_paused = is_paused && !self.standing().is_debugging;
        self.bench
            .emulator
            .tell_scripts(ScriptInput::Pause(is_paused))
    }

    /// Takes up the volume and the keys that have been chosen, and tells the front end what is
    /// playing, if that has changed.
    fn introduce(&mut self) {
        let Workbench {
            emulator,
            console,
            preferences,
            ..
        } = &mut self.bench;
        let (choices, input) = (preferences.choices(emulator), &mut console.input);
        console.volume = (f64::from(choices.volume.unwrap_or(100).min(100)) / 100.0).powi(2);
        input.rebind(emulator, preferences.layout, choices.controls);
        let about = About {
            program: preferences.subject(emulator),
            settings: preferences.settings().clone(),
            path: emulator.program().paths.first().map(|it| it.1.clone()),
            options: emulator.header().options.clone(),
            keys: input.listed(),
            bindings: input.described(),
            has_keyboard: emulator.machine().computer().is_some(),
            slot: self.slot,
        };
        if about != self.about {
            self.about = about.clone();
            self.tell(Update::Loaded(Box::new(about)));
        }
    }

    fn tell(&self, update: Update) {
        self.bench.console.tell(update);
    }
}
