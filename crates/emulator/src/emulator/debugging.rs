//! An emulator as the debugger's host.

use super::lending::{Bench, Lent};
use super::{Emulator, Flow, Observer, Preferences};
use crate::player::{Job, Visit, slot_path};
use crate::settings::Saving;
use crate::stored::{Recorder, Recording, State, Stored};
use crate::{Image, Request, Television, Written, commands};
use backporch_core::{Error, Event, Medium, Moment, Picture, Result, Stop, Taps};
use backporch_debugger::{Debugger, Given, Host, HostCommand, Occasion, Tone};
use backporch_lua::{Input, Settings};
use backporch_timeline::Timeline;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};

/// Where a debugger's words go.
pub trait Console {
    /// Shows one line.
    fn print(&mut self, tone: Tone, line: &str);

    /// Shows something that did not stop a command.
    fn notice(&mut self, text: &str) {
        let text = backporch_core::text::printable(text);
        self.print(Tone::Notice, &format!("notice: {text}"));
    }

    /// Shows a picture among the lines.
    fn print_image(&mut self, image: &Image);

    /// Clears the lines away, or with `history` the commands that were typed.
    fn clear(&mut self, history: bool);

    /// Set when the user wants a command to stop.
    fn interruption(&self) -> &AtomicBool;

    /// Who set that, for "Stopped by", unless it was for a pause of which the user is not to hear.
    fn interrupter(&self) -> Option<&'static str> {
        Some("Ctrl-C")
    }

    /// A new frame is about to be run, and may be given input.
    fn begin_frame(&mut self, _emulator: &mut Emulator) {}

    /// One has ended. If the run `is_live`, it has no goal and the user may be playing.
    fn end_frame(&mut self, _emulator: &mut Emulator, _is_live: bool) -> Result<()> {
        Ok(())
    }

    /// The machine has run for a while. Gives what is to be done before it goes on.
    fn take_jobs(&mut self, _emulator: &mut Emulator) -> Vec<Job> {
        Vec::new()
    }

    /// It has stopped, and is showing this picture or else its own.
    fn halt(&mut self, _emulator: &mut Emulator, _picture: Option<&Picture>) {}

    /// Another program has been opened. Returns whether the user is debugging it.
    fn begin_program(&mut self, _emulator: &Emulator) -> bool {
        true
    }

    /// Saves a change to the settings, now or soon.
    fn save(&mut self, saving: Saving) -> Result<()> {
        saving()
    }

    /// Keeps what has been written to a slot that is not to be written back, or returns false.
    fn keep(&mut self, _written: Written) -> bool {
        false
    }
}

/// An emulator that a debugger drives.
pub struct Workbench<C> {
    /// The emulator.
    pub emulator: Emulator,
    /// The way to the user.
    pub console: C,
    /// It sees each frame when that is first run, and not when it is run again.
    pub observer: Option<Box<dyn Observer>>,
    /// What Lua at the prompt is started with, if there are no scripts.
    pub settings: Settings,
    /// What was opened.
    pub request: Request,
    pub(crate) preferences: Preferences,
    /// The era and the number of the frame that the observer has seen begin.
    opened: Option<(u64, u64)>,
    /// A frame has ended, and the scripts get it first: whether it is new, and whether it is played.
    ended: Option<[bool; 2]>,
}

impl<C: Console> Workbench<C> {
    /// The memory that an emulator which is debugged should be given for its snapshots.
    pub const BUDGET: usize = 128 << 20;

    /// For an emulator that was made from this request.
    pub fn new(emulator: Emulator, request: Request, console: C) -> Self {
        Self {
            emulator,
            console,
            observer: None,
            settings: Settings::new(crate::catalogue::SYSTEMS),
            request,
            preferences: Preferences::default(),
            opened: None,
            ended: None,
        }
    }

    fn frame(&self) -> (u64, u64) {
        (self.emulator.era, self.emulator.machine().beam().frame)
    }

    /// For a frame that is run with no debugger: shows the observer its start, unless it has seen that.
    pub(crate) fn open_frame(&mut self) -> Result<Flow> {
        let is_open = self.opened.take() == Some(self.frame());
        match self.observer.as_mut().filter(|_| !is_open) {
            Some(observer) => observer.before_frame(&mut self.emulator),
            None => Ok(Flow::Continue),
        }
    }

    fn do_jobs(&mut self, debugger: &mut Debugger) {
        let was_at_head = self.emulator.is_at_head();
        let jobs = self.console.take_jobs(&mut self.emulator);
        if !was_at_head && self.emulator.is_at_head() {
            debugger.with(self).forget_future();
        }
        for job in jobs {
            job(&mut Visit {
                bench: self,
                debugger,
            });
        }
    }

