//! The table of points, as a margin or an editor sees it.

use super::Place;
use crate::fault::{Fault, Outcome, Span, plain};
use crate::points::{Accesses, Effect, Point, Trigger, Zone};
use crate::{Debugger, Session};
use backporch_core::processor::Usage;
use backporch_core::{Moment, Result};

/// A time at which a point stopped the machine.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Halt {
    /// When.
    pub at: Moment,
    /// In which frame.
    pub frame: u64,
    /// The point's identifier.
    pub point: u64,
}

/// One of the user's points.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Breakpoint {
    /// Its number in `points`, which no other ever has.
    pub id: u64,
    /// Whether it is in force.
    pub enabled: bool,
    /// Whether it stops the machine, or only does something on the way.
    pub stops: bool,
    /// `execute`, `write`, `always` and the like.
    pub kind: &'static str,
    /// What it is set at, with its condition and its action.
    pub text: String,
    /// The instruction that it is at, if it is at one.
    pub place: Option<Place>,
}

/// Where a point is to be.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Site {
    /// At the first code on or after a line of a file.
    Line(String, u32),
    /// At an instruction that an expression or a name gives.
    Named(String),
    /// At the instruction that is showing at an address.
    Address(u32),
    /// At accesses to some bytes.
    Data {
        /// The first.
        address: u32,
        /// How many.
        length: u32,
        /// Whether reads count.
        reads: bool,
        /// Whether writes do.
        writes: bool,
    },
}

/// A point that is wanted.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Order {
    /// Where.
    pub site: Site,
    /// An expression in the user's dialect.
    pub condition: Option<String>,
    /// Text for `say`. With this it does not stop.
    pub message: Option<String>,
}

impl Breakpoint {
    /// Whether it is at an instruction.
    pub fn is_at(&self, place: &Place) -> bool {
        self.place.as_ref().is_some_and(|own| match own.cell {
            Some(_) if own.bank.is_some() || own.address != place.address => own.cell == place.cell,
            _ => own.address == place.address,
        })
    }
}

impl Debugger {
    /// Removes a point, given its identifier.
    pub fn remove_breakpoint(&mut self, id: u64) {
        self.points.remove(|point| point.id() == id);
    }

    /// How often points have stopped the machine.
    pub fn stop_count(&self) -> u64 {
        self.course.stop_count
    }

    /// Whether the last run reached its goal. Asking clears that.
    pub fn take_arrival(&mut self) -> bool {
        std::mem::take(&mut self.course.has_arrived)
    }

    /// The last of those times.
    pub fn last_stop(&self) -> Option<Halt> {
        self.course.stops.back().copied()
    }
}

