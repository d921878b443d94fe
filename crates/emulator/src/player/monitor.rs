//! The playing thread's side of a front end: its messages, its picture and its sound.
//!
//! While a debugger's command is running the machine, this is called between frames. What cannot be
//! done there waits for the [`Runner`](super::runner::Runner), and a run with no goal makes way for it.

use super::bindings::{Action, Hotkey};
use super::errands::{Errand, Errands};
use super::input::Input;
use super::runner::Message;
use super::{
    Command, Frame, Job, Key, Listener, Shared, SoundQueue, Standing, Update, lock, tokens,
};
use crate::settings::Saving;
use crate::{Console, Emulator, Image, Television, Written};
use backporch_core::{Picture, Result, Sound};
use backporch_debugger::Tone;
use std::collections::VecDeque;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{Receiver, Sender};
use std::time::{Duration, Instant};

/// If the host falls this far behind, the lost time is not made up.
const MOST_LAG: Duration = Duration::from_millis(50);

/// A run that is not paced shows a frame this often.
const GLIMPSE: Duration = Duration::from_millis(40);

pub struct Monitor {
    pub queue: Receiver<Message>,
    pub updates: Sender<Update>,
    pub listener: Option<Listener>,
    pub shared: Arc<Shared>,
    pub errands: Errands,
    pub sound: SoundQueue,
    pub volume: f64,
    pub input: Input,
    pub television: Television,
    /// Whether frames take their true time, and when the next is due.
    pub is_paced: bool,
    pub due: Instant,
    pub standing: Standing,
    /// What has been left for the runner.
    pub waiting: VecDeque<Message>,
    pub course: Course,
}

/// What has happened since the runner handed the machine to the debugger.
#[derive(Default)]
pub struct Course {
    /// It has been run or put at another moment.
    pub has_moved: bool,
    /// It is running with no goal.
    is_live: bool,
    /// That was interrupted only to make way for a message.
    pub has_yielded: bool,
    /// Another program has been opened.
    pub has_opened: bool,
}

impl Monitor {
    pub fn tell(&self, update: Update) {
        self.listener.iter().for_each(|listener| listener(&update));
        let _ = self.updates.send(update);
        self.wake();
    }

    /// Says that the machine or the debugger may have changed.
    pub fn revise(&self) {
        self.shared.revision.fetch_add(1, Ordering::Relaxed);
        self.wake();
    }

    fn wake(&self) {
        lock(&self.shared.mailbox)
            .wake
            .iter()
            .for_each(|wake| wake());
    }

    pub fn stand(&mut self, standing: Standing) {
        if std::mem::replace(&mut self.standing, standing) != standing {
            self.tell(Update::Standing(standing));
        }
    }

    /// Sends on what the television is showing.
    pub fn show(&self, emulator: &mut Emulator, status: Option<&'static str>) -> Result<()> {
        let frame = Frame {
            image: self.television.image().clone(),
            scene: emulator.scene(false)?,
            text: emulator.machine().computer().map(|it| it.screen_text()),
            status,
        };
        lock(&self.shared.mailbox).frame = Some(frame);
        self.revise();
        Ok(())
    }

    /// Sends the last frame's sound on. Returns its length, which keeps sound and picture together.
    pub fn play_sound(&self, emulator: &Emulator) -> Duration {
        let sound = emulator.sound();
        self.sound
            .push(sound, self.volume * emulator.wishes().volume);
        let samples = sound.samples().len() / sound.channels();
        Duration::from_secs_f64(samples as f64 / f64::from(Sound::RATE))
    }

    /// The next frame is due after one of this length.
    pub fn allow(&mut self, length: Duration) {
        let now = Instant::now();
        self.due = if now > self.due + MOST_LAG {
            now
        } else {
            self.due
        } + length;
    }

    /// Deals with a message that is only about input. Any other is given back.
    pub fn receive(
        &mut self,
        message: Message,
        emulator: &mut Emulator,
    ) -> Result<Option<Message>> {
        let command = match message {
            Message::Command(command) => command,
            Message::Report(update) => {
                self.tell(update);
                return Ok(None);
            }
            other => return Ok(Some(other)),
        };
        if tokens::offer(&command, emulator)? {
            return Ok(None);
        }
        match command {
            Command::Key(key, true) => return Ok(self.press(key, None, emulator)),
            Command::Stroke(key, character) => {
                return Ok(self.press(key, Some(character), emulator));
            }
            Command::Key(key, false) => self.input.release(Some(key)),
            Command::ReleaseAll => self.input.release(None),
            Command::Axis(axis, place) => self.input.follow(axis, place),
            Command::Paste(text) => emulator.type_text(text),
            other => return Ok(Some(Message::Command(other))),
        }
        Ok(None)
    }