    fn image(&self, picture: &Picture) -> Image {
        let mut television = Television::new(Some("off"));
        television
            .show(picture, &self.emulator.signal.screen)
            .clone()
    }

    fn call_scripts(&mut self, debugger: &mut Debugger, occasion: Occasion<'_>) -> Result<()> {
        let Some(scripts) = self.emulator.scripts() else {
            return Ok(());
        };
        let was_at_head = self.emulator.is_at_head();
        let host = &mut Lent::Debugged(self, debugger);
        let mut shown = String::new();
        match occasion {
            Occasion::Start => scripts.start(host)?,
            Occasion::Ran => host.after_run(&scripts)?,
            Occasion::Stopped => scripts.idle(host)?,
            Occasion::Line(line) => shown = scripts.evaluate(host, line)?,
            Occasion::End => scripts.stop(host)?,
        }
        // Here a pause is a stop, which the user's next command ends.
        let wishes = scripts.wishes();
        if wishes.is_paused {
            scripts.take_input(host, Input::Pause(false))?;
            debugger.set_running(false);
        }
        if wishes.exits {
            debugger.leave();
        }
        if occasion == Occasion::Ran && was_at_head && !self.emulator.is_at_head() {
            debugger.with(self).forget_future();
            self.emulator.take_over();
        }
        for line in shown.lines() {
            let line = line.replace('\t', "  ");
            self.console
                .print(Tone::Plain, &backporch_core::text::printable(&line));
        }
        self.give_notices();
        match occasion {
            Occasion::End => self.emulator.stop_scripts(),
            _ => Ok(()),
        }
    }

    /// Shows a frame that has just ended to the observer and in the window.
    fn pass_frame_on(&mut self) -> Result<()> {
        let Some([is_new, is_live]) = self.ended.take() else {
            return Ok(());
        };
        if let Some(observer) = self.observer.as_mut().filter(|_| is_new) {
            observer.after_frame(&mut self.emulator)?;
        }
        self.console.end_frame(&mut self.emulator, is_live)?;
        self.emulator.sound.clear();
        self.give_notices();
        Ok(())
    }

    pub(super) fn give_notices(&mut self) {
        for notice in self.emulator.take_notices() {
            self.console.notice(&notice);
        }
    }

    fn run_whole_frame(&self, emulator: &mut Emulator) -> Result<()> {
        match self.console.interruption().load(Ordering::Relaxed) {
            true => Err(Error::new("stopped by Ctrl-C")),
            false => emulator.run_frame(),
        }
    }

    /// Puts another emulator in this one's place. A recording starts again with it.
    fn replace(&mut self, mut emulator: Emulator) {
        emulator.carry_on_from(&self.emulator);
        emulator.succeed(&mut self.emulator);
        self.emulator = emulator;
        self.give_notices();
    }
}

impl<C: Console> Bench for Workbench<C> {
    fn emulator(&self) -> &Emulator {
        &self.emulator
    }

    fn emulator_mut(&mut self) -> &mut Emulator {
        &mut self.emulator
    }

    fn open(&mut self, request: Request, debugger: &mut Debugger) -> Result<()> {
        self.open_program(request, debugger)
    }
}

impl<C: Console> Host for Workbench<C> {
    fn timeline(&self) -> &Timeline {
        &self.emulator.timeline
    }

    fn era(&self) -> u64 {
        self.emulator.era
    }

    fn prepare(&mut self) -> Result<Option<Moment>> {
        let (timeline, frame) = (self.timeline(), self.frame());
        if timeline.machine().now() >= timeline.head() && self.opened != Some(frame) {
            if let Some(observer) = &mut self.observer
                && observer.before_frame(&mut self.emulator)? == Flow::Stop
            {
                return Ok(None);
            }
            self.opened = Some(frame);
            self.console.begin_frame(&mut self.emulator);
            self.emulator.scripts().inspect(|it| it.clear_marks());
        }
        if self.emulator.is_at_head() {
            self.emulator.apply_holds();
        }
        let next = self.emulator.timeline.settle();
        Ok(Some(next.min(self.emulator.scripts_deadline())))
    }

    fn run(&mut self, until: Moment, taps: &mut Taps<'_>, live: bool) -> Result<Stop> {
        let (frame, emulator) = (self.frame(), &mut self.emulator);
        let stop = emulator.run_tapped(until, Some(taps))?;
        if stop.frame {
            let is_new = self.opened.take_if(|opened| *opened == frame).is_some();
            self.ended = Some([is_new, live]);
        }
        Ok(stop)
    }

    fn attend(&mut self, debugger: &mut Debugger, occasion: Occasion<'_>) -> Result<()> {
        if matches!(occasion, Occasion::Line(_)) && !self.emulator.is_scripted() {
            self.emulator.add_scripts(self.settings.clone())?;
            self.emulator.start_scripts()?;
        }
        let done = self.call_scripts(debugger, occasion);
        self.pass_frame_on()?;
        if occasion == Occasion::Ran {
            self.do_jobs(debugger);
        }
        done
    }