impl Session<'_> {
    pub(crate) fn note_stop(&mut self, point: u64) {
        const KEPT: usize = 4096;
        let (at, frame) = (self.now(), self.machine().beam().frame);
        let course = &mut self.state.course;
        if course.stops.len() == KEPT {
            course.stops.pop_front();
        }
        course.stops.push_back(Halt { at, frame, point });
        course.stop_count += 1;
    }

    fn breakpoint(&self, point: &Point) -> Breakpoint {
        let target = &self.state.target;
        let cell = |zone: &Zone| match zone.bank {
            Some(bank) => target.banked_cell(zone.start(), bank),
            None => self.machine().locate(zone.space, zone.start()),
        };
        let named = |zone: &Zone, usage| {
            let more = zone.range.end() - zone.start();
            let more = (more > 0).then(|| format!(" and {more} more"));
            self.place_name(zone.space, zone.start(), None, usage) + &more.unwrap_or_default()
        };
        let (kind, text, place) = match &point.trigger {
            Trigger::Execute(zone) => {
                let mut place = self.place(zone.start(), cell(zone));
                place.bank = zone.bank;
                let name = place.name.as_ref().map(|name| format!(" ({name})"));
                let text = format!("${:04x}{}", place.address, name.unwrap_or_default());
                ("execute", text, Some(place))
            }
            Trigger::Access(zone, accesses) => {
                let usage = if accesses.writes {
                    Usage::Write
                } else {
                    Usage::Read
                };
                (accesses.name(), named(zone, usage), None)
            }
            Trigger::Interrupt(line) => {
                let name = line.and_then(|it| target.processor.interrupts.get(it as usize));
                ("interrupt", String::from(*name.unwrap_or(&"any")), None)
            }
            _ => ("anywhere", String::new(), None),
        };
        Breakpoint {
            id: point.id(),
            enabled: point.enabled,
            stops: point.stops(),
            kind,
            text: format!("{text}{}", point.details()).trim().into(),
            place,
        }
    }

    /// The user's points, and those that a listing asks for.
    pub fn breakpoints(&self) -> Vec<Breakpoint> {
        let points = self.state.points.listed();
        points.map(|point| self.breakpoint(point)).collect()
    }

    /// The instruction that some text names: in its own bank, or else in the one that is showing.
    pub(crate) fn instruction_zone(&mut self, text: Span<'_>) -> Outcome<Zone> {
        // A label may be spelled as a register or a number is.
        let symbol = self.state.symbols.get(text.text, true);
        let (address, cell) = match symbol.map(|it| (it.value, it.home.cell(), it.cpu)) {
            Some((address, cell, cpu)) => {
                self.show_cpu(cpu);
                (address, cell)
            }
            None => self.code_place(text)?,
        };
        let is_banked = self.place_at(address).bank.is_some();
        let is_named = text.text.starts_with('`') || self.anchor(text).is_some();
        let target = &self.state.target;
        let showing = self.machine().locate(target.program.id, address);
        Ok(match cell.or(showing.filter(|_| is_banked && !is_named)) {
            Some(cell) => Zone::of_cells(target, address, &[cell]),
            None => Zone::mirrored(target, &target.program, address..=address, None),
        })
    }

    fn ordered_point(&mut self, order: &Order) -> Outcome<Point> {
        let text = match &order.site {
            Site::Line(file, number) => format!("`{file}:{number}`"),
            Site::Named(name) => name.trim().into(),
            Site::Address(address) | Site::Data { address, .. } => format!("${address:x}"),
        };
        let trigger = match order.site {
            Site::Data {
                address,
                length,
                reads,
                writes,
            } => {
                let target = &self.state.target;
                if address > target.last_address() {
                    return Err(Fault::new(format!("there is no address {text}")));
                }
                let last = address.saturating_add(length.clamp(1, 0x10000) - 1);
                let range = address..=last.min(target.last_address());
                let zone = Zone::mirrored(target, &target.program, range, None);
                Trigger::Access(zone, Accesses::new(reads, writes))
            }
            _ => Trigger::Execute(self.instruction_zone(Span::new(&text))?),
        };
        let condition = order.condition.as_deref().map(|it| Span::new(it).trim());
        let condition = self.condition(condition.filter(|it| !it.is_empty()))?;
        let effect = match &order.message {
            None => Effect::Stop,
            Some(message) => {
                self.interpolate(Span::new(message), true)?;
                let quoted = message.replace('\\', "\\\\").replace('"', "\\\"");
                let script = self.keep(&format!("say \"{quoted}\""));
                Effect::Action {
                    script,
                    passes: true,
                }
            }
        };
        let mut point = Point::new(trigger, condition, effect);
        point.anchor = self.anchor(Span::new(&text));
        Ok(point)
    }

    /// Sets a point.
    pub fn add_breakpoint(&mut self, order: &Order) -> Result<Breakpoint> {
        let added = self.ordered_point(order).map(|point| {
            let point = self.state.points.add(&self.state.target, point).clone();
            self.breakpoint(&point)
        });
        self.show_cpu(self.state.visible);
        plain(added)
    }

    /// Text in which each `{expression}` is its value. With `dry`, those are only checked.
    pub(crate) fn interpolate(&mut self, mut text: Span<'_>, dry: bool) -> Outcome<String> {
        let mut said = String::new();
        while let Some((before, rest)) = text.split('{') {
            let (inside, after) = rest.split('}').ok_or(rest.fault("this `{` has no `}`"))?;
            let expression = self.compile(inside.trim())?;
            if !dry {
                let value = self.evaluate(&expression)?;
                said += &format!("{}{value}", before.text);
            }
            text = after;
        }
        Ok(said + text.text)
    }
}
