//! A debugger in which time runs both ways. Internal to Backporch: nothing here is a stable API.
//!
//! It knows no system and no CPU. It records no history either: whatever it wants to know of the
//! past, it learns by running copies of the timeline's snapshots under a probe.
//!
//! A [`Debugger`] is what lasts from one command to the next. Joined to a [`Host`], which has the
//! machine, it makes a [`Session`], which runs lines of text in one of three dialects.

mod assembler;
mod cheat_codes;
mod cpus;
mod dialects;
mod expression;
mod fault;
mod format;
mod host;
mod hosted;
pub mod inspect;
mod language;
pub mod listing;
mod memory;
mod offers;
mod past;
mod points;
mod running;
mod scripting;
mod startup;
mod status;
mod studies;
mod symbols;
mod target;

pub use cheat_codes::cheat_bytes;
pub use dialects::Dialect;
pub use host::{Host, Tone};
pub use hosted::{Given, HostCommand};
pub use language::{Source, Vocabulary, quoted, reference, typed_path};
pub use scripting::{Backlog, Lexicon, Occasion, Spot, Watched};
pub use studies::LineCounts;

use backporch_core::{Machine, Moment, View};
use std::collections::BTreeMap;
use target::Target;

/// Everything that the debugger keeps between commands.
pub struct Debugger {
    target: Target,
    /// The CPU that commands mean.
    visible: usize,
    symbols: symbols::Symbols,
    points: points::Points,
    notes: expression::Notes,
    /// Stella's functions, by name, each with the radix that it was written in.
    functions: BTreeMap<String, (String, expression::Radix)>,
    watches: Vec<status::Watch>,
    speech: language::Speech,
    course: running::Course,
    footprints: past::Footprints,
    /// The machine in the middle of an instruction, if that is where the user has gone.
    inside: Option<past::Inside>,
    studies: studies::Studies,
    /// The host's count of timelines, when it was last looked at.
    era: u64,
}

impl Debugger {
    /// A debugger for the host's machine, with no breakpoints and no symbols but the hardware's.
    pub fn new(host: &dyn Host, dialect: Dialect) -> Self {
        let machine = host.timeline().machine();
        Self {
            target: Target::of(machine),
            visible: 0,
            symbols: Default::default(),
            points: Default::default(),
            notes: Default::default(),
            functions: BTreeMap::new(),
            watches: Vec::new(),
            speech: language::Speech::new(dialect),
            course: Default::default(),
            footprints: past::Footprints::new(machine),
            inside: None,
            studies: Default::default(),
            era: host.era(),
        }
    }

    /// Joins it to the host that it was made for.
    pub fn with<'a>(&'a mut self, host: &'a mut dyn Host) -> Session<'a> {
        Session {
            manner: self.speech.typed(),
            horizon: Moment::default(),
            state: self,
            host,
        }
    }

    /// Whether a command has failed, or an assertion has not held.
    pub fn has_failed(&self) -> bool {
        self.speech.failed
    }

    /// The same, since this was last asked.
    pub fn take_failure(&mut self) -> bool {
        std::mem::take(&mut self.speech.failed)
    }

    /// Whether the user has asked to leave.
    pub fn has_quit(&self) -> bool {
        self.speech.quit
    }
}

/// A debugger and its host.
pub struct Session<'a> {
    state: &'a mut Debugger,
    host: &'a mut dyn Host,
    /// How the line that is running is to be read.
    manner: language::Manner,
    /// A search of the past goes back no further than this.
    horizon: Moment,
}

impl Session<'_> {
    /// The machine where the user is, which may be inside an instruction.
    fn machine(&self) -> &dyn Machine {
        match &self.state.inside {
            Some(inside) => &*inside.machine,
            None => self.host.timeline().machine(),
        }
    }

    /// The latest rest between two instructions.
    fn now(&self) -> Moment {
        self.host.timeline().machine().now()
    }

    fn pc(&self) -> u32 {
        self.state.target.pc(self.machine())
    }

    /// Calls `look` with what commands see: in a watchpoint's action, the machine at the access.
    fn looking<T>(&self, look: impl FnOnce(&dyn View) -> T) -> T {
        match &self.state.course.glimpse {
            Some(glimpse) => look(&glimpse.over(self.machine())),
            None => look(self.machine()),
        }
    }

    /// Forgets the past if the host has begun another timeline.
    fn follow_era(&mut self) {
        let (state, machine) = (&mut *self.state, self.host.timeline().machine());
        if std::mem::replace(&mut state.era, self.host.era()) != state.era {
            state.target = Target::of(machine);
            state.footprints = past::Footprints::new(machine);
            state.inside = None;
            state.course.forget_moments();
            state.course.stops.clear();
            state.studies.forget_moments();
            state.points.fit(state.target.cpus.len());
            let visible = state.visible.min(state.target.cpus.len() - 1);
            self.switch_cpu(visible);
        }
    }
}