    fn halted(&mut self, picture: Option<&Picture>) {
        self.console.halt(&mut self.emulator, picture);
    }

    fn seek(&mut self, moment: Moment) {
        let emulator = &mut self.emulator;
        emulator.timeline.seek(moment, Some(&mut emulator.picture));
        emulator.silence_midi();
        emulator.sound.clear();
    }

    fn apply(&mut self, event: Event) {
        self.emulator.apply(event);
        self.give_notices();
    }

    fn insert(&mut self, event: Event) {
        self.emulator.replay = None;
        self.emulator.timeline.insert(event);
    }

    fn picture(&self) -> &Picture {
        &self.emulator.picture
    }

    fn interruption(&self) -> &AtomicBool {
        self.console.interruption()
    }

    fn interrupter(&self) -> Option<&'static str> {
        self.console.interrupter()
    }

    fn muted(&self) -> u32 {
        self.emulator.sound.muted()
    }

    fn set_muted(&mut self, sources: u32) {
        self.emulator.set_muted(sources);
    }

    fn print(&mut self, tone: Tone, line: &str) {
        self.console.print(tone, line);
    }

    fn print_picture(&mut self, picture: &Picture) {
        self.console.print_image(&self.image(picture));
    }

    fn clear(&mut self, history: bool) {
        self.console.clear(history);
    }

    fn screenshot(&self, picture: &Picture) -> Vec<u8> {
        self.image(picture).to_png()
    }

    fn state(&self) -> Vec<u8> {
        self.emulator.state().to_bytes()
    }

    fn load_state(&mut self, path: &Path) -> Result<()> {
        let loaded = self.emulator.load_state(&State::read(path)?);
        loaded.map_err(|error| error.within(path.display()))
    }

    fn slot(&self, number: u8) -> Result<PathBuf> {
        slot_path(&self.emulator.header, number)
    }

    fn recording(&mut self) -> Vec<u8> {
        let mut recorder = Recorder::default();
        recorder.end_take(&self.emulator.timeline, &self.emulator.header);
        recorder.finish().to_bytes()
    }

    fn load_recording(&mut self, path: &Path) -> Result<()> {
        let mut emulator = Emulator::new(self.emulator.program.clone(), self.emulator.budget)?;
        let started = emulator.start_replay(Recording::read(path)?);
        started.map_err(|error| error.within(path.display()))?;
        while emulator.is_replaying() {
            self.run_whole_frame(&mut emulator)?;
        }
        self.replace(emulator);
        Ok(())
    }

    fn media(&self) -> Vec<(&'static str, Option<Medium>)> {
        let slots = self.emulator.program.system.slots.iter();
        slots
            .map(|slot| (*slot, self.emulator.inserted(slot).cloned()))
            .collect()
    }

    fn mount(&mut self, slot: &str, path: Option<&Path>) -> Result<()> {
        self.change_medium(slot, path)
    }

    fn commands(&self) -> Vec<HostCommand> {
        commands::all()
    }

    fn completions(&self) -> Vec<(String, Vec<String>)> {
        commands::completions(&self.emulator, &self.preferences)
    }

    fn carry_out(&mut self, debugger: &mut Debugger, given: &Given) -> Result<Vec<String>> {
        self.run_command(debugger, given)
    }

    fn program_path(&self) -> Option<PathBuf> {
        let mounted = self.request.mounts.iter().map(|(_, path)| path);
        let path = self.request.files.iter().chain(mounted).next()?;
        // A member of an archive is named as if the archive were a folder.
        Some(
            path.ancestors()
                .find(|path| path.is_file())
                .unwrap_or(path)
                .into(),
        )
    }

    fn reload(&mut self) -> Result<()> {
        let old = &self.emulator;
        let mut program = self.request.open()?;
        // Some of them may have come from the settings.
        program.setup.options.clone_from(&old.program.setup.options);
        let mut emulator = Emulator::new(program, old.budget)?;
        // A new build's frames may end at other clocks, so each event is found its frame.
        let mut cursor = old.timeline.cursor(|_| false);
        let mut entries = old.past().iter().peekable();
        let last = old.machine().beam().frame;
        loop {
            let frame = emulator.machine().beam().frame;
            let mut is_due = |entry: &&backporch_timeline::Entry| {
                cursor.reach(entry.at);
                cursor.machine().beam().frame <= frame
            };
            while let Some(entry) = entries.next_if(&mut is_due) {
                emulator.imitate(&entry.event, &old.tree);
            }
            if frame >= last {
                break;
            }
            self.run_whole_frame(&mut emulator)?;
        }
        self.replace(emulator);
        Ok(())
    }
}