    fn press(
        &mut self,
        key: Key,
        character: Option<char>,
        emulator: &mut Emulator,
    ) -> Option<Message> {
        match self.input.press(key, character, emulator)? {
            Action::Hotkey(Hotkey::FastForward) | Action::Turn(..) => None,
            Action::Hotkey(hotkey) => Some(Message::Command(Command::Hotkey(hotkey))),
            Action::Operate(control) => {
                self.tell(Update::Notice(emulator.flip(&control)?));
                None
            }
        }
    }
}

impl Console for Monitor {
    fn print(&mut self, tone: Tone, line: &str) {
        self.tell(Update::Said(tone, line.into()));
    }

    fn print_image(&mut self, _: &Image) {
        self.print(
            Tone::Notice,
            "notice: the picture is in the window, and `mame:snap FILE` saves it",
        );
    }

    fn clear(&mut self, _: bool) {
        self.tell(Update::Cleared);
    }

    fn interruption(&self) -> &AtomicBool {
        &self.shared.interruption
    }

    fn interrupter(&self) -> Option<&'static str> {
        Some("request").filter(|_| !self.course.has_yielded)
    }

    fn begin_frame(&mut self, emulator: &mut Emulator) {
        self.input.apply(emulator);
        self.input.age();
    }

    fn end_frame(&mut self, emulator: &mut Emulator, is_live: bool) -> Result<()> {
        self.course.is_live = is_live;
        if is_live {
            self.stand(Standing {
                is_running: true,
                ..self.standing
            });
        }
        let is_busy = emulator.machine().computer().is_some_and(|it| it.is_busy());
        let hurries =
            !is_live || !self.is_paced || is_busy || self.input.holds(Hotkey::FastForward);
        if hurries && Instant::now() < self.due {
            return Ok(());
        }
        self.television
            .show(emulator.picture(), &emulator.signal().screen);
        let status = if is_busy { "Loading" } else { "Fast-forward" };
        self.show(emulator, Some(status).filter(|_| hurries && is_live))?;
        if hurries {
            self.due = Instant::now() + GLIMPSE;
        } else {
            self.allow(self.play_sound(emulator));
            std::thread::sleep(self.due.saturating_duration_since(Instant::now()));
        }
        Ok(())
    }

    fn take_jobs(&mut self, emulator: &mut Emulator) -> Vec<Job> {
        let mut jobs = Vec::new();
        while let Ok(message) = self.queue.try_recv() {
            match self.receive(message, emulator) {
                Ok(Some(Message::Look(job))) => jobs.push(job),
                Ok(Some(Message::Command(Command::Resume))) if self.course.is_live => {}
                Ok(message) => self.waiting.extend(message),
                Err(error) => self.tell(Update::Failed(error)),
            }
        }
        let is_urgent =
            |it: &Message| matches!(it, Message::Quit | Message::Command(Command::Halt));
        let must_stop = self.waiting.iter().any(is_urgent);
        self.course.has_yielded = self.course.is_live && !self.waiting.is_empty() && !must_stop;
        if must_stop || self.course.has_yielded {
            self.shared.interruption.store(true, Ordering::Relaxed);
        }
        jobs
    }

    fn begin_program(&mut self, emulator: &Emulator) -> bool {
        (self.television, self.course.has_opened) = (emulator.television(), true);
        self.standing.is_debugging
    }

    fn save(&mut self, saving: Saving) -> Result<()> {
        self.errands.send(Errand::SaveSettings(saving));
        Ok(())
    }

    /// Nobody has said where this is to go, and losing it would be worse than asking nobody.
    fn keep(&mut self, written: Written) -> bool {
        self.errands.send(Errand::Keep(written));
        true
    }

    fn halt(&mut self, emulator: &mut Emulator, picture: Option<&Picture>) {
        (self.course.has_moved, self.course.is_live) = (true, false);
        if self.course.has_yielded {
            return;
        }
        emulator.silence_midi();
        // A frame that is half drawn must not be blended with the last.
        let screen = &emulator.signal().screen;
        let still = Television::new(Some("off"))
            .show(picture.unwrap_or(emulator.picture()), screen)
            .clone();
        self.television.hold(still);
        if let Err(error) = self.show(emulator, None) {
            self.tell(Update::Failed(error));
        }
    }
}
