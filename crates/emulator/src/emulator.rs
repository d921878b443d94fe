//! A program that is running: its timeline, its input, and its picture and sound.

mod cheats;
mod debugging;
mod folders;
mod keeping;
mod lending;
mod midi;
mod mounting;
mod opening;
mod preferences;
mod recordings;
mod scripting;
mod slots;
mod states;

pub use debugging::{Console, Workbench};
pub(crate) use lending::{Bench, Lent};
pub(crate) use preferences::Preferences;

use crate::Program;
use crate::nvram::Keeper;
use crate::replay::Replay;
use crate::stored::{Header, Recorder};
use crate::television::{PHOSPHOR, Television};
use backporch_core::tree::Tree;
use backporch_core::{
    Built, Control, ControlId, ControlKind, Error, Event, Machine, Moment, Options, Output,
    Picture, Result, Setup, Signal, Sound,
};
use backporch_timeline::{Entry, Timeline};
use std::collections::HashSet;

/// A program that is running. It has no thread, and keeps no time but the machine's.
pub struct Emulator {
    program: Program,
    header: Header,
    timeline: Timeline,
    /// The memory that the timeline may use.
    budget: usize,
    tree: Tree,
    signal: Signal,
    picture: Picture,
    sound: Sound,
    recorder: Option<Recorder>,
    replay: Option<Replay>,
    notices: Vec<String>,
    faulted: bool,
    /// The alarms that have been given as notices.
    alarms: HashSet<String>,
    pub(crate) keeper: Option<Keeper>,
    /// How many timelines have been left for another.
    era: u64,
    /// The folders that are mounted.
    folders: Vec<folders::Mounted>,
    edits: Vec<slots::Edit>,
    stage: Option<scripting::Stage>,
    midi: midi::Cables,
    cheats: Vec<cheats::Held>,
    /// Where the recording that is playing asks to be looked at.
    bookmark: Option<Moment>,
}

/// Whether to go on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[expect(missing_docs, reason = "the names say it all")]
pub enum Flow {
    Continue,
    Stop,
}

/// What is done around each frame of a run, with or without a window.
pub trait Observer: Send {
    /// A frame is about to be run.
    fn before_frame(&mut self, emulator: &mut Emulator) -> Result<Flow>;

    /// It has been.
    fn after_frame(&mut self, emulator: &mut Emulator) -> Result<()>;

    /// The run is over, or the user has opened another program.
    fn finish(self: Box<Self>, emulator: &mut Emulator) -> Result<()>;
}

impl Emulator {
    /// Powers a program on. Its snapshots, which make going back quick, may take `budget` bytes.
    pub fn new(mut program: Program, budget: usize) -> Result<Self> {
        // A saved setting that does not suit this program must not keep it from starting.
        if !program.chosen.is_empty()
            && let Err(error) = build(&program, program.setup.options.clone(), program.setup.seed)
        {
            let chosen = std::mem::take(&mut program.chosen);
            chosen
                .iter()
                .for_each(|it| _ = program.setup.options.remove(it));
            let names = chosen.join(", ");
            (program.notices).push(format!("the settings for {names} are not used: {error}"));
        }
        let asked = program.setup.options.clone();
        Self::with_options(program, asked, budget)
    }

    /// The same, with options that may say more than the program's own.
    pub(crate) fn with_options(
        mut program: Program,
        options: Options,
        budget: usize,
    ) -> Result<Self> {
        let Built {
            machine,
            options,
            notices,
        } = build(&program, options, program.setup.seed)?;
        let notices = [std::mem::take(&mut program.notices), notices].concat();
        let header = Header::of(&program, options);
        let mut emulator = Self::around(program, header, machine, budget);
        emulator.notices = notices;
        emulator.check_write_back()?;
        emulator.load_nvram()?;
        emulator.follow_folders()?;
        Ok(emulator)
    }

    /// A copy of the present and of its picture, with no past, no scripts and no files to keep.
    pub fn fork(&self) -> Self {
        let program = Program {
            write_back: Default::default(),
            nvram: None,
            ..self.program.clone()
        };
        let mut fork = Self::around(program, self.header.clone(), self.machine().fork(), 0);
        fork.picture.clone_from(&self.picture);
        (fork.faulted, fork.alarms) = (self.faulted, self.alarms.clone());
        fork
    }

