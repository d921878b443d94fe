//! Playing a frame's time: forward, fast, backward or not at all.

use super::Runner;
use crate::player::{Hotkey, Update};
use crate::{Flow, Workbench};
use backporch_core::Result;
use backporch_lua::Input as ScriptInput;
use std::time::{Duration, Instant};

/// Frames for each one shown, while going fast or going back.
const FAST_FORWARD: u32 = 8;
const REWIND: u64 = 2;
/// While a computer loads, so long is spent running it for each frame that is shown.
const HURRY: Duration = Duration::from_millis(20);
/// What a machine has saved is looked for after so many frames, which its next block would take.
const KEEPING: u64 = 25;

impl Runner {
    /// Does one frame's work. Returns how long that frame lasts, unless the run is over.
    pub(super) fn tick(&mut self) -> Result<Option<Duration>> {
        let (start, wishes) = (Instant::now(), self.bench.emulator.wishes());
        let mut length = Duration::from_secs_f64(1.0 / self.bench.emulator.signal().frame_rate());
        if wishes.exits {
            return Ok(None);
        }
        if self.bench.emulator.is_scripted() && !self.standing().is_debugging {
            self.set_running(!wishes.is_paused);
        }
        let (input, is_paused) = (&self.bench.console.input, !self.standing().is_running);
        let (rewinds, hurries) = (
            input.holds(Hotkey::Rewind),
            input.holds(Hotkey::FastForward),
        );
        if !rewinds && !is_paused && self.is_watched() {
            self.run_watched();
            return Ok(Some(Duration::ZERO));
        }
        let (status, frames) = match (rewinds, hurries, is_paused) {
            (true, ..) => (Some("Rewinding"), 0),
            // While paused, these two keys move a frame at a time.
            (_, true, true) => (Some("Paused"), 1),
            (_, true, false) => (Some("Fast-forward"), FAST_FORWARD),
            (_, false, true) => (Some("Paused"), 0),
            (_, false, false) if self.is_busy() => (Some("Loading"), 1),
            (_, false, false) => (None, 1),
        };
        let mut moved = frames > 0;
        if rewinds {
            moved = self
                .bench
                .emulator
                .rewind(if is_paused { 1 } else { REWIND });
            self.displaced |= moved;
            self.note_absence();
        }
        if frames == 0 {
            self.bench.emulator.silence_midi();
            self.bench.emulator.idle()?;
        } else if is_paused {
            self.bench.emulator.tell_scripts(ScriptInput::Step)?;
        }
        for _ in 0..frames {
            if self.run_frame()? == Flow::Stop {
                return Ok(None);
            }
        }
        let hurries = |it: &Self| {
            it.is_busy() || wishes.speed.is_none() && !it.bench.emulator.wishes().is_paused
        };
        while frames > 0 && !is_paused && hurries(self) && start.elapsed() < HURRY {
            if self.run_frame()? == Flow::Stop {
                return Ok(None);
            }
        }

        let (emulator, monitor) = (&mut self.bench.emulator, &mut self.bench.console);
        if status.is_none() && wishes.speed != Some(1.0) {
            length = (wishes.speed).map_or(Duration::ZERO, |speed| length.div_f64(speed.max(0.01)));
        } else if status.is_none() {
            length = monitor.play_sound(emulator);
        }
        monitor.input.age();
        if moved {
            monitor
                .television
                .show(emulator.picture(), &emulator.signal().screen);
        }
        if std::mem::replace(&mut self.status, status) != status || moved || emulator.is_scripted()
        {
            monitor.show(emulator, status)?;
        }
        for notice in emulator.take_notices() {
            monitor.tell(Update::Notice(notice));
        }
        Ok(Some(length))
    }

    fn is_busy(&self) -> bool {
        let computer = self.bench.emulator.machine().computer();
        computer.is_some_and(|computer| computer.is_busy())
    }

    /// Playing on from another moment makes a new future.
    pub(super) fn take_over(&mut self) {
        let emulator = &mut self.bench.emulator;
        if std::mem::take(&mut self.displaced) && !emulator.is_replaying() {
            emulator.take_over();
            self.bench.console.input.forget_machine(emulator);
            self.note_absence();
        }
    }

    fn run_frame(&mut self) -> Result<Flow> {
        let wishes = self.bench.emulator.wishes();
        if wishes.exits || wishes.is_paused {
            return Ok(if wishes.exits {
                Flow::Stop
            } else {
                Flow::Continue
            });
        }
        self.take_over();
        self.note_absence();
        if self.bench.open_frame()? == Flow::Stop {
            return Ok(Flow::Stop);
        }
        let Workbench {
            emulator,
            observer,
            console,
            ..
        } = &mut self.bench;
        console.input.apply(emulator);
        let replaying = emulator.is_replaying();
        emulator.run_frame()?;
        if let Some(observer) = observer {
            observer.after_frame(emulator)?;
        }
        if replaying && !emulator.is_replaying() {
            self.displaced = true;
            console.tell(Update::Notice("the replay has ended".into()));
        }
        if emulator.machine().beam().frame.is_multiple_of(KEEPING) && !self.is_busy() {
            self.bench.keep_writes();
        }
        Ok(Flow::Continue)
    }
}
