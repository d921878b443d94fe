//! An emulator as the scripts' host.

use super::Emulator;
use crate::player::host_keys;
use crate::stored::{State, Stored};
use crate::{Camera, Image, Player, Request, Television, Video, VideoFormat, WavFile};
use backporch_core::{ControlKind, Error, Event, Machine, Moment, Picture, Result, Rgb};
use backporch_debugger::Debugger;
use backporch_layout::Scene;
use backporch_lua::{Facts, Host, Medium, Recorder, Scripts};
use std::path::Path;

/// A debugger's host that has an emulator.
pub trait Bench: backporch_debugger::Host {
    fn emulator(&self) -> &Emulator;

    fn emulator_mut(&mut self) -> &mut Emulator;

    /// Puts another program in its place.
    fn open(&mut self, request: Request, debugger: &mut Debugger) -> Result<()>;
}

/// Under the debugger, changes go through that, since it remembers things about the past.
pub enum Lent<'a> {
    Alone(&'a mut Emulator),
    Debugged(&'a mut dyn Bench, &'a mut Debugger),
}

impl Lent<'_> {
    fn emulator(&self) -> &Emulator {
        match self {
            Self::Alone(emulator) => emulator,
            Self::Debugged(bench, _) => bench.emulator(),
        }
    }

    fn emulator_mut(&mut self) -> &mut Emulator {
        match self {
            Self::Alone(emulator) => emulator,
            Self::Debugged(bench, _) => bench.emulator_mut(),
        }
    }

    /// Makes the changes that taps have asked for, and calls the scripts whose time has come.
    pub fn after_run(&mut self, scripts: &Scripts) -> Result<()> {
        let Some(stage) = &mut self.emulator_mut().stage else {
            return Ok(());
        };
        let has_ended_frame = std::mem::take(&mut stage.has_ended_frame);
        for edit in std::mem::take(&mut stage.edits) {
            self.apply(edit)?;
        }
        if self.emulator().is_at_head() && self.machine().now().clock >= scripts.wishes().alarm {
            scripts.wake(self)?;
        }
        match has_ended_frame {
            true => scripts.end_frame(self),
            false => Ok(()),
        }
    }

    /// Puts the machine at another time. The buttons stay as they are, as a player's would.
    fn travel(&mut self, travel: impl FnOnce(&mut Self) -> Result<()>) -> Result<()> {
        let (machine, controls) = (self.machine(), self.emulator().tree.controls());
        let buttons = controls.filter(|control| control.kind == ControlKind::Digital);
        let buttons: Vec<_> = buttons.map(|it| (it.id, machine.control(it.id))).collect();
        travel(self)?;
        if let Some(stage) = &mut self.emulator_mut().stage {
            for (id, value) in buttons {
                stage.beneath.entry(id).or_insert(value);
            }
        }
        Ok(())
    }

    fn image(&self, scene: Option<&Scene>) -> Image {
        let (emulator, mut television) = (self.emulator(), Television::new(Some("off")));
        (television.show(&emulator.picture, &emulator.signal.screen)).screenshot(scene)
    }
}

impl Host for Lent<'_> {
    fn machine(&self) -> &dyn Machine {
        self.emulator().machine()
    }

    fn era(&self) -> u64 {
        self.emulator().era
    }

    fn facts(&self) -> Facts {
        let emulator = self.emulator();
        let program = &emulator.program;
        let medium = |(slot, medium): (&String, &backporch_core::Medium)| Medium {
            slot: slot.clone(),
            name: (program.paths.iter().find(|it| it.0 == *slot))
                .map_or(medium.name.clone(), |it| it.1.display().to_string()),
            bytes: medium.bytes.clone(),
            is_written: program.write_back.contains_key(slot),
        };
        Facts {
            system: program.system,
            options: emulator.header.options.clone(),
            media: program.setup.media.iter().map(medium).collect(),
            path: program.path(),
            keys: host_keys(emulator),
        }
    }

    fn picture(&self) -> &Picture {
        &self.emulator().picture
    }

    fn samples(&self) -> &[i16] {
        (self.emulator().stage.as_ref()).map_or(&[], |stage| &stage.samples)
    }

    fn apply(&mut self, event: Event) -> Result<()> {
        match self {
            // The recording has whatever its own scripts did.
            _ if self.emulator().is_replaying() => {}
            Self::Alone(emulator) => emulator.apply(event),
            Self::Debugged(bench, debugger) => debugger.with(*bench).change(event)?,
        }
        Ok(())
    }

    fn state(&self) -> Vec<u8> {
        self.emulator().state().to_bytes()
    }

    fn load_state(&mut self, file: &[u8]) -> Result<()> {
        self.travel(|it| it.emulator_mut().load_state(&State::from_bytes(file)?))
    }

    fn seek(&mut self, frame: u64) -> Result<()> {
        let timeline = &mut self.emulator_mut().timeline;
        timeline.raise_budget(Player::BUDGET);
        let frame = frame.max(timeline.origin().beam().frame);
        let mut cursor = timeline.cursor(|machine| machine.beam().frame <= frame);
        while cursor.machine().beam().frame <= frame && cursor.now() <= timeline.head() {
            cursor.run(Moment::NEVER);
        }
        let moment = cursor.now();
        if moment > timeline.head() {
            return Err(Error::new(format!("frame {frame} has not ended yet")));
        }
        self.travel(|it| {
            match it {
                Self::Alone(emulator) => {
                    emulator.timeline.seek(moment, Some(&mut emulator.picture))
                }
                Self::Debugged(bench, debugger) => debugger.with(*bench).go_back_to(moment),
            }
            Ok(())
        })
    }

    fn mount(&mut self, slot: &str, path: Option<&Path>) -> Result<()> {
        self.emulator_mut().mount(slot, path)
    }

    fn screenshot(&self, scene: Option<&Scene>) -> (usize, Vec<Rgb>) {
        let image = self.image(scene);
        (image.width, image.pixels)
    }

    fn screenshot_file(&self, scene: Option<&Scene>) -> Vec<u8> {
        self.image(scene).to_plain_png()
    }

    fn record(&mut self, recorder: Recorder, path: Option<&Path>) -> Result<()> {
        let emulator = self.emulator_mut();
        let camera = Camera::new(emulator.television());
        let (Some(stage), signal) = (&mut emulator.stage, &emulator.signal) else {
            return Ok(());
        };
        let format = match recorder {
            Recorder::Avi => VideoFormat::Avi,
            Recorder::Mng => VideoFormat::Mng,
            Recorder::Wav => {
                stage.wav.take().map_or(Ok(()), WavFile::finish)?;
                stage.wav = (path.map(|it| WavFile::create(it, signal.channels))).transpose()?;
                return Ok(());
            }
        };
        stage.video.take().map_or(Ok(()), |it| it.1.finish())?;
        let video = path.map(|path| Video::create(path, format, signal));
        stage.video = video.transpose()?.map(|video| (camera, video));
        Ok(())
    }

    fn debugger(&mut self) -> Option<(&mut Debugger, &mut dyn backporch_debugger::Host)> {
        match self {
            Self::Alone(_) => None,
            Self::Debugged(bench, debugger) => Some((debugger, *bench)),
        }
    }
}
