//! What a window or an editor asks of the debugger: the facts behind its commands, as data.

mod breakpoints;
mod code;
mod history;
mod objects;
mod replica;
mod sound;
mod stepping;

pub use crate::past::{Reason, Story, Writer};
pub use crate::studies::{Profile, Routine};
pub use breakpoints::{Breakpoint, Halt, Order, Site};
pub use code::{Call, CodeRow, Place, SourceLine, SourceRow};
pub use history::{Branch, Limb};
pub use objects::Objects;
pub use replica::{Heat, RegisterWrite, Replica};
pub use sound::{Note, Track};
pub use stepping::Stride;

use crate::fault::{Span, plain};
use crate::symbols::LONGEST_VARIABLE;
use crate::{Debugger, Session, Tone};
use backporch_core::tree::{Register, SpaceId};
use backporch_core::{Beam, Event, Machine, Moment, Picture, Result, View};
use std::collections::HashSet;

/// The visible CPU.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Cpu {
    /// Its device's tag.
    pub tag: String,
    /// Its bus.
    pub space: SpaceId,
    /// The hexadecimal digits in an address.
    pub digits: usize,
    /// The names of the registers that matter most. The last holds the flags.
    pub status: &'static [&'static str],
    /// Each flag's letter, with its register and its bit.
    pub flags: Vec<(char, Register, u8)>,
}

/// A name that the program gives to some RAM.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Variable {
    /// That name.
    pub name: String,
    /// Its first byte's address.
    pub address: u32,
    /// The bytes up to the next name, or one if that is far.
    pub length: u32,
}

/// The whole of history, in little.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Overview {
    /// The first frame, and the last that has begun.
    pub frames: (u64, u64),
    /// When a control was moved, as frames with fractions.
    pub inputs: Vec<f64>,
    /// The frames in which a point has stopped the machine.
    pub stops: Vec<u64>,
}

impl Debugger {
    /// Whether anything would be missed if the machine ran without the debugger.
    pub fn is_needed(&self) -> bool {
        let course = &self.course;
        self.points.active().next().is_some()
            || course.trace.is_some()
            || course.known_code.is_some()
            || !course.frozen.is_empty()
    }
}

