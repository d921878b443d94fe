//! Saving the machine, and carrying on from a saved one in a new timeline.

use super::{Emulator, build};
use crate::stored::{Header, State};
use backporch_core::{Error, Machine, Picture, Result, Sound};
use backporch_timeline::{Entry, Timeline};

impl Emulator {
    /// The machine as it is now.
    pub fn state(&self) -> State {
        State {
            header: self.header.clone(),
            machine: self.machine().save().into(),
        }
    }

    /// Carries on from a state. If it cannot be used, nothing changes.
    pub fn load_state(&mut self, state: &State) -> Result<()> {
        let (header, machine) = self.restore(&state.header, &state.machine)?;
        self.replay = None;
        self.jump(header, machine, Vec::new());
        Ok(())
    }

    /// A machine in a stored state, built with the stored options but for those that the user set.
    pub(super) fn restore(
        &self,
        stored: &Header,
        state: &[u8],
    ) -> Result<(Header, Box<dyn Machine>)> {
        self.header.admit(stored)?;
        let (mut options, mut changed) = (stored.options.clone(), Vec::new());
        options
            .check(self.program.system.options)
            .map_err(|error| Error::new(error).with_hint("a newer Backporch may have made it"))?;
        for (key, value) in stored.options.iter() {
            if let Some(asked) = self
                .program
                .setup
                .options
                .get(key)
                .filter(|asked| *asked != value)
            {
                options.set(key, asked);
                changed.push(format!("{key}={value}"));
            }
        }
        let built = build(&self.program, options, stored.seed)?;
        let machine = built
            .machine
            .restored(state)
            .map_err(|error| match changed.is_empty() {
                true => error,
                false => Error::new(format!("it was made with {}", changed.join(" and ")))
                    .with_hint("leave that out of --set"),
            })?;
        Ok((
            Header {
                options: built.options,
                seed: stored.seed,
                ..self.header.clone()
            },
            machine,
        ))
    }

    /// Starts a new timeline.
    pub(super) fn jump(&mut self, header: Header, machine: Box<dyn Machine>, future: Vec<Entry>) {
        if let Some(recorder) = &mut self.recorder {
            recorder.end_take(&self.timeline, &self.header);
        }
        if machine.signal() != self.signal {
            self.signal = machine.signal();
            (self.picture, self.sound) =
                (Picture::new(&self.signal.screen), Sound::new(&self.signal));
        }
        (self.header, self.tree) = (header, machine.tree());
        self.era += 1;
        self.silence_midi();
        self.timeline = Timeline::with_future(machine, self.budget, future);
        self.find_edits();
    }
}
