//! Running an emulator with scripts, plugins and a layout.
//!
//! They are called only at the head of the timeline. A time that has been run before is run again
//! from what they did to it then.

use super::Emulator;
use super::lending::Lent;
use crate::{Camera, Video, WavFile, catalogue};
use backporch_core::{Clock, ControlId, Error, Event, Moment, Output, Result, Stop, Taps};
use backporch_layout::Scene;
use backporch_lua::{Input, Scripts, Settings, Wishes};
use std::collections::BTreeMap;

pub(super) struct Stage {
    pub scripts: Scripts,
    /// For each control that scripts are holding, the value that everyone else wants it to have.
    pub beneath: BTreeMap<ControlId, i32>,
    /// What taps have asked for in the last run.
    pub edits: Vec<Event>,
    /// That run ended a frame, which had this sound.
    pub has_ended_frame: bool,
    pub samples: Vec<i16>,
    pub video: Option<(Camera, Video)>,
    pub wav: Option<WavFile>,
}

impl Emulator {
    /// Reads some scripts and a layout. None of them is run yet.
    pub fn add_scripts(&mut self, settings: Settings) -> Result<()> {
        let scripts = Scripts::new(settings)?;
        scripts.prepare(&Lent::Alone(self))?;
        self.take_on(scripts);
        Ok(())
    }

    pub(crate) fn take_on(&mut self, scripts: Scripts) {
        self.stage = Some(Stage {
            scripts,
            beneath: BTreeMap::new(),
            edits: Vec::new(),
            has_ended_frame: false,
            samples: Vec::new(),
            video: None,
            wav: None,
        });
    }

    /// The scripts, which are made if there are none.
    pub(super) fn scripts_or(&mut self, has_window: bool) -> Result<Scripts> {
        if let Some(scripts) = self.scripts() {
            return Ok(scripts);
        }
        self.add_scripts(Settings {
            has_window,
            ..Settings::new(catalogue::SYSTEMS)
        })?;
        self.start_scripts()?;
        self.scripts_or(has_window)
    }

    pub(super) fn scripts(&self) -> Option<Scripts> {
        self.stage.as_ref().map(|stage| stage.scripts.clone())
    }

    /// Whether there are scripts or a layout.
    pub fn is_scripted(&self) -> bool {
        self.stage.is_some()
    }

    /// How they want the run to go.
    pub fn wishes(&self) -> Wishes {
        (self.stage.as_ref()).map_or_else(Wishes::default, |stage| stage.scripts.wishes())
    }

    /// Runs each of them up to its first wait.
    pub fn start_scripts(&mut self) -> Result<()> {
        (self.scripts()).map_or(Ok(()), |it| it.start(&mut Lent::Alone(self)))
    }

    /// Tells them that the run is over, unless they have been told, and finishes their recordings.
    pub fn stop_scripts(&mut self) -> Result<()> {
        let stopped = (self.scripts()).map_or(Ok(()), |it| it.stop(&mut Lent::Alone(self)));
        let Some(stage) = &mut self.stage else {
            return Ok(());
        };
        let video = stage.video.take().map_or(Ok(()), |it| it.1.finish());
        stopped
            .and(video)
            .and(stage.wav.take().map_or(Ok(()), WavFile::finish))
    }

    /// The error for a run in which one has failed.
    pub fn check_scripts(&self) -> Result<()> {
        match self.wishes().has_failed {
            true => Err(Error::new("a script has failed")),
            false => Ok(()),
        }
    }

    /// Tells them what the user has done. The menu and the views are there even with no script.
    pub fn tell_scripts(&mut self, input: Input) -> Result<()> {
        let scripts = match input {
            Input::Menu | Input::NextView => Some(self.scripts_or(true)?),
            _ => self.scripts(),
        };
        scripts.map_or(Ok(()), |it| it.take_input(&mut Lent::Alone(self), input))
    }

    /// Lets them have a frame's time while the machine stands still.
    pub fn idle(&mut self) -> Result<()> {
        let Some(scripts) = self.scripts() else {
            return Ok(());
        };
        scripts.clear_marks();
        scripts.idle(&mut Lent::Alone(self))
    }

    /// What to show, unless that is the screen alone. With `always` and scripts, even then.
    pub fn scene(&mut self, always: bool) -> Result<Option<Scene>> {
        (self.scripts()).map_or(Ok(None), |it| it.scene(&mut Lent::Alone(self), always))
    }

    /// Whether the present has never been run past.
    pub(super) fn is_at_head(&self) -> bool {
        self.machine().now() >= self.timeline.head()
    }