    fn around(program: Program, header: Header, machine: Box<dyn Machine>, budget: usize) -> Self {
        let signal = machine.signal();
        Self {
            header,
            tree: machine.tree(),
            picture: Picture::new(&signal.screen),
            sound: Sound::new(&signal),
            signal,
            timeline: Timeline::new(machine, budget),
            budget,
            recorder: None,
            replay: None,
            notices: Vec::new(),
            faulted: false,
            alarms: HashSet::new(),
            keeper: None,
            era: 0,
            folders: folders::Mounted::all(&program),
            edits: Vec::new(),
            stage: None,
            midi: midi::Cables::default(),
            cheats: Vec::new(),
            bookmark: None,
            program,
        }
    }

    /// Lets its snapshots take at least so many bytes from now on.
    pub fn raise_budget(&mut self, budget: usize) {
        self.budget = self.budget.max(budget);
        self.timeline.raise_budget(budget);
    }

    /// What is running.
    pub fn program(&self) -> &Program {
        &self.program
    }

    /// Its system, its media, and the value of every option.
    pub fn header(&self) -> &Header {
        &self.header
    }

    /// The machine.
    pub fn machine(&self) -> &dyn Machine {
        self.timeline.machine()
    }

    /// The machine's devices. Its maps are as they were when it was built or loaded.
    pub fn tree(&self) -> &Tree {
        &self.tree
    }

    /// What the machine sends.
    pub fn signal(&self) -> &Signal {
        &self.signal
    }

    /// The last frame.
    pub fn picture(&self) -> &Picture {
        &self.picture
    }

    /// The last frame's sound.
    pub fn sound(&self) -> &Sound {
        &self.sound
    }

    /// Leaves some sources out of the sound, a bit for each.
    pub fn set_muted(&mut self, sources: u32) {
        self.sound.set_muted(sources);
    }

    /// Something that changes whenever the timeline is changed or another takes its place.
    pub(crate) fn extent(&self) -> (u64, Moment, usize) {
        (self.era, self.timeline.head(), self.timeline.log().len())
    }

    /// A television for this program.
    pub fn television(&self) -> Television {
        Television::new(self.program.setup.options.get(PHOSPHOR.key))
    }

    /// What there is to tell the user, once.
    pub fn take_notices(&mut self) -> Vec<String> {
        if let Some(stage) = &self.stage {
            self.notices.extend(stage.scripts.take_notices());
        }
        std::mem::take(&mut self.notices)
    }

    /// Changes the machine now. That ends a replay, and drops whatever had followed this moment.
    pub fn apply(&mut self, event: Event) {
        if let (Event::Reset | Event::PowerCycle, Some(stage)) = (&event, &self.stage) {
            stage.scripts.note_reset();
        }
        self.take_over();
        self.timeline.apply(event);
    }

    /// Types at the machine, if it is a computer.
    pub fn type_text(&mut self, text: String) {
        let Some(computer) = self.machine().computer() else {
            return;
        };
        if let Some(lacking) = text.chars().find(|it| !computer.can_type(*it)) {
            let notice = format!("the machine has no {lacking:?}; what it cannot type is left out");
            self.notices.push(notice);
        }
        self.apply(Event::Type(text));
    }

    /// Makes the present the end of the timeline.
    pub fn take_over(&mut self) {
        if self.is_replaying() {
            self.replay = None;
            self.notices.push("the replay has been taken over".into());
        }
        self.timeline.forget_future();
    }

    /// The control that a user has named.
    pub fn control_named(&self, name: &str) -> Result<&Control> {
        self.tree.control(name).ok_or_else(|| {
            let names = Vec::from_iter(self.tree.controls().map(|it| it.name.as_str()));
            Error::misuse(format!("there is no control `{name}`"))
                .with_hint(format!("the controls are {}", names.join(", ")))
        })
    }

    /// Gives a control a value, unless it has it already. One that a script is holding gets it later.
    pub fn set_control(&mut self, id: ControlId, value: i32) {
        if let Some(beneath) = self.stage.as_mut().and_then(|it| it.beneath.get_mut(&id)) {
            *beneath = value;
            return;
        }
        let relative = self
            .tree
            .controls()
            .any(|control| control.id == id && control.kind == ControlKind::Relative);
        if value
            != if relative {
                0
            } else {
                self.machine().control(id)
            }
        {
            self.apply(Event::Control(id, value));
        }
    }

