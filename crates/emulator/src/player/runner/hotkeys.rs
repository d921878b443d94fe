//! What the emulator's own keys do.

use super::{Runner, SLOTS};
use crate::player::errands::Errand;
use crate::player::{Hotkey, Update};
use crate::stored::State;
use backporch_core::{Event, Moment, Output, Picture, Result};
use backporch_lua::Input as ScriptInput;

impl Runner {
    pub(super) fn hotkey(&mut self, hotkey: Hotkey) -> Result<()> {
        let (emulator, monitor) = (&mut self.bench.emulator, &mut self.bench.console);
        match hotkey {
            Hotkey::Pause if monitor.standing.is_running => self.halt()?,
            Hotkey::Pause => self.pause(false)?,
            Hotkey::SaveSlot => {
                emulator.tell_scripts(ScriptInput::Save)?;
                monitor
                    .errands
                    .send(Errand::SaveSlot(self.slot, emulator.state()));
            }
            Hotkey::LoadSlot => {
                (monitor.errands).send(Errand::LoadSlot(self.slot, emulator.header().clone()))
            }
            Hotkey::NextSlot => {
                self.slot = self.slot % SLOTS + 1;
                monitor.tell(Update::Notice(format!("slot {}", self.slot)));
            }
            Hotkey::Screenshot if !monitor.television.image().pixels.is_empty() => {
                monitor.errands.send(Errand::Screenshot(
                    self.about.program.title.clone(),
                    monitor.television.image().clone(),
                    emulator.scene(false).unwrap_or_default(),
                ));
            }
            Hotkey::PowerCycle => emulator.apply(Event::PowerCycle),
            Hotkey::OtherLayout => {
                let layout = &mut self.bench.preferences.layout;
                *layout = layout.other();
                monitor.tell(Update::Notice(layout.title().to_lowercase()));
            }
            Hotkey::Rewind | Hotkey::FastForward | Hotkey::Screenshot => {}
        }
        Ok(())
    }

    pub(super) fn load_slot(&mut self, slot: u8, state: &State) -> Result<()> {
        let loaded = self.bench.emulator.load_state(state);
        loaded.map_err(|error| error.within(format!("slot {slot}")))?;
        self.displaced = true;
        self.introduce();
        self.tell(Update::Notice(format!("loaded slot {slot}")));
        match self.standing().is_running {
            true => Ok(()),
            false => self.show_next_frame(),
        }
    }

    /// A state holds no picture, so a copy of the machine draws one.
    fn show_next_frame(&mut self) -> Result<()> {
        let (emulator, monitor) = (&mut self.bench.emulator, &mut self.bench.console);
        monitor.television = emulator.television();
        let screen = &emulator.signal().screen;
        let mut picture = Picture::new(screen);
        let output = Output {
            picture: Some(&mut picture),
            sound: None,
        };
        emulator.machine().fork().run(Moment::NEVER, output);
        monitor.television.show(&picture, screen);
        monitor.show(emulator, self.status)
    }
}
