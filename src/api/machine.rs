//! A machine, and all that can be done to it.

use super::transcript::Transcript;
use crate::{Builder, Error, Picture, Result, Sound, Value};
use backporch_core::Event;
use backporch_core::text::printable;
use backporch_core::tree::SpaceId;
use backporch_debugger::{Debugger, Source};
use backporch_emulator::stored::{State, Stored};
use backporch_emulator::{Emulator, Request, Workbench, catalogue};
use std::fmt;
use std::path::Path;
use std::sync::Arc;

type Bench = Workbench<Transcript>;

/// A console or a computer, with its media in it.
///
/// It runs only when it is told to, as fast as it can. Two that are built alike and given the same
/// input on the same frames stay the same. It is [`Send`], so clones can run on threads of their own.
pub struct Machine {
    bench: Bench,
    /// There is none until the first command.
    debugger: Option<Debugger>,
    /// The main CPU's memory.
    space: SpaceId,
}

impl Machine {
    /// Powers on the system that a file is for, with that file in it.
    ///
    /// # Errors
    ///
    /// As [`Builder::build`].
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        Self::builder().file(path).build()
    }

    /// Starts to describe a machine that needs more than a file: a system, options or several media.
    pub fn builder() -> Builder {
        Builder::default()
    }

    pub(crate) fn power_on(request: Request) -> backporch_core::Result<Self> {
        let emulator = Emulator::new(request.open()?, 0)?;
        let space = emulator.tree().main_space().map(|space| space.id);
        let space = space.expect("every system has a main CPU");
        Ok(Self::around(emulator, request, space))
    }

    fn around(emulator: Emulator, request: Request, space: SpaceId) -> Self {
        let mut bench = Workbench::new(emulator, request, Transcript::default());
        bench.settings.printer = Arc::new(bench.console.printer());
        Self {
            bench,
            debugger: None,
            space,
        }
    }

    /// The emulator, for a change that the debugger does not watch.
    fn change(&mut self) -> &mut Emulator {
        if let Some(debugger) = &mut self.debugger {
            debugger.with(&mut self.bench).note_absence();
        }
        &mut self.bench.emulator
    }

    /// Its system's name, such as `a2600`.
    pub fn system(&self) -> &str {
        self.bench.emulator.program().system.name
    }

    /// Standard frames in a second. A 2600's program may make its own longer or shorter.
    pub fn frame_rate(&self) -> f64 {
        self.bench.emulator.signal().frame_rate()
    }

    /// How many frames have ended since power-on.
    pub fn frames(&self) -> u64 {
        self.bench.emulator.machine().beam().frame - 1
    }

    /// Runs until so many more frames have ended. Breakpoints do not stop it, and nor does a program
    /// that crashes: that gives a [notice](Self::take_notices).
    ///
    /// # Errors
    ///
    /// If something that a [debugger command](Self::debug) has set going fails, as a replay or Lua may.
    pub fn run_frames(&mut self, count: u64) -> Result<()> {
        if count > 0 {
            let emulator = self.change();
            let ran = (0..count).try_for_each(|_| emulator.run_frame());
            self.bench.console.keep_sound(&self.bench.emulator);
            ran.map_err(Error::of)?;
        }
        Ok(())
    }

    /// The names of its controls, which are those of `--press`.
    pub fn controls(&self) -> impl Iterator<Item = &str> {
        let controls = self.bench.emulator.tree().controls();
        controls.map(|control| control.name.as_str())
    }

    /// Sets a control, which stays so until it is set again. A [movement](Value::Movement) is made once.
    ///
    /// ```
    /// # let mut machine = backporch::Machine::builder().set("port2", "paddles").build()?;
    /// machine.set_control("p1.fire", true)?;
    /// machine.set_control("p2.paddle", 0.25)?;
    /// machine.set_control("tv", "bw")?;
    /// # Ok::<(), backporch::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If there is no such control, or it takes no such value.
    pub fn set_control<'a>(&mut self, name: &str, value: impl Into<Value<'a>>) -> Result<()> {
        let control = self.bench.emulator.control_named(name).map_err(Error::of)?;
        let (id, value) = (
            control.id,
            value.into().for_control(control).map_err(Error::of)?,
        );
        self.change().set_control(id, value);
        Ok(())
    }

    /// Types at a computer over the frames that follow, as it becomes ready for each key. `\n` is Enter.
    ///
    /// # Errors
    ///
    /// If the machine has no keyboard.
    pub fn type_text(&mut self, text: &str) -> Result<()> {
        if self.bench.emulator.machine().computer().is_none() {
            let title = self.bench.emulator.program().system.title;
            let message = format!("the {title} has no keyboard");
            return Err(Error::of(backporch_core::Error::misuse(message)));
        }
        self.change().type_text(text.into());
        Ok(())
    }

    /// The last frame that was run. Before the first it is black, and loading a state does not change it.
    pub fn picture(&self) -> Picture<'_> {
        let emulator = &self.bench.emulator;
        Picture::new(emulator.picture(), &emulator.signal().screen)
    }

    /// That frame's sound. To have all of it, run a frame at a time.
    pub fn sound(&self) -> Sound<'_> {
        Sound {
            samples: &self.bench.console.samples,
            channels: self.bench.emulator.signal().channels,
        }
    }

    /// The text on a computer's screen, with a line for each row. A console has none.
    pub fn screen_text(&self) -> Option<String> {
        Some(self.bench.emulator.machine().computer()?.screen_text())
    }

    /// The byte that the main CPU would read, with none of a read's side effects. Addresses wrap.
    pub fn peek(&self, address: u32) -> u8 {
        self.bench.emulator.machine().peek(self.space, address)
    }

    /// Stores a byte at one of those addresses. In ROM, it patches this machine's copy.
    pub fn poke(&mut self, address: u32, value: u8) {
        let poke = Event::Poke(self.space, address, value);
        self.change().apply(poke);
    }

    /// The machine as it is now, as the file that `--save-state` writes. Every later release loads it.
    /// It holds neither the program nor the picture.
    pub fn save_state(&self) -> Vec<u8> {
        self.bench.emulator.state().to_bytes()
    }

    /// Carries on from such a file, and forgets the past. Another emulator's snapshot is a program, for
    /// [`open`](Self::open).
    ///
    /// # Errors
    ///
    /// If it is damaged, is from a newer release, or was made with other media. Nothing has then changed.
    pub fn load_state(&mut self, file: &[u8]) -> Result<()> {
        let state = State::from_bytes(file).map_err(Error::of)?;
        self.change().load_state(&state).map_err(Error::of)
    }

    /// Runs a line as the debugger's prompt would, and gives the lines that it prints.
    ///
    /// The dialect is the one that suits the system, unless the line starts with `mame:`, `stella:` or
    /// `altirra:`. Symbols are loaded from beside the program. Commands can reach the whole past,
    /// and can read and write the host's files.
    ///
    /// A command that runs the machine returns when it stops, so `go` does not return unless a
    /// breakpoint is hit. `mame:gtime #5000` also stops after five emulated seconds.
    ///
    /// # Errors
    ///
    /// If the command fails, or an assertion does not hold.
    pub fn debug(&mut self, line: &str) -> Result<String> {
        let bench = &mut self.bench;
        let debugger = match &mut self.debugger {
            Some(debugger) => debugger,
            none => {
                bench.emulator.raise_budget(Bench::BUDGET);
                let dialect = catalogue::dialect(bench.emulator.program().system);
                let debugger = none.insert(Debugger::new(bench, dialect));
                debugger
                    .with(bench)
                    .load_all_symbols(&[])
                    .map_err(Error::of)?;
                debugger
            }
        };
        debugger.with(bench).execute(line, Source::Given);
        // It may have opened a program for another system.
        self.space = (bench.emulator.tree().main_space()).map_or(self.space, |it| it.id);
        match (debugger.take_failure(), bench.console.take_outcome()) {
            // An assertion in a listing stops the machine as a breakpoint does.
            (true, Ok(said)) => Err(backporch_core::Error::new(said.replace('\n', "; "))),
            (_, outcome) => outcome,
        }
        .map_err(Error::of)
    }

    /// What the command line would have given as notices since this was last asked: that a mapper is
    /// a guess, say, or that the CPU has jammed.
    pub fn take_notices(&mut self) -> Vec<String> {
        let mut notices = self.bench.console.take_notices();
        let own = self.bench.emulator.take_notices();
        notices.extend(own.iter().map(|notice| printable(notice).into()));
        notices
    }
}

/// A clone shares the media and the ROMs, and copies only the state and the last frame. It has no past
/// and no breakpoints. Its sound starts from silence, so its first frame's samples may differ.
impl Clone for Machine {
    fn clone(&self) -> Self {
        let (emulator, request) = (self.bench.emulator.fork(), self.bench.request.clone());
        let mut clone = Self::around(emulator, request, self.space);
        clone.bench.console.samples = self.bench.console.samples.clone();
        clone
    }
}

impl fmt::Debug for Machine {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        (formatter.debug_struct("Machine"))
            .field("system", &self.system())
            .field("frames", &self.frames())
            .finish_non_exhaustive()
    }
}