impl Session<'_> {
    /// Gets ready to be asked, after the host may have changed the machine.
    pub fn catch_up(&mut self) {
        self.follow_era();
    }

    /// The host has run the machine or put it at another moment, with no debugger watching.
    pub fn note_absence(&mut self) {
        self.follow_era();
        self.state.inside = None;
        self.forget_future();
    }

    /// The machine where the user is, which may be inside an instruction.
    pub fn shown_machine(&self) -> &dyn Machine {
        self.machine()
    }

    /// The frame so far, over the one before it.
    pub fn shown_picture(&self) -> &Picture {
        self.picture()
    }

    /// The dot of the raw picture that the beam is about to draw, which may be beyond its edges.
    pub fn beam_dot(&self) -> (u32, u32) {
        let (Beam { line, clock, .. }, guide) = (self.machine().beam(), self.machine().guide());
        let screen = &self.state.target.signal.screen;
        let mut rows = 0..screen.most_rows as u32;
        let is_past = |x, y| guide.dot_time(x, y) < (line, clock);
        let width = screen.width as u32;
        // The beam stays on its row until the next line begins.
        let is_done = |y: &u32| is_past(width - 1, *y) && guide.dot_time(width - 1, *y).0 < line;
        let y = rows.find(|y| !is_done(y)).unwrap_or(0);
        ((0..width).find(|x| !is_past(*x, y)).unwrap_or(width), y)
    }

    /// The visible CPU.
    pub fn visible_cpu(&self) -> Cpu {
        let target = &self.state.target;
        let holder = target.processor.status.last();
        let holder = holder.and_then(|name| target.register(name));
        let flag = |(letter, place): (char, u8)| {
            let register = holder.filter(|_| letter != '-')?;
            Some((letter, register.clone(), register.bits.min(32) - 1 - place))
        };
        Cpu {
            tag: target.tag().into(),
            space: target.program.id,
            digits: target.digits(),
            status: target.processor.status,
            flags: (target.processor.flags.chars().zip(0..).filter_map(flag)).collect(),
        }
    }

    /// Runs a pane's line, and gives what it says in the place of showing that.
    pub fn capture(&mut self, line: &str) -> Vec<(Tone, String)> {
        let outer = self.state.speech.captured.replace(Vec::new());
        let failed = self.state.speech.failed;
        if let Err(fault) = self.for_pane(|it| it.run_line(Span::new(line), false)) {
            self.complain(line, None, &fault);
        }
        self.state.speech.failed = failed;
        std::mem::replace(&mut self.state.speech.captured, outer).unwrap_or_default()
    }

    /// The value of an expression in the user's dialect. Unless it `may_change` the machine, one that
    /// would is refused.
    pub fn value_of(&mut self, text: &str, may_change: bool) -> Result<i64> {
        let text = Span::new(text).trim();
        let outer = self.state.speech.captured.replace(Vec::new());
        let value =
            self.compile(text)
                .and_then(|expression| match expression.assigns() && !may_change {
                    true => Err(text.fault("this would change the machine")),
                    false => self.evaluate(&expression),
                });
        self.state.speech.captured = outer;
        plain(value)
    }

    /// Each watch's text, and its value or what is wrong with it.
    pub fn watch_values(&mut self) -> Vec<(String, Result<i64>)> {
        let watches = self.state.watches.iter().map(|it| it.expression.clone());
        let watches: Vec<_> = watches.collect();
        let valued = |it: crate::expression::Expression| (plain(self.evaluate(&it)), it.text);
        let values = watches.into_iter().map(valued);
        values.map(|(value, text)| (text, value)).collect()
    }

    /// The program's names for RAM in order of address: its labels, and then those that may be constants.
    pub fn variables(&self) -> Vec<Variable> {
        let (target, symbols) = (&self.state.target, &self.state.symbols);
        let loaded = symbols.modules().iter().flat_map(|it| &it.symbols);
        let in_ram = |address| {
            let cell = self.machine().locate(target.program.id, address);
            address <= target.last_address() && cell.is_some_and(|cell| !target.is_rom(cell))
        };
        let own = loaded.chain(symbols.defined());
        let own = own.filter(|it| it.cpu == target.shown && in_ram(it.value));
        // A name in capitals is more likely a constant than a place.
        let places = own.filter(|it| it.is_label || it.name.contains(char::is_lowercase));
        let mut places: Vec<_> = places.map(|it| (it.value, &it.name, it.is_label)).collect();
        places.sort_by_key(|&(address, name, is_label)| (address, name, !is_label));
        places.dedup_by_key(|it| (it.0, it.1));
        let rows = self
            .source_files()
            .into_iter()
            .flat_map(|it| self.source_rows(&it));
        let code: HashSet<u32> = rows.filter_map(|it| Some(it.place?.address)).collect();
        let variable = |(address, name, _): &(u32, &String, bool)| {
            let next = places.get(places.partition_point(|it| it.0 <= *address));
            let length = next
                .map(|it| it.0 - address)
                .filter(|it| *it <= LONGEST_VARIABLE);
            Variable {
                name: name.to_string(),
                address: *address,
                length: length.unwrap_or(1),
            }
        };
        let mut data: Vec<_> = places.iter().filter(|it| !code.contains(&it.0)).collect();
        data.sort_by_key(|it| !it.2);
        data.into_iter().map(variable).collect()
    }

    /// The bytes that a search of RAM has left, each with the value that it had at the start.
    pub fn search_results(&self) -> Option<Vec<(u32, i128)>> {
        let cheats = &self.state.studies.cheats;
        cheats.space.map(|_| cheats.firsts())
    }

    /// The whole of history, in little.
    pub fn overview(&self) -> Overview {
        let timeline = self.host.timeline();
        let (origin, head) = (timeline.origin(), timeline.head());
        let last = match timeline.machine().now() >= head {
            true => timeline.machine().beam().frame,
            false => timeline.cursor_at(head).machine().beam().frame,
        };
        let (first, start) = (origin.beam().frame, origin.now().clock);
        let rate = (last - first) as f64 / (head.clock - start).max(1) as f64;
        let frame = |at: Moment| first as f64 + rate * (at.clock - start) as f64;
        let inputs = timeline.log().iter().filter(|entry| {
            matches!(entry.event, Event::Control(..) | Event::Type(_)) && entry.at <= head
        });
        let stops = self.state.course.stops.iter().filter(|it| it.at <= head);
        Overview {
            frames: (first, last),
            inputs: inputs.map(|entry| frame(entry.at)).collect(),
            stops: stops.map(|it| it.frame).collect(),
        }
    }

    /// A copy of the machine at the start of a frame that is at or soon before one in history.
    pub fn machine_near(&self, frame: u64) -> Box<dyn Machine> {
        let is_early = |machine: &dyn Machine| View::beam(machine).frame <= frame;
        self.host.timeline().cursor(is_early).machine().fork()
    }
}