    /// Gives the machine the controls that scripts are holding, and gives back those that they are not.
    pub(super) fn apply_holds(&mut self) {
        let is_replaying = self.is_replaying();
        let Some(stage) = self.stage.as_mut().filter(|_| !is_replaying) else {
            return;
        };
        let (mut wanted, machine) = (stage.scripts.holds(), self.timeline.machine());
        for id in wanted.keys() {
            stage.beneath.entry(*id).or_insert(machine.control(*id));
        }
        let released = stage
            .beneath
            .extract_if(.., |id, _| !wanted.contains_key(id));
        wanted.extend(released.collect::<Vec<_>>());
        for (id, value) in wanted {
            if self.machine().control(id) != value {
                self.apply(Event::Control(id, value));
            }
        }
    }

    /// One run of the machine, with picture and sound, under the scripts' taps if it is at the head.
    pub(super) fn run_tapped(
        &mut self,
        until: Moment,
        taps: Option<&mut Taps<'_>>,
    ) -> Result<Stop> {
        self.midi_before_run();
        let (is_live, nvram) = (self.is_at_head(), self.nvram_before_run());
        let is_replaying = self.is_replaying();
        let mut stage = self.stage.as_mut().filter(|_| is_live);
        let mut tapper = (stage.as_ref()).and_then(|it| it.scripts.tapper(self.timeline.machine()));
        tapper
            .iter_mut()
            .for_each(|it| it.only_watches = is_replaying);
        let output = Output {
            picture: Some(&mut self.picture),
            sound: Some(&mut self.sound),
        };
        let timeline = &mut self.timeline;
        let stop = match (&mut tapper, taps) {
            (None, None) => timeline.run(until, output),
            (None, Some(taps)) => timeline.run_probed(until, output, taps),
            (Some(tapper), None) => timeline.run_probed(
                until,
                output,
                &mut Taps::new(&tapper.filter.clone(), tapper),
            ),
            (Some(tapper), Some(taps)) => taps.behind(&tapper.filter.clone(), tapper, |both| {
                timeline.run_probed(until, output, both)
            }),
        };
        if let Some((stage, tapper)) = stage.as_mut().zip(tapper) {
            timeline.add_substitutions(&tapper.substitutions);
            stage.edits = tapper.edits;
        }
        if let Some(stage) = stage.filter(|_| stop.frame) {
            stage.has_ended_frame = true;
            self.sound.samples().clone_into(&mut stage.samples);
            if stage.video.is_some() || stage.wav.is_some() {
                self.record_frame()?;
            }
        }
        self.keep_nvram(&nvram);
        self.midi_after_run();
        if stop.frame {
            self.end_frame()?;
        }
        Ok(stop)
    }

    /// Adds a frame to the files that scripts are recording.
    fn record_frame(&mut self) -> Result<()> {
        let has_art = self.scripts().is_some_and(|it| it.has_art());
        let scene = if has_art { self.scene(false)? } else { None };
        let Some(stage) = &mut self.stage else {
            return Ok(());
        };
        if let Some(wav) = stage.wav.as_mut().filter(|wav| !wav.is_full()) {
            wav.add(&self.sound)?;
        }
        if let Some((camera, video)) = stage.video.as_mut().filter(|it| !it.1.is_full()) {
            let image = camera.shoot(&self.picture, &self.signal.screen, scene.as_ref());
            video.add(image, &self.sound)?;
        }
        Ok(())
    }

    pub(super) fn run_scripted_frame(&mut self, scripts: &Scripts) -> Result<()> {
        self.sound.clear();
        let mut wishes = scripts.wishes();
        if wishes.is_paused {
            return self.idle();
        }
        scripts.clear_marks();
        loop {
            // Going on from the past makes a new future, since the scripts cannot be taken back.
            if !self.is_at_head() && !self.is_replaying() {
                self.take_over();
            }
            self.apply_holds();
            let until = Moment::at(wishes.alarm.max(self.machine().now().clock + 1));
            let stop = self.run_tapped(until, None)?;
            self.give_alarms();
            Lent::Alone(self).after_run(scripts)?;
            wishes = scripts.wishes();
            if stop.frame {
                return Ok(());
            }
        }
    }

    /// When a run under the debugger must end, for the scripts' sake.
    pub(super) fn scripts_deadline(&self) -> Moment {
        match &self.stage {
            None => Moment::at(Clock::NEVER),
            Some(_) if !self.is_at_head() => self.timeline.head(),
            Some(_) => Moment::at(self.wishes().alarm.max(self.machine().now().clock + 1)),
        }
    }
}