    /// The value that a control has been given, whether or not a script is holding it at another.
    pub fn control(&self, id: ControlId) -> i32 {
        let beneath = self.stage.as_ref().and_then(|it| it.beneath.get(&id));
        beneath.map_or_else(|| self.machine().control(id), |value| *value)
    }

    /// Runs to the end of the next frame, unless a script has paused the machine.
    pub fn run_frame(&mut self) -> Result<()> {
        if let Some(scripts) = self.scripts() {
            return self.run_scripted_frame(&scripts);
        }
        self.sound.clear();
        self.midi_before_run();
        let nvram = self.nvram_before_run();
        self.timeline.run(
            Moment::NEVER,
            Output {
                picture: Some(&mut self.picture),
                sound: Some(&mut self.sound),
            },
        );
        self.keep_nvram(&nvram);
        self.midi_after_run();
        self.give_alarms();
        self.end_frame()
    }

    fn give_alarms(&mut self) {
        for alarm in self.timeline.machine().alarms() {
            // One that has stopped the program for good is given as its fault.
            let is_fault = || self.machine().fault().as_ref() == Some(&alarm.text);
            if !self.alarms.contains(&alarm.text) && !is_fault() {
                self.alarms.insert(alarm.text.clone());
                self.notices
                    .push(format!("frame {}: {}", alarm.frame, alarm.text));
            }
        }
    }

    fn end_frame(&mut self) -> Result<()> {
        let fault = self.machine().fault();
        if std::mem::replace(&mut self.faulted, fault.is_some()) != self.faulted {
            self.notices.extend(fault);
        }
        if let Some(recorder) = &mut self.recorder {
            recorder.note_frame(&self.timeline, &self.tree);
        }
        self.follow_replay()?;
        self.serve_folders();
        let hard_disk = self.program.hard_disk.as_ref();
        self.notices
            .extend(hard_disk.and_then(|it| it.take_fault()));
        self.hold_cheats();
        Ok(())
    }

    /// Moves a control on to its next position, if it is a switch, and says where that is.
    pub fn flip(&mut self, control: &Control) -> Option<String> {
        let ControlKind::Switch(positions) = control.kind else {
            return None;
        };
        let position = (self.machine().control(control.id) as usize + 1) % positions.len();
        self.set_control(control.id, position as i32);
        Some(format!(
            "{}: {}",
            control.label,
            positions[position].to_uppercase()
        ))
    }

    /// The events that have led to the present.
    pub fn past(&self) -> &[Entry] {
        self.timeline.past()
    }

    /// Does what a user did to another build of the program, whose devices these are.
    pub fn imitate(&mut self, event: &Event, theirs: &Tree) {
        match event {
            Event::Control(id, value) => {
                let name = theirs.controls().find(|control| control.id == *id);
                if let Some(control) = name.and_then(|it| self.tree.control(&it.name)) {
                    self.apply(Event::Control(control.id, *value));
                }
            }
            Event::Type(_)
            | Event::Insert(..)
            | Event::Midi(..)
            | Event::Reset
            | Event::PowerCycle => self.apply(event.clone()),
            // This build will ask for itself.
            Event::Answer(_) => {}
            // Addresses and registers may mean something else in this build.
            Event::Poke(..) | Event::Access(..) | Event::Register(..) => {}
        }
    }

    /// Goes back some frames, as far as the timeline reaches. Returns whether it moved.
    pub fn rewind(&mut self, frames: u64) -> bool {
        let last = self.machine().beam().frame - 1;
        let goal = last
            .saturating_sub(frames)
            .max(self.timeline.origin().beam().frame);
        if goal < last {
            self.timeline.seek_frame(goal, &mut self.picture);
            self.silence_midi();
        }
        goal < last
    }
}

fn build(program: &Program, mut options: Options, seed: u64) -> Result<Built> {
    options.remove(PHOSPHOR.key);
    (program.system.build)(&Setup {
        options,
        seed,
        ..program.setup.clone()
    })
}
